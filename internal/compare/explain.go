package compare

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/shortq/shortq/internal/campaign"
	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/theory"
	"github.com/shortq/shortq/validate"
)

// Subject names what the curve's verdict is about.
func (c *Curve) Subject() string {
	if c.OfMean {
		return "mean " + prose.Metric(c.Metric)
	}
	return prose.Metric(c.Metric)
}

// Against names what the simulation is compared with.
func (c *Curve) Against() string {
	if c.Claimed {
		return "claimed"
	}
	return "exact"
}

// Deviation describes the comparison that speaks most against the claim.
func (c *Curve) Deviation() string {
	if c.Tolerance > 0 && c.Worst != nil {
		return c.DescribeMisfit(*c.Worst)
	}
	d := c.Result.Worst
	what := c.quantity(d.Threshold)
	bracketed := c.Worst != nil && c.Worst.Bracketed
	limit := ""
	if bracketed && d.Sigmas < 0 {
		limit = "at most "
	} else if bracketed && d.Sigmas > 0 {
		limit = "at least "
	}
	text := fmt.Sprintf("%s is %s%.6g simulated and %.6g %s", what, limit, d.Simulated, d.Claimed, c.Against())
	switch ratio, sigmas := d.Simulated/d.Claimed, math.Abs(d.Sigmas); {
	case d.Claimed <= 0:
	case d.Simulated == 0 && !c.Weighted:
		text += fmt.Sprintf(": no hits, where %.3g were expected", d.Claimed*c.Samples)
	case ratio >= 10:
		text += fmt.Sprintf(": %.3g times as large, or %.3g standard errors", ratio, sigmas)
	default:
		text += fmt.Sprintf(": %+.3g%%, or %.4g standard errors", 100*(ratio-1), math.Round(10*sigmas)/10)
	}
	if d.Impossible {
		text += "; samples occurred here at values that the claim calls impossible"
	}
	return text
}

// quantity names what a row's threshold stands for.
func (c *Curve) quantity(threshold int64) string {
	switch threshold {
	case 0:
		return "the mean " + prose.Metric(c.Metric)
	case lost:
		return "the loss"
	}
	return c.TailName(threshold)
}

// Resolution continues a sentence with the depth that the test reached, if any.
func (c *Curve) Resolution() string {
	if c.Result.ResolvedTo == 0 {
		return ""
	}
	return fmt.Sprintf(", resolved to %.1e", c.Result.ResolvedTo)
}

// Explain says why the verdict is not a pass, or returns "".
func (c *Curve) Explain() string {
	needed := c.Result.PacketsNeeded
	switch {
	case c.Verdict == validate.Pass:
		return ""
	case c.Verdict == validate.Fail && c.Tolerance > 0:
		return c.Deviation() + ", beyond the tolerance of " + prose.Percent(c.Tolerance)
	case c.Verdict == validate.Fail:
		return c.Deviation()
	case c.Verdict == Unstable:
		return c.Point.Instability()
	case c.Doubt != "":
		return c.Doubt
	case c.Samples == 0 && c.Loss.Value == 1:
		return fmt.Sprintf("none of its %.3g packets was delivered", float64(c.Packets))
	case c.Samples == 0:
		return "it has no results yet"
	case needed == 0 || math.IsInf(needed, 1):
		return "the claim has no threshold at which the simulation could contradict it"
	case c.Weighted:
		return fmt.Sprintf("the weights cannot be trusted yet, because too few paths carry them; it takes at least %.1e packets", roundUp(needed))
	}
	return fmt.Sprintf("too few %s give evidence; it takes about %.1e packets", c.episodes(), roundUp(needed))
}

func (c *Curve) episodes() string {
	if c.Point.BadTime > 0 {
		return "busy cycles or bad spells"
	}
	return "busy cycles"
}

// ExplainReach says from where on a closed form has no values.
func (c *Curve) ExplainReach() string {
	return fmt.Sprintf("from %d CUs on, %s", c.OutOfReach, theory.OutOfReach)
}

// cautions returns a sentence on the first unchecked curve that is too short to rely
// on and the first whose weights are not, which their verdict cannot say, and one on the
// first other with empty exact cells.
func cautions(curves []Curve) (notes []string) {
	short := slices.DeleteFunc(WithVerdict(curves, Unchecked), func(c *Curve) bool { return c.Shortfall <= 1 })
	if len(short) > 0 {
		c := short[0]
		notes = append(notes, fmt.Sprintf("the run is too short for reliable intervals on %s, first the %s of point %d: "+
			"it has too few %s, and takes about %.1e packets",
			prose.Count(len(short), "curve"), prose.Metric(c.Metric), c.Point.Index, c.episodes(), roundUp(c.Shortfall*float64(c.Packets))))
	}
	if i := slices.IndexFunc(curves, func(c Curve) bool { return c.Untrusted != nil && c.Shortfall <= 1 }); i >= 0 {
		c := &curves[i]
		notes = append(notes, fmt.Sprintf("the weights cannot be trusted from %s on at point %d, because too few walkers carry them; a longer run may mend that",
			c.TailName(c.Untrusted.Threshold), c.Point.Index))
	}
	if i := slices.IndexFunc(curves, func(c Curve) bool { return c.OutOfReach > 0 && c.Verdict != Unchecked }); i >= 0 {
		c := &curves[i]
		notes = append(notes, fmt.Sprintf("the %s of point %d lacks some exact values: %s", prose.Metric(c.Metric), c.Point.Index, c.ExplainReach()))
	}
	return notes
}

