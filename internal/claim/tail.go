package claim

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/shortq/shortq/internal/evidence"
	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/validate"
)

// A Tail is a formula for P(X ≥ t), with t in CUs.
type Tail struct{ expression }

func (t *Tail) about(scenario.Point, link.Metric) statement { return t }

func (t *Tail) slips() []reading {
	const strict, frames = "is P(X > t), with > in place of ≥", "counts t in frames in place of CUs"
	return []reading{
		{shift: 1, hint: strict},
		{otherUnit: true, hint: frames},
		{shift: 1, otherUnit: true, hint: strict + ", and " + frames},
	}
}

// oddities are what a user should know of a formula's values.
type oddities struct {
	overOne   int   // the thresholds at which it exceeds 1
	cancelsAt int64 // the first at which it is mostly rounding, or 0
}

// judge takes a value above 1 for 1, as a bound or an asymptote has them at small t.
func (t *Tail) judge(s subject, as reading, level float64) (judgement, error) {
	f, err := t.at(s.point)
	if err != nil {
		return judgement{}, err
	}
	var claim validate.Claim
	if claim.Thresholds, err = t.terms.thresholdsOf(s); err != nil {
		return judgement{}, err
	}
	thresholds := thresholdsOf(claim, s)
	tails, slacks := make([]float64, len(thresholds)), make([]float64, len(thresholds))
	var odd oddities
	for i, threshold := range thresholds {
		x := float64(threshold - as.shift*s.point.Step())
		if as.otherUnit {
			x /= float64(s.point.Blocklength)
		}
		value, noise := f.Real(x)
		switch {
		case math.IsNaN(value) && f.Fault() != nil:
			return judgement{}, t.refuse(s.point, "%s has no value at t = %d: %v; --from and --to limit the thresholds", t.name(), threshold, f.Fault())
		case math.IsNaN(value) || math.IsInf(value, 0) && !t.terms.isBound():
			return judgement{}, t.refuse(s.point, "%s is no finite, real number at t = %d; --from and --to limit the thresholds", t.name(), threshold)
		case value < -noise && !t.terms.LowerBound:
			return judgement{}, t.refuse(s.point, "%s is negative at t = %d: %g; want a probability", t.name(), threshold, value)
		case value > 1+input.SingleNoise:
			odd.overOne++
		case noise > 1e-300 && evidence.IsVague(value, noise):
			odd.cancelsAt = cmp.Or(odd.cancelsAt, threshold)
		}
		// The least slack is what underflow leaves of a tail, which is then not impossible.
		tails[i], slacks[i] = max(0, min(1, value)), min(1, max(noise, 1e-300))
	}
	if from, to, rises := t.terms.findRise(len(tails), func(i int) (float64, float64) { return tails[i], slacks[i] + input.SingleNoise*tails[i] }); rises {
		return judgement{}, t.refuse(s.point, "%s rises from %g at t = %d to %g at t = %d; %s; --from and --to limit the thresholds",
			t.name(), tails[from], thresholds[from], tails[to], thresholds[to], wantTail)
	}
	lookUp := func(values []float64) func(int64) float64 {
		return func(threshold int64) float64 {
			i, _ := slices.BinarySearch(thresholds, threshold)
			return values[i]
		}
	}
	claim.Tail, claim.Error = lookUp(tails), lookUp(slacks)
	j := t.terms.judgeTails(claim, false, s, level)
	j.oddities = odd
	return j, nil
}

func (t *Tail) remarks(findings []Finding) []string {
	remarks := t.expression.remarks(findings)
	if i := slices.IndexFunc(findings, func(f Finding) bool { return f.overOne > 0 }); i >= 0 && !t.terms.UpperBound {
		remarks = append(remarks, fmt.Sprintf("At point %d, the formula is above 1 at %d of the thresholds, and was taken as 1 there.",
			findings[i].Point.Index, findings[i].overOne))
	}
	if i := slices.IndexFunc(findings, func(f Finding) bool { return f.cancelsAt > 0 }); i >= 0 {
		remarks = append(remarks, fmt.Sprintf("At point %d, the formula's terms cancel, first at t = %d, and leave mostly rounding. "+
			"Such values are no evidence; rearrange it to test them.", findings[i].Point.Index, findings[i].cancelsAt))
	}
	if slices.ContainsFunc(findings, func(f Finding) bool { return f.Point.Step() > 1 }) {
		remarks = append(remarks, "Outside async mode, the formula was tested at whole frames: t = n, 2n and so on.")
	}
	return remarks
}
