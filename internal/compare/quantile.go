package compare

import (
	"fmt"
	"math"
	"slices"

	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/internal/theory"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
	"github.com/shortq/shortq/validate"
)

// A Quantile is the least t with P(X ≤ t) ≥ Level, in CUs. NaN marks what is not known. +Inf says that
// more than 1 − Level of the units are lost.
type Quantile struct {
	Level float64
	// Interval has no Value and no High if the run does not resolve the level.
	validate.Interval
	Exact float64
}

// The states of a quantile, in the words of the column status.
const (
	resolvedQuantile   = "resolved"
	unresolvedQuantile = string(Unresolved)
	lostQuantile       = "lost"
)

// Status says whether the run gives the quantile.
func (q Quantile) Status() string {
	switch {
	case math.IsNaN(q.Value):
		return unresolvedQuantile
	case math.IsInf(q.Value, 1):
		return lostQuantile
	}
	return resolvedQuantile
}

// IsUnresolved reports whether the run is too short for the level.
func (q Quantile) IsUnresolved() bool { return q.Status() == unresolvedQuantile }

// Row returns the quantile in the form of a row, with NaN for what is infinite.
func (q Quantile) Row() Row {
	r := BlankRow(0)
	if q.Status() == resolvedQuantile {
		r.Interval = q.Interval
	}
	if !math.IsInf(q.Exact, 1) {
		r.Reference = q.Exact
	}
	return r
}

// QuantileAt returns the curve's quantile at a level. It is blank if the curve has none.
func (c *Curve) QuantileAt(level float64) Quantile {
	if i := slices.IndexFunc(c.Quantiles, func(q Quantile) bool { return q.Level == level }); i >= 0 {
		return c.Quantiles[i]
	}
	return Quantile{Level: level, Interval: noInterval(), Exact: math.NaN()}
}

// addQuantiles gives a curve its simulated quantiles.
func (c *Curve) addQuantiles(tally *sim.Tally, curve *validate.Curve, levels []float64) {
	if len(levels) == 0 {
		return
	}
	var rows []Row
	for _, threshold := range tally.Thresholds(c.Metric) {
		r := SimulatedRow(tally, curve, c.Metric, threshold)
		if c.IsImpossible(r) {
			r.High, r.Thin = 0, false
		}
		if !r.Bracketed {
			rows = append(rows, r)
		}
	}
	for _, level := range levels {
		q := c.QuantileAt(level)
		if c.Samples > 0 && curve.Reliable() {
			q.Interval = c.invert(rows, theory.Tolerant(theory.TailAbove(level)))
		}
		c.Quantiles = append(c.Quantiles, q)
	}
}

// invert returns the interval for the least t with P(X > t) ≤ limit. It holds every t at which the
// interval of the tail reaches the limit.
func (c *Curve) invert(rows []Row, limit float64) validate.Interval {
	i, step := noInterval(), c.Point.Step()
	if c.Metric == link.LateOrLost && c.Loss.Low > limit && !c.ThinLoss {
		return validate.Interval{Value: math.Inf(1), Low: math.Inf(1), High: math.Inf(1)}
	}
	// The tail is surely above the limit before the row mayBeWithin, and surely within it from the row isWithin on.
	mayBeWithin, isWithin := 0, len(rows)
	for mayBeWithin < len(rows) && rows[mayBeWithin].Low > limit && !rows[mayBeWithin].Thin {
		mayBeWithin++
	}
	for isWithin > 0 && rows[isWithin-1].High <= limit {
		isWithin--
	}
	if i.Low = float64(step); mayBeWithin > 0 {
		i.Low = float64(rows[mayBeWithin-1].Threshold)
	}
	if isWithin == len(rows) || isWithin < mayBeWithin {
		return i
	}
	deciding := rows[mayBeWithin : isWithin+1]
	if slices.ContainsFunc(deciding, func(r Row) bool { return r.Thin && r.Value < 0.5 }) {
		return i
	}
	// Far rows are more than a step apart. The estimate is then the end of the gap that has the quantile.
	estimate := deciding[slices.IndexFunc(deciding, func(r Row) bool { return r.Value <= limit })]
	i.Value, i.High = float64(estimate.Threshold-step), float64(rows[isWithin].Threshold-step)
	if deadline := c.Point.Deadline; deadline > 0 && (c.Metric == link.Delay || c.Metric == link.LateOrLost) {
		i.Value, i.High = min(i.Value, float64(deadline)), min(i.High, float64(deadline))
	}
	return i
}

// QuantileLines returns a line for each quantile.
func (c *Curve) QuantileLines() (lines []Line) {
	for _, q := range c.Quantiles {
		l := line(fmt.Sprintf("%s, %s", prose.Metric(c.Metric), prose.Percentile(q.Level)), q.Interval, q.Exact, c.readTime, "")
		l.Sentence = c.DescribeQuantile(q)
		switch {
		case q.IsUnresolved():
			l.Verdict, l.Low, l.High = Unresolved, "", ""
		case q.Status() == lostQuantile:
			l.Low, l.High = "", ""
		}
		lines = append(lines, l)
	}
	return lines
}

// QuantileName returns words such as "the 99.9th percentile of the delay".
func (c *Curve) QuantileName(level float64) string {
	if c.Metric == link.LateOrLost {
		return "the " + prose.Percentile(level) + " of the delay with lost units as late"
	}
	return "the " + prose.Percentile(level) + " of the " + prose.Metric(c.Metric)
}

// DescribeQuantile returns a sentence such as "the 99.9th percentile of the delay is 840 us [830 us, 852 us]".
func (c *Curve) DescribeQuantile(q Quantile) string {
	subject := c.QuantileName(q.Level)
	var text string
	switch q.Status() {
	case resolvedQuantile:
		text = fmt.Sprintf("%s is %s [%s, %s]", subject, c.readTime(q.Value), c.readTime(q.Low), c.readTime(q.High))
	case lostQuantile:
		text = fmt.Sprintf("%s is infinite, since the loss is above %g", subject, theory.TailAbove(q.Level))
	default:
		text = subject + " is unresolved by this run"
		if q.Low > 0 {
			text += ", and at least " + c.readTime(q.Low)
		}
	}
	if !math.IsNaN(q.Exact) {
		text += "; the exact value is " + c.readTime(q.Exact)
	}
	return text
}

// readTime formats a whole number of CUs, as a time if a CU has one.
func (c *Curve) readTime(cus float64) string { return c.Point.CUTime.Reading(cus) }
