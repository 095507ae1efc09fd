package compare

import (
	"fmt"
	"math"
	"slices"

	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/theory"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/validate"
)

// A Line is one number of a point, in words for a table.
type Line struct {
	Name, Simulated, Low, High, Reference string
	Time                                  string           // the simulated value of a mean as a time, or ""
	Verdict                               validate.Verdict // "" where no test covers it
	Worst                                 bool             // it speaks most against a claim
	Target                                Answer
	Sentence                              string // says the same, for a line that is too wide for a terminal's table
}

// What returns the line's name, with any time.
func (l Line) What() string {
	if l.Time != "" {
		return l.Name + " (" + l.Time + ")"
	}
	return l.Name
}

func line(name string, i validate.Interval, reference float64, format func(float64) string, verdict validate.Verdict) Line {
	return Line{Name: name, Simulated: format(i.Value), Low: format(i.Low), High: format(i.High), Reference: format(reference), Verdict: verdict}
}

// TailName returns words such as P(delay ≥ 500), with the time if a CU has one.
func (c *Curve) TailName(threshold int64) string {
	if c.Point.CUTime > 0 {
		return fmt.Sprintf("P(%s ≥ %d = %s)", prose.Metric(c.Metric), threshold, c.Point.CUTime.Of(float64(threshold)))
	}
	return fmt.Sprintf("P(%s ≥ %d)", prose.Metric(c.Metric), threshold)
}

// ReferenceAt formats the exact or claimed value of one of the curve's rows.
func (c *Curve) ReferenceAt(r Row) string {
	if c.IsNegligible(r) {
		return fmt.Sprintf("< %g", theory.Negligible)
	}
	return prose.Probability(r.Reference)
}

// TailLines returns a line for each requested threshold.
func (c *Curve) TailLines() (lines []Line) {
	for _, r := range c.Requested {
		l := line(c.TailName(r.Threshold), r.Interval, r.Reference, prose.Probability, c.VerdictAt(r))
		l.Reference = c.ReferenceAt(r)
		l.Simulated, l.Worst = r.Simulated(), c.Worst != nil && c.Worst.Threshold == r.Threshold
		l.Target = c.AnswerAt(r.Threshold)
		lines = append(lines, l)
	}
	return lines
}

// MeanLine returns the mean or, for the metric that has none, the loss.
func (c *Curve) MeanLine() Line {
	if c.Metric != link.LateOrLost {
		l := line("mean "+prose.Metric(c.Metric), c.Mean, c.ExactMean, prose.Length, c.Verdict)
		if c.Point.CUTime > 0 && !math.IsNaN(c.Mean.Value) {
			l.Time = c.Point.CUTime.Of(c.Mean.Value)
		}
		return l
	}
	l := c.LossLine()
	if !c.Unlisted {
		l.Verdict = c.Verdict
	}
	if c.Point.CanLose() {
		l.Verdict = c.VerdictAt(c.LossRow())
	}
	return l
}

// LossLine returns the loss of the curve's link.
func (c *Curve) LossLine() Line {
	l := line("loss", c.Loss, c.ExactLoss, prose.Probability, "")
	l.Reference, l.Target = c.ReferenceAt(c.LossRow()), c.AnswerAt(Lost)
	if c.ThinLoss {
		l.Verdict = Unresolved
	}
	return l
}

// ShowsLoss reports that a curve's lines need the loss beside them, given all the curves
// of its point. Dropping units makes the others' delay look good.
func (c *Curve) ShowsLoss(ofPoint []Curve) bool {
	hasOwnLine := slices.ContainsFunc(ofPoint, func(other Curve) bool { return other.Metric == link.LateOrLost })
	return c.Point.CanLose() && c.Metric == ofPoint[0].Metric && !hasOwnLine
}

// DiscardLines returns a line for the packets that a point's slotted mode discards, if it
// discards any. Their share follows from the traffic, and is not simulated.
func DiscardLines(p scenario.Point) []Line {
	if share := p.DiscardedShare(); share > 0 {
		return []Line{{Name: "discarded packets", Simulated: prose.Probability(math.NaN()), Reference: prose.Probability(share)}}
	}
	return nil
}

// BesideTarget returns a verdict as it stands beside answers on a target, where a bare pass would
// read as "good enough".
func BesideTarget(v validate.Verdict) string {
	if v == validate.Pass || v == validate.Fail {
		return "formula " + string(v)
	}
	return string(v)
}

// Marks explains each mark that some of the lines have, by its name.
func Marks(lines []Line) (marks []Mark) {
	for _, m := range []Mark{
		{string(Unresolved), "the run has no evidence as deep as this tail, whatever the verdict on its curve"},
		{string(Impossible), "the link's limits rule this out, so the tail is exactly 0"},
		{Bracketed, "no exact count is stored at this threshold, so the interval spans those of the counts on either side"},
	} {
		if slices.ContainsFunc(lines, func(l Line) bool { return string(l.Verdict) == m.Name || l.Simulated == m.Name }) {
			marks = append(marks, m)
		}
	}
	return marks
}

// A Mark is a word that a table puts on a line, with its meaning.
type Mark struct{ Name, Meaning string }

// ByPoint groups curves by their point.
func ByPoint(curves []Curve) (points [][]Curve) {
	for len(curves) > 0 {
		n := 1
		for n < len(curves) && curves[n].Point.Index == curves[0].Point.Index {
			n++
		}
		points, curves = append(points, curves[:n]), curves[n:]
	}
	return points
}

// Listed returns the curves of the metrics that their scenario lists.
func Listed(curves []Curve) []Curve {
	return slices.DeleteFunc(slices.Clone(curves), func(c Curve) bool { return c.Unlisted })
}

// HasReference reports whether any of the curves has an exact or claimed value to show.
func HasReference(curves []Curve) bool {
	return slices.ContainsFunc(curves, func(c Curve) bool {
		return c.Verdict != Unchecked && c.Verdict != Unstable || !math.IsNaN(c.ExactMean) || c.ExactLoss > 0 || c.Point.DiscardedShare() > 0
	})
}
