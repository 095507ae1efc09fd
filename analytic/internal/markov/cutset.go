package markov

import "slices"

// A cutSet is a set of states that meets every cycle of a closed class, apart from moves from
// a state to itself. It is also called a feedback vertex set. The other states can be ordered so
// that their moves only lead forward, and need no elimination.
//
// A queue with periodic traffic runs through thousands of phases in a ring. The states of one
// phase cut all its cycles, so the matrix that remains is thousands of times smaller.
type cutSet struct {
	states []int32 // in rising order
	number []int32 // of each state of the graph among those, or −1
	others []int32 // each comes before all the others that it can move to
}

// findCutSet begins with some given states, as far as they are in the class. It then removes states
// that nothing remaining leads to. Where there is none, it cuts the remaining state that was
// explored first.
func (g *Graph) findCutSet(class, given []int32) cutSet {
	c := cutSet{number: make([]int32, g.States())}
	for state := range c.number {
		c.number[state] = -1
	}
	waiting := g.inDegrees(class)
	for _, state := range given {
		if waiting[state] > 0 {
			c.number[state], c.states = 0, append(c.states, state)
		}
	}
	removed := c.removeAll(g, waiting, slices.Clone(c.states))
	for _, state := range class {
		if waiting[state] > 0 && c.number[state] < 0 {
			c.number[state], c.states = 0, append(c.states, state)
			removed = c.removeAll(g, waiting, append(removed[:0], state))
		}
	}
	// The order of exploration is about that of the queue's length, and so keeps the matrix banded.
	slices.Sort(c.states)
	for number, state := range c.states {
		c.number[state] = int32(number)
	}
	// Going from all cut states at once keeps few states half finished at any time.
	all := c.removeAll(g, g.inDegrees(class), append(removed[:0], c.states...))
	c.others = all[len(c.states):]
	return c
}

func (g *Graph) inDegrees(class []int32) []int32 {
	degrees := make([]int32, g.States())
	for _, state := range class {
		for _, e := range g.from(state) {
			if e.to != state {
				degrees[e.to]++
			}
		}
	}
	return degrees
}

// removeAll removes the states of a queue, and then every uncut state that nothing remaining
// leads to. It returns them all, in that order.
func (c *cutSet) removeAll(g *Graph, waiting []int32, queue []int32) []int32 {
	for i := 0; i < len(queue); i++ {
		for _, e := range g.from(queue[i]) {
			if e.to == queue[i] || c.number[e.to] >= 0 {
				continue
			}
			if waiting[e.to]--; waiting[e.to] == 0 {
				queue = append(queue, e.to)
			}
		}
	}
	return queue
}
