package design

import (
	"slices"

	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/link"
)

// A Curve is the rows that differ only in the blocklength.
type Curve struct {
	Question
	// Metric is the one by which the rows were judged.
	Metric link.Metric
	Rows   []Row
	Best   int // an index into Rows, or -1 if none is feasible

	points []scenario.Point
	cause  string // why none is feasible
}

// Measure returns the number by which the rows were judged.
func (c Curve) Measure() Measure { return c.measureOf(c.Metric) }

func (c *Curve) add(r Row) {
	if len(c.Rows) == 0 {
		c.Best = -1
	}
	if r.canLose && c.Metric == link.Delay && c.Measure() != Mean {
		c.Metric = link.LateOrLost
	}
	if r.IsUsable() && (c.Best < 0 || c.beats(r, c.Rows[c.Best])) {
		c.Best = len(c.Rows)
	}
	c.Rows = append(c.Rows, r)
}

// beats reports whether one usable row is better than another. Where design solves for the arrival
// probability, the better row delivers more. For another key it has the better answer.
func (c Curve) beats(r, other Row) bool {
	if !c.Solves() {
		return r.rank() < other.rank()
	}
	answer, otherAnswer := c.Key.Number(r.Point), c.Key.Number(other.Point)
	switch {
	case c.Key.IsRate() && r.carried != other.carried:
		return r.carried > other.carried
	case !c.Key.IsRate() && answer != otherAnswer:
		return answer < otherAnswer == c.Key.SeeksLeast()
	}
	// Where a real number was solved for, every tail is just at the target, and tells nothing.
	return (c.Key.IsWhole() || c.Key.IsRate()) && r.rank() < other.rank()
}

// BestAtEnd reports that the best of several blocklengths is the shortest or the longest.
func (c Curve) BestAtEnd() bool {
	n := c.Rows[c.Best].Blocklength
	shorter := slices.ContainsFunc(c.Rows, func(r Row) bool { return r.Blocklength < n })
	longer := slices.ContainsFunc(c.Rows, func(r Row) bool { return r.Blocklength > n })
	return shorter != longer
}

// HasOptimum reports a best blocklength that is the only one, with worse ones on both sides.
func (c Curve) HasOptimum() bool {
	return len(c.Rows) > 2 && c.Best >= 0 && !c.BestAtEnd() && c.Ties() == 0 && len(c.With(BelowRange, AboveRange, Unknown)) == 0
}

// Ties returns the number of other blocklengths that do just as well as the best.
func (c Curve) Ties() int {
	ties := -1
	for _, r := range c.Rows {
		if r.IsUsable() && !c.beats(c.Rows[c.Best], r) {
			ties++
		}
	}
	return ties
}

// With returns the rows that have one of some statuses.
func (c Curve) With(statuses ...Status) []Row {
	return slices.DeleteFunc(slices.Clone(c.Rows), func(r Row) bool { return !slices.Contains(statuses, r.Status) })
}
