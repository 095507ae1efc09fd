package tally

import (
	"math"

	"github.com/shortq/shortq/link"
)

// Halves name two curves that are no metrics. A chunk that follows a warm-up gives them the first and the
// second half of its units: their number, how many are lost, and the sum of their delays and peak ages.
var Halves = [2]link.Metric{"first_half", "second_half"}

// Starts name two more such curves. A chunk of a shared link gives all its units to the one that says how it began.
var Starts = [2]link.Metric{"clear_start", "congested_start"}

// drift returns the most standard errors by which the halves differ, or the starts.
func (t *Tally) drift() float64 {
	return max(t.difference(Halves), t.difference(Starts))
}

// difference returns the standard errors by which two curves differ, in their times or in their loss. It is 0
// unless the tally has both, each from several chunks. A variance from very few would raise false alarms.
func (t *Tally) difference(names [2]link.Metric) (sigmas float64) {
	const leastFreedom = 7
	first, hasFirst := t.counted(names[0])
	second, hasSecond := t.counted(names[1])
	if !hasFirst || !hasSecond || min(first.freedom(), second.freedom()) < leastFreedom {
		return 0
	}
	// The halves of a chunk tend to move together, so the variance errs on the high side. One
	// cluster more keeps a few rare events from counting as a drift.
	compare := func(a, b Estimate, increment float64) {
		if difference := math.Abs(a.Value - b.Value); difference > 0 {
			sigmas = max(sigmas, difference/math.Sqrt(a.Variance+b.Variance+increment*increment))
		}
	}
	share := t.Prior.ClusterSize * t.Prior.Overload / first.samples.Float()
	compare(first.mean(1), second.mean(1), share*max(first.mean(1).Value, t.Prior.Outage/t.Prior.Overload))
	compare(first.tail(len(first.rows), 1), second.tail(len(second.rows), 1), share)
	return sigmas
}
