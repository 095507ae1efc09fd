package validate

import (
	"slices"

	"github.com/shortq/shortq/sim"
)

// A bracket is what a tally knows of the tail at any threshold. A tail never
// rises, so it is at most that of the stored row before, and at least that of the
// row after. At a stored row the two are the same.
type bracket struct{ most, least sim.Estimate }

// bracketAt reports false for an empty tally.
func (c *Curve) bracketAt(threshold int64) (bracket, bool) {
	if e, ok := c.tally.Tail(c.metric, threshold); ok {
		return bracket{e, e}, true
	}
	stored := c.thresholds()
	after, _ := slices.BinarySearch(stored, threshold)
	if after == 0 {
		return bracket{}, false
	}
	var b bracket
	b.most, _ = c.tally.Tail(c.metric, stored[after-1])
	if after < len(stored) { // past the rare engine's depth, the least stays 0
		b.least, _ = c.tally.Tail(c.metric, stored[after])
	}
	return b, true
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
