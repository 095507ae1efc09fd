package results

import (
	"fmt"
	"math"
	"strings"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/validate"
)

// MetricName returns a metric in plain words.
func MetricName(m link.Metric) string { return strings.ReplaceAll(string(m), "_", " ") }

// Deviation describes the comparison that speaks most against the claim.
func (c *Curve) Deviation() string {
	d := c.Result.Worst
	what := fmt.Sprintf("P(%s ≥ %d)", MetricName(c.Metric), d.Threshold)
	if d.Threshold == 0 {
		what = "the mean " + MetricName(c.Metric)
	}
	text := fmt.Sprintf("%s is %.6g simulated and %.6g claimed", what, d.Simulated, d.Claimed)
	if d.Claimed > 0 {
		text += fmt.Sprintf(": %+.3g%%, or %.1f standard errors", 100*(d.Simulated/d.Claimed-1), math.Abs(d.Sigmas))
	}
	if d.Impossible {
		text += "; samples occurred here at values that the claim calls impossible"
	}
	return text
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
	case c.Verdict == validate.Fail:
		return c.Deviation()
	case c.Verdict == Unstable:
		return c.Point.Instability()
	case c.Samples == 0:
		return "it has no results yet"
	case needed == 0 || math.IsInf(needed, 1):
		return "the claim has no threshold at which the simulation could contradict it"
	case c.Weighted:
		return fmt.Sprintf("the weights cannot be trusted yet, because too few paths carry them; it takes at least %.1e packets", roundUp(needed))
	}
	return fmt.Sprintf("too few busy cycles give evidence; it takes about %.1e packets", roundUp(needed))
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
		c.Violated.Threshold, c.Violated.NetCalc, c.Violated.Exact)
}

// Tallied counts curves by verdict, in a phrase such as "6 pass, 2 fail".
func Tallied(curves []Curve) string {
	var parts []string
	for _, verdict := range []validate.Verdict{validate.Pass, validate.Fail, validate.Inconclusive, Unstable} {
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

// Probability formats a tail for reading.
func Probability(p float64) string {
	switch {
	case math.IsNaN(p):
		return "-"
	case p == 0:
		return "0"
	}
	return fmt.Sprintf("%.3e", p)
}

// Length formats a number of CUs for reading.
func Length(cus float64) string {
	if math.IsNaN(cus) {
		return "-"
	}
	return fmt.Sprintf("%.6g", cus)
}