// roundUp leaves a margin, and keeps two digits.
func roundUp(x float64) float64 {
	unit := math.Pow(10, math.Floor(math.Log10(x))-1)
	return math.Ceil(1.05*x/unit) * unit
}

// ExplainNetCalc says where the printed network-calculus bound fails, or returns "".
func (c *Curve) ExplainNetCalc() string {
	if c.Violated == nil {
		return ""
	}
	return fmt.Sprintf("the network-calculus bound as printed (Theorem 2) does not hold: at %d CUs it is %.4g, below the exact tail %.4g; netcalc_bulk repairs it",
		c.Violated.Threshold, c.Violated.NetCalc, c.Violated.Reference)
}

// UnresolvedMeans explains the mark [Unresolved].
const UnresolvedMeans = "the run has no evidence as deep as this tail, whatever the verdict on its curve"

// The mark on a [Row] that is Bracketed, and its explanation.
const (
	Bracketed      = "bracketed"
	BracketedMeans = "no exact count is stored at this threshold, so the interval spans those of the counts on either side"
)

// Shortfalls says in what ways the points have less data than their scenario
// asks for. unfinished reports that the run itself has not ended.
func Shortfalls(s *scenario.Scenario, curves []Curve) (notes []string, unfinished bool) {
	stopped, points := map[campaign.Reason]int{}, 0
	for i, c := range curves {
		if c.Stop != campaign.Unstable && (i == 0 || c.Point != curves[i-1].Point) {
			stopped[c.Stop]++
			points++
		}
	}
	if n := stopped[campaign.Unfinished]; n > 0 {
		notes = append(notes, fmt.Sprintf("these results are partial: the run is unfinished at %d of %s", n, prose.Count(points, "point")))
	}
	for _, limit := range []campaign.Reason{campaign.Packets, campaign.MaxTime} {
		if n := stopped[limit]; n > 0 && s.Precision > 0 {
			notes = append(notes, fmt.Sprintf("%d of %s stopped at the limit of %s, short of the precision of %g", n, prose.Count(points, "point"), limit, s.Precision))
		}
	}
	if n := stopped[campaign.Packets]; n > 0 && s.Packets == 0 && s.Precision == 0 {
		notes = append(notes, fmt.Sprintf("%d of %s gave up short of 2%% at the depth; precision, packets or max_time lets a run go on", n, prose.Count(points, "point")))
	}
	if i := slices.IndexFunc(curves, func(c Curve) bool { return c.Floor > s.Depth }); i >= 0 {
		notes = append(notes, fmt.Sprintf("at point %d, engine rare found its way only to tails of %.1e, short of the depth; deeper ones are unresolved, however long it runs",
			curves[i].Point.Index, curves[i].Floor))
	}
	return append(notes, cautions(curves)...), stopped[campaign.Unfinished] > 0
}

// Explained returns the verdicts that need an explanation, the gravest first.
func Explained() []validate.Verdict {
	return []validate.Verdict{validate.Fail, validate.Inconclusive, Unchecked, Unstable}
}

// Tallied counts curves by verdict, in a phrase such as "6 pass, 2 fail".
func Tallied(curves []Curve) string {
	var parts []string
	for _, verdict := range append([]validate.Verdict{validate.Pass}, Explained()...) {
		if n := len(WithVerdict(curves, verdict)); n > 0 {
			parts = append(parts, fmt.Sprintf("%d %s", n, verdict))
		}
	}
	return strings.Join(parts, ", ")
}

// Problems is WithVerdict with one curve for each point that is unstable or unchecked.
func Problems(curves []Curve, verdict validate.Verdict) []*Curve {
	return slices.CompactFunc(WithVerdict(curves, verdict), func(a, b *Curve) bool { return OfPoint(verdict) && a.Point == b.Point })
}

// OfPoint reports a verdict that is explained once for a point, not for each metric.
func OfPoint(verdict validate.Verdict) bool { return verdict == Unstable || verdict == Unchecked }

// WithVerdict returns the curves that have a verdict.
func WithVerdict(curves []Curve, verdict validate.Verdict) []*Curve {
	var found []*Curve
	for i := range curves {
		if curves[i].Verdict == verdict {
			found = append(found, &curves[i])
		}
	}
	return found
}
