package importance

import (
	"math"
	"slices"
)

// An absorbingChain is a Markov chain that every particle leaves in the end, prepared for solving.
//
// Iteration alone takes as many sweeps as the longest excursions have moves, which is
// thousands at a high load. So states are first eliminated, the cheapest first, for as
// long as that does not make the chain denser. Nothing is subtracted but a state's own
// loop, so the smallest results are as accurate as the largest.
type absorbingChain struct {
	// The moves out of and into each state, as they were when it was eliminated, or as they
	// are among those that are left.
	out, in    [][]edge
	loop       []float64
	eliminated []bool
	order      []int32 // of elimination
	moves      int     // among the states that are left

	inDegree []int
	position []int32 // scratch for merge: 1 + a state's position in a list
}

// newAbsorbingChain takes the probabilities of the moves out of each state.
func newAbsorbingChain(moves [][]edge) *absorbingChain {
	n := len(moves)
	c := &absorbingChain{
		out: make([][]edge, n), in: make([][]edge, n), loop: make([]float64, n), eliminated: make([]bool, n),
		inDegree: make([]int, n), position: make([]int32, n),
	}
	for from := range moves {
		c.merge(int32(from), moves[from], 1)
	}
	for cost, most := 1, c.moves; len(c.order) < n && c.moves <= most; cost += 1 + cost/2 {
		for state := n - 1; state >= 0 && c.moves <= most; state-- {
			if !c.eliminated[state] && c.inDegree[state]*len(c.out[state]) <= cost {
				c.eliminate(int32(state))
			}
		}
	}
	for state := range c.in {
		if !c.eliminated[state] {
			c.in[state] = c.in[state][:0]
		}
	}
	for from, moves := range c.out {
		for _, move := range moves {
			if !c.eliminated[from] {
				c.in[move.to] = append(c.in[move.to], edge{int32(from), move.mass})
			}
		}
	}
	return c
}

// merge adds a multiple of some moves to the moves out of a state.
func (c *absorbingChain) merge(from int32, moves []edge, factor float64) {
	out := c.out[from]
	for i, move := range out {
		c.position[move.to] = int32(i + 1)
	}
	for _, move := range moves {
		switch at := c.position[move.to]; {
		case move.to == from:
			c.loop[from] += factor * move.mass
		case at > 0:
			out[at-1].mass += factor * move.mass
		default:
			out = append(out, edge{move.to, factor * move.mass})
			c.position[move.to], c.in[move.to] = int32(len(out)), append(c.in[move.to], edge{to: from})
			c.inDegree[move.to]++
			c.moves++
		}
	}
	for _, move := range out {
		c.position[move.to] = 0
	}
	c.out[from] = out
}

// visitsInARow returns the mean visits to a state in a row.
func (c *absorbingChain) visitsInARow(state int32) float64 { return 1 / max(1-c.loop[state], 1e-12) }

// eliminate leads the moves into a state straight on to where they would go next.
func (c *absorbingChain) eliminate(state int32) {
	in := slices.DeleteFunc(c.in[state], func(s edge) bool { return c.eliminated[s.to] })
	for i, source := range in {
		out := c.out[source.to]
		at := slices.IndexFunc(out, func(s edge) bool { return s.to == state })
		in[i].mass, out[at] = out[at].mass, out[len(out)-1]
		c.out[source.to] = out[:len(out)-1]
		c.merge(source.to, c.out[state], in[i].mass*c.visitsInARow(state))
	}
	for _, move := range c.out[state] {
		c.inDegree[move.to]--
	}
	c.in[state], c.eliminated[state], c.order = in, true, append(c.order, state)
	c.moves -= len(in) + len(c.out[state])
}

// flux returns the mean visits to each state, given the particles that begin in each.
func (c *absorbingChain) flux(starts []float64) []float64 { return c.solve(c.in, c.out, starts) }

// value returns the mean sum of rewards from each state on.
func (c *absorbingChain) value(rewards []float64) []float64 { return c.solve(c.out, c.in, rewards) }

// Gauss–Seidel sweeps end when no state moves by more than this share, or after so many
// multiplications.
const (
	settled  = 1e-4
	mostWork = 1 << 26
)

// solve returns the x that is the source plus what each state pulls from the others. It
// overwrites the source.
func (c *absorbingChain) solve(pulls, pushes [][]edge, source []float64) []float64 {
	for _, state := range c.order {
		for _, s := range pushes[state] {
			source[s.to] += s.mass * source[state] * c.visitsInARow(state)
		}
	}
	x := make([]float64, len(source))
	update := func(state int32) (moved bool) {
		sum := source[state]
		for _, s := range pulls[state] {
			sum += s.mass * x[s.to]
		}
		sum *= c.visitsInARow(state)
		moved, x[state] = math.Abs(sum-x[state]) > settled*sum, sum
		return moved
	}
	var left []int32
	for state, eliminated := range c.eliminated {
		if !eliminated {
			left = append(left, int32(state))
		}
	}
	for moving, work := true, 0; moving && work < mostWork; work += c.moves + len(left) {
		moving = false
		for _, state := range left {
			moving = update(state) || moving
		}
		slices.Reverse(left)
	}
	for _, state := range slices.Backward(c.order) {
		update(state)
	}
	return x
}
