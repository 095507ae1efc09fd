package event

import (
	"math"

	"github.com/shortq/shortq/sim/internal/integer"
	"github.com/shortq/shortq/sim/internal/model"
)

// switchBounds bound switchThreshold from a table, so that most words need no exponential. The table
// cuts the CUs into intervals of equal length, and its last interval has no end.
type switchBounds struct {
	shift  uint // an interval has 1<<shift CUs
	bounds [2][switchIntervals]struct{ low, high uint64 }
}

const switchIntervals = 128

func newSwitchBounds(c *model.Channel) *switchBounds {
	const (
		decays = 5       // the intervals reach a correlation of e⁻⁵ or less
		margin = 1 << 24 // is for rounding, which may keep the thresholds from being monotone
	)
	b := new(switchBounds)
	for b.shift < 50 && float64(int64(switchIntervals)<<b.shift)*c.Decay < decays {
		b.shift++
	}
	for _, bad := range []bool{false, true} {
		for i := range int64(switchIntervals) {
			first, last := max(1, i<<b.shift), max(1, (i+1)<<b.shift-1)
			if i == switchIntervals-1 {
				last = model.Never
			}
			// The threshold is monotone over the odd CUs, and over the even ones.
			low, high := uint64(math.MaxUint64), uint64(0)
			for _, cus := range []int64{first, min(first+1, last), max(first, last-1), last} {
				threshold := switchThreshold(c, bad, cus)
				low, high = min(low, threshold), max(high, threshold)
			}
			entry := &b.bounds[integer.Bit(bad)][i]
			entry.low, entry.high = low-min(low, margin), high+min(^high, margin)
		}
	}
	return b
}

// of returns bounds on switchThreshold. They mean nothing for 0 CUs.
func (b *switchBounds) of(bad bool, cus int64) (low, high uint64) {
	beyond := cus>>(b.shift%64) - (switchIntervals - 1) // min would compile to a branch
	entry := &b.bounds[integer.Bit(bad)][uint64(switchIntervals-1+beyond&(beyond>>63))%switchIntervals]
	return entry.low, entry.high
}
