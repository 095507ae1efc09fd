package chain

import (
	"slices"

	"github.com/shortq/shortq/link"
)

// A Grid has the steps in which something may start. Steps count from 0, and the grid repeats after a cycle.
type Grid struct {
	Starts []int64 // within the first cycle, rising
	Cycle  int64
}

// OpenSlots returns the first steps of a link's open slots.
func OpenSlots(l link.Link) Grid {
	var g Grid
	for _, isOpen := range l.SlotPattern.Values() {
		if isOpen {
			g.Starts = append(g.Starts, g.Cycle)
		}
		g.Cycle += max(1, l.Slot)
	}
	return g
}

// At returns the step of the start with a number, from 0.
func (g Grid) At(number int64) int64 {
	perCycle := int64(len(g.Starts))
	return number/perCycle*g.Cycle + g.Starts[number%perCycle]
}

// Every returns the grid that has the start with a number below the stride, and each stride-th after it.
func (g Grid) Every(first, stride int64) Grid {
	perCycle := int64(len(g.Starts))
	starts := perCycle / GCD(perCycle, stride)
	some := Grid{Cycle: starts * stride / perCycle * g.Cycle}
	for i := range starts {
		some.Starts = append(some.Starts, g.At(first+i*stride))
	}
	return some
}

// Until returns the steps from a place in the cycle to the first start that is at least some steps ahead.
func (g Grid) Until(place, least int64) int64 {
	from := (place + least) % g.Cycle
	i, _ := slices.BinarySearch(g.Starts, from)
	return least + g.At(int64(i)) - from
}

// GCD returns the greatest common divisor.
func GCD(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
