package link

import (
	"math"
	"slices"
)

// A grid has the slots in which a source may start an attempt. Slots are numbered from 0.
type grid struct {
	open   []int64 // in one cycle, rising
	length int64   // the slots of a cycle
}

// openSlots returns the grid of the slot pattern.
func (l Link) openSlots() grid {
	pattern := l.SlotPattern.Values()
	g := grid{length: int64(len(pattern))}
	for slot, isOpen := range pattern {
		if isOpen {
			g.open = append(g.open, int64(slot))
		}
	}
	return g
}

// ownedBy returns the slots that TDMA gives to one of some sources.
func (g grid) ownedBy(source, sources int) grid {
	perCycle, stride := int64(len(g.open)), int64(sources)
	cycles := stride / gcd(stride, perCycle)
	own := grid{length: cycles * g.length}
	for turn := int64(source - 1); turn < cycles*perCycle; turn += stride {
		own.open = append(own.open, turn/perCycle*g.length+g.open[turn%perCycle])
	}
	return own
}

// firstFrom returns the first open slot that is not before a slot.
func (g grid) firstFrom(slot int64) int64 {
	place := slot % g.length
	if i, _ := slices.BinarySearch(g.open, place); i < len(g.open) {
		return slot - place + g.open[i]
	}
	return slot - place + g.length + g.open[0]
}

// longestGap returns the most closed slots in a row.
func (g grid) longestGap() (slots int64) {
	for _, slot := range g.open {
		slots = max(slots, g.firstFrom(slot+1)-slot-1)
	}
	return slots
}

// meanSpacing returns the mean slots from one attempt to the next, for processes that always have a unit. An
// attempt and a round last some slots. It follows the attempts until they repeat, by Brent's method. It returns
// +Inf if no slot is open.
func (g grid) meanSpacing(attempt, round int64, processes int) float64 {
	switch {
	case len(g.open) == 0:
		return math.Inf(1)
	case g.length == 1:
		return max(float64(attempt), float64(round)/float64(processes))
	case attempt*int64(processes) >= round: // some process is always ready
		round, processes = attempt, 1
	}
	// The starts of the latest attempts, oldest first, are a window that moves on. Its sum rules out most repeats at once.
	starts, earlier := make([]int64, processes), make([]int64, processes)
	var sum, earlierSum int64
	for apart, limit := 1, 1; ; apart++ {
		next := g.firstFrom(max(starts[processes-1]+attempt, starts[0]+round))
		sum, starts = sum+next-starts[0], append(starts[1:], next)
		shift := starts[0] - earlier[0]
		if shift%g.length == 0 && sum-earlierSum == shift*int64(processes) && slices.EqualFunc(starts, earlier, func(a, b int64) bool { return a-b == shift }) {
			return float64(shift) / float64(apart)
		}
		if apart == limit {
			earlier, earlierSum, apart, limit = starts, sum, 0, 2*limit
		}
	}
}

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
