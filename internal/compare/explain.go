package compare

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/shortq/shortq/internal/campaign"
	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/internal/scenario"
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
	what := c.Quantity(d.Threshold)
	bracketed := c.Worst != nil && c.Worst.Bracketed
	limit := ""
	if bracketed && d.Sigmas < 0 {
		limit = "at most "
	} else if bracketed && d.Sigmas > 0 {
		limit = "at least "
	}
	text := fmt.Sprintf("%s is %s%.6g simulated and %.6g %s", what, limit, d.Simulated, d.Claimed, c.Against())
	subject, differs := "the exact value", "differs"
	if c.Claimed {
		subject, differs = "the claim", "is off"
	}
	// As with a tolerance, the deviation is a share of the simulated value.
	switch ratio, sigmas := d.Claimed/d.Simulated, math.Abs(d.Sigmas); {
	case d.Claimed <= 0:
	case d.Impossible && sigmas < 1: // the row itself agrees
		return text + ", but samples at or just above it have values that " + subject + " calls impossible"
	case d.Simulated == 0 && !c.Weighted:
		text += fmt.Sprintf(": no hits, where %.3g were expected", d.Claimed*c.Samples)
	case d.Simulated == 0:
		text += ": no hits"
	case ratio <= 0.1:
		text += fmt.Sprintf(": %s is %.3g times too low, or %.3g standard errors", subject, 1/ratio, sigmas)
	case ratio >= 10:
		text += fmt.Sprintf(": %s is %.3g times too high, or %.3g standard errors", subject, ratio, sigmas)
	default:
		text += fmt.Sprintf(": %s %s by %s, or %.4g standard errors", subject, differs, prose.Change(ratio-1), math.Round(10*sigmas)/10)
	}
	if d.Impossible {
		text += "; samples occurred here at values that the claim calls impossible"
	}
	return text
}

// Quantity names what a row's threshold stands for.
func (c *Curve) Quantity(threshold int64) string {
	switch threshold {
	case 0:
		return "the mean " + prose.Metric(c.Metric)
	case Lost:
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
	case c.Drifts:
		return drifts
	case c.Samples == 0 && c.Loss.Value == 1:
		return fmt.Sprintf("none of its %.3g packets was delivered", float64(c.Packets))
	case c.Samples == 0:
		return "it has no results yet"
	case needed == 0 || math.IsInf(needed, 1):
		return "the claim has no threshold at which the simulation could contradict it"
	case c.Weighted:
		return "the weights cannot be trusted yet, because too few samples carry them; " + c.describeNeed(needed)
	}
	return fmt.Sprintf("too few %s give evidence; %s", c.episodes(), c.describeNeed(needed))
}

const drifts = "the link had not settled after the warm-up: the results differ between the halves of the chunks, or between chunks that began differently"

// describeNeed gives an estimate of the packets needed only if the run is a basis for one.
// The weights of the rare engine are none: its few heavy ones do not shrink in proportion.
func (c *Curve) describeNeed(packets float64) string {
	switch {
	case c.Weighted:
		return "it takes more packets, and a run with a precision finds out how many"
	case !(packets > 0) || math.IsInf(packets, 1):
		return "it takes more packets"
	}
	return fmt.Sprintf("it takes about %.1e packets", roundUp(packets))
}

func (c *Curve) episodes() string {
	if c.Point.HasDoppler() {
		return "fades"
	}
	if c.Point.BadTime > 0 {
		return "busy cycles or sojourns in the bad state"
	}
	return "busy cycles"
}

// ExplainReach says from where on a closed form has no values.
func (c *Curve) ExplainReach() string {
	return fmt.Sprintf("from %d CUs on, %s", c.OutOfReach, c.Method.WhyNaN())
}

// cautions returns a sentence on the first unchecked curve that is too short to rely
// on and the first whose weights are not, which their verdict cannot say, and one on the
// first other with empty exact cells.
func cautions(curves []Curve) (notes []string) {
	unchecked := WithVerdict(curves, Unchecked)
	// Shortfalls says so of a point that has no data at all.
	short := slices.DeleteFunc(slices.Clone(unchecked), func(c *Curve) bool { return c.Shortfall <= 1 || c.Packets == 0 })
	if len(short) > 0 {
		c := short[0]
		reason := fmt.Sprintf("it has too few %s; %s", c.episodes(), c.describeNeed(c.Shortfall*float64(c.Packets)))
		if c.Drifts {
			reason = drifts
		}
		notes = append(notes, fmt.Sprintf("the run is too short for reliable intervals on %s, first the %s of point %d: %s",
			prose.Count(len(short), "curve"), prose.Metric(c.Metric), c.Point.Index, reason))
	}
	if i := slices.IndexFunc(curves, func(c Curve) bool { return c.Untrusted != nil && c.Shortfall <= 1 }); i >= 0 {
		c := &curves[i]
		notes = append(notes, fmt.Sprintf("the weights cannot be trusted from %s on at point %d, because too few particles carry them; a longer run may mend that",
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

// Bracketed is the mark on a [Row] of that kind.
const Bracketed = "bracketed"

// Shortfalls says in what ways the points have less data than their scenario
// asks for. unfinished reports that the run itself has not ended.
func Shortfalls(s *scenario.Scenario, curves []Curve) (notes []string, unfinished bool) {
	stopped, points := map[campaign.Reason]int{}, 0
	for _, own := range ByPoint(curves) {
		if stop := own[0].Stop; stop != campaign.Unstable {
			stopped[stop]++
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
