package claim

import (
	"fmt"
	"math/cmplx"

	"github.com/shortq/shortq/analytic"
	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/validate"
)

// A PGF is a generating function in s, which counts steps, and in the keys of a link.
type PGF struct{ expression }

func (g *PGF) about(scenario.Point, link.Metric) statement { return g }

func (g *PGF) slips() []reading {
	return []reading{
		{shift: 1, hint: "counts one step too few, as when a tail is taken with > in place of ≥; multiply it by s"},
		{shift: -1, hint: "counts one step too many, as when > and ≥ are mixed up; divide it by s"},
		{otherUnit: true, hint: "has frames and CUs the wrong way round; s must count frames in sync mode and CUs in async mode"},
	}
}

func (g *PGF) judge(s subject, as reading, level float64) (judgement, error) {
	claim, err := g.claim(s, as)
	if err != nil {
		return judgement{}, err
	}
	if claim.Thresholds, err = g.terms.thresholdsOf(s); err != nil {
		return judgement{}, err
	}
	j := g.terms.judgeTails(claim, false, s, level)
	j.reach = reachOf(claim, s)
	if j.verdict != validate.Fail && j.reach.cutShort && (g.terms.To == 0 || j.reach.end <= g.terms.To) {
		j.verdict = validate.Inconclusive
		j.doubt = fmt.Sprintf("the inversion ends at %d CUs, and the run has evidence beyond it, where the claim is untested; "+
			"give the tail as a table, with --claim", j.reach.end)
	}
	return j, nil
}

// claim inverts the function for a link. Beyond the depth to which that is
// accurate, it claims only that the tail is no higher than there.
func (g *PGF) claim(s subject, as reading) (validate.Claim, error) {
	if s.metric == link.LateOrLost && s.point.CanLose() {
		return validate.Claim{}, input.Errorf("--pgf: point %d loses units, which a generating function has no place for; "+
			"test it with --metric delay, and %s with --tail or a table (--claim)", s.point.Index, s.metric)
	}
	f, err := g.at(s.point)
	if err != nil {
		return validate.Claim{}, err
	}
	l, thresholds := s.point.Link, s.stored
	unit := l.Step()
	if as.otherUnit {
		unit = int64(l.Blocklength) / unit
	}
	stepAt := func(threshold int64) int64 { return max(0, (threshold+unit-1)/unit-as.shift) }
	steps := int64(1)
	if len(thresholds) > 0 {
		steps = stepAt(thresholds[len(thresholds)-1])
	}
	var fault error
	inv, err := analytic.Invert(func(z complex128) complex128 {
		value := f.Complex(z)
		if cmplx.IsNaN(value) {
			fault = f.Fault()
		}
		return value
	}, int(min(steps, 1<<30)))
	if fault != nil {
		return validate.Claim{}, g.refuse(s.point, "%s has no value: %v", g.name(), fault)
	}
	if err != nil {
		return validate.Claim{}, g.refuse(s.point, "%s is no generating function: %v", g.name(), err)
	}

	lookUp := func(values []float64, beyond float64) func(int64) float64 {
		return func(threshold int64) float64 {
			if k := stepAt(threshold); k < int64(len(values)) {
				return values[k]
			}
			return beyond
		}
	}
	return validate.Claim{Tail: lookUp(inv.Tails, 0), Error: lookUp(inv.Errors, inv.Beyond)}, nil
}
