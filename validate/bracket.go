package validate

import (
	"math"
	"slices"
	"sync"

	"github.com/shortq/shortq/sim"
)

// A bracket bounds the simulated tail at any threshold. A tail never rises, so it is at most
// the tail of the stored row before, and at least the tail of the stored row after. At a
// stored row the two bounds are the same.
type bracket struct{ most, least sim.Estimate }

// storedRows caches a tally's rows. Working out a row takes multiple-precision arithmetic, and
// a claim may ask for the same row thousands of times.
type storedRows struct {
	once       sync.Once
	thresholds []int64
	estimates  []sim.Estimate
}

func (c *Curve) storedRows() *storedRows {
	s := c.stored
	s.once.Do(func() {
		s.thresholds = c.tally.Thresholds(c.metric)
		s.estimates = make([]sim.Estimate, len(s.thresholds))
		for i, threshold := range s.thresholds {
			s.estimates[i], _ = c.tally.Tail(c.metric, threshold)
		}
	})
	return s
}

// bracketAt returns the bracket at a threshold. It reports false for an empty tally.
func (c *Curve) bracketAt(threshold int64) (bracket, bool) {
	s := c.storedRows()
	next, _ := slices.BinarySearch(s.thresholds, threshold)
	switch {
	case next == 0, next == len(s.thresholds) && !c.tally.Weighted():
		// Past the largest finite sample, only lost units are left.
		e, ok := c.tally.Tail(c.metric, threshold)
		return bracket{e, e}, ok
	case next == len(s.thresholds):
		// This is past the rare engine's depth. With importance splitting, some particles may
		// still have come this far.
		if e, ok := c.tally.Tail(c.metric, threshold); ok && c.floor > 0 {
			return bracket{e, e}, true
		}
		lost, _ := c.tally.Tail(c.metric, math.MaxInt64)
		return bracket{most: s.estimates[next-1], least: lost}, true
	case s.thresholds[next]-threshold < s.thresholds[0]:
		// The first threshold is one step, and a row stands for the whole of its step.
		return bracket{s.estimates[next], s.estimates[next]}, true
	}
	return bracket{most: s.estimates[next-1], least: s.estimates[next]}, true
}

// Bracket returns confidence limits for P(X ≥ threshold) at any threshold. Where
// the tally has no exact count they are the outer limits of the stored rows on
// either side. It reports false for an empty tally.
func (c *Curve) Bracket(threshold int64) (low, high float64, ok bool) {
	b, ok := c.bracketAt(threshold)
	if !ok {
		return 0, 0, false
	}
	if b.least.Value > 0 {
		low = c.tailInterval(b.least).Low
	}
	return low, c.tailInterval(b.most).High, true
}
