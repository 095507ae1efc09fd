package compare

import (
	"fmt"
	"math"
	"slices"

	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/validate"
)

// A Line is one number of a point, in words for a table.
type Line struct {
	What, Simulated, Low, High, Reference string
	Verdict                               validate.Verdict // "" where no test covers it
	Worst                                 bool             // it speaks most against a claim
}

func line(what string, i validate.Interval, reference float64, format func(float64) string, verdict validate.Verdict) Line {
	return Line{what, format(i.Value), format(i.Low), format(i.High), format(reference), verdict, false}
}

// TailName returns words such as P(delay ≥ 500), with the time if a CU has one.
func (c *Curve) TailName(threshold int64) string {
	if c.Point.CUTime > 0 {
		return fmt.Sprintf("P(%s ≥ %d = %s)", prose.Metric(c.Metric), threshold, c.Point.CUTime.Of(float64(threshold)))
	}
	return fmt.Sprintf("P(%s ≥ %d)", prose.Metric(c.Metric), threshold)
}

// TailLines returns a line for each requested threshold.
func (c *Curve) TailLines() (lines []Line) {
	for _, r := range c.Requested {
		l := line(c.TailName(r.Threshold), r.Interval, r.Reference, prose.Probability, c.VerdictAt(r))
		l.Simulated, l.Worst = r.Simulated(), c.Worst != nil && c.Worst.Threshold == r.Threshold
		lines = append(lines, l)
	}
	return lines
}

// MeanLine returns the mean or, for the metric that has none, the loss.
func (c *Curve) MeanLine() Line {
	if c.Metric != link.LateOrLost {
		what := "mean " + prose.Metric(c.Metric)
		if c.Point.CUTime > 0 && !math.IsNaN(c.Mean.Value) {
			what += " (" + c.Point.CUTime.Of(c.Mean.Value) + ")"
		}
		return line(what, c.Mean, c.ExactMean, prose.Length, c.Verdict)
	}
	l := c.LossLine()
	l.Verdict = c.Verdict
	if c.Point.CanLose() {
		l.Verdict = c.VerdictAt(c.LossRow())
	}
	return l
}

// LossLine returns the loss of the curve's link.
func (c *Curve) LossLine() Line {
	l := line("loss", c.Loss, c.ExactLoss, prose.Probability, "")
	if c.ThinLoss {
		l.Verdict = Unresolved
	}
	return l
}

// ShowsLoss reports that a curve's lines need the loss beside them, given all the
// metrics shown. Dropping units makes the others' delay look good.
func (c *Curve) ShowsLoss(metrics []link.Metric) bool {
	return c.Point.CanLose() && c.Metric == metrics[0] && !slices.Contains(metrics, link.LateOrLost)
}

// HasReference reports whether any of the curves has an exact or claimed value to show.
func HasReference(curves []Curve) bool {
	return slices.ContainsFunc(curves, func(c Curve) bool {
		return c.Verdict != Unchecked && c.Verdict != Unstable || !math.IsNaN(c.ExactMean) || c.ExactLoss > 0
	})
}
