package joint

import (
	"slices"

	"github.com/shortq/shortq/analytic/internal/chain"
)

// rankAges replaces the ages above a limit by the next numbers after it, in the same order and with the same ties. All
// ages grow alike and new ones are 0, so every later comparison comes out as it would have.
//
// That does not hold for ages with different weights. There the limit is the chain's cut-off, and a state that
// passes it counts as cut off.
func (b *builder) rankAges(s state, prob float64) state {
	var high []int64
	for _, g := range s.groups {
		for _, age := range b.view(g).Ages {
			if age > b.exactAges {
				high = append(high, age)
			}
		}
	}
	if len(high) == 0 {
		return s
	}
	if b.weighsAges {
		b.earned[chain.CutOff] += prob
	}
	slices.Sort(high)
	high = slices.Compact(high)
	rank := func(age int64) int64 {
		if place, isHigh := slices.BinarySearch(high, age); isHigh {
			return b.exactAges + 1 + int64(place)
		}
		return age
	}
	s.groups = slices.Clone(s.groups)
	for i, g := range s.groups {
		if slices.ContainsFunc(b.view(g).Ages, func(age int64) bool { return rank(age) != age }) {
			const cost = 24 // of a new state of one source, in the units of mostWork
			s.groups[i].state, b.work = b.roles[g.role].WithAges(g.state, rank), b.work+cost
		}
	}
	return s
}
