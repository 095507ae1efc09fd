package markov

import (
	"maps"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// mostCoreNodes limits a core, whose matrix is dense.
const mostCoreNodes = 320

// A core is all that the mass in flight can still reach, as a chain whose moves each last one tick.
// A tick is the greatest common divisor of the durations. A node is a state, with the ticks that are
// left until the mass reaches it.
type core struct {
	graph *Graph
	tick  int64
	nodes []flight // ahead counts ticks
	index map[flight]int
}

// coreOf returns the core for some parcels in flight, or nil if it is too large.
func coreOf(g *Graph, inFlight map[flight]float64) *core {
	const mostStates = 16 * mostCoreNodes
	var states []int32
	longest := map[int32]int64{} // the longest time for which mass may be on its way to each state
	reach := func(state int32, ahead int64) {
		if _, known := longest[state]; !known {
			longest[state], states = -1, append(states, state)
		}
		longest[state] = max(longest[state], ahead)
	}
	for f := range inFlight {
		reach(f.state, f.ahead)
	}
	c := &core{graph: g, index: map[flight]int{}}
	for i := 0; i < len(states) && len(states) <= mostStates; i++ {
		for _, e := range g.from(states[i]) {
			if !e.marked() {
				reach(e.to, e.duration()-1)
				c.tick = gcd(c.tick, e.duration())
			}
		}
	}
	if c.tick == 0 || len(states) > mostStates {
		return nil
	}
	for _, state := range slices.Sorted(maps.Keys(longest)) {
		for ticks := int64(0); ticks*c.tick <= longest[state]; ticks++ {
			if len(c.nodes) == mostCoreNodes {
				return nil
			}
			c.index[flight{state, ticks}], c.nodes = len(c.nodes), append(c.nodes, flight{state, ticks})
		}
	}
	return c
}

// transitions returns the probabilities of one tick from each node: of each next node, of passing,
// and of passing or leaving the chain otherwise.
func (c *core) transitions() (next *mat.Dense, passes, ends []float64) {
	n := len(c.nodes)
	rows := map[int32][]float64{} // for mass that has reached a state; passing and ending come last
	var rowOf func(int32) []float64
	rowOf = func(state int32) []float64 {
		if rows[state] != nil {
			return rows[state]
		}
		row := make([]float64, n+2)
		if len(c.graph.from(state)) == 0 {
			row[n+1] = 1
		}
		for _, e := range c.graph.from(state) {
			switch {
			case e.marked():
				row[n], row[n+1] = row[n]+e.prob, row[n+1]+e.prob
			case e.steps == 0:
				floats.AddScaled(row, e.prob, rowOf(e.to))
			default:
				row[c.index[flight{e.to, e.duration()/c.tick - 1}]] += e.prob
			}
		}
		rows[state] = row
		return row
	}
	next, passes, ends = mat.NewDense(n, n, nil), make([]float64, n), make([]float64, n)
	for i, node := range c.nodes {
		if node.ahead > 0 {
			next.Set(i, c.index[flight{node.state, node.ahead - 1}], 1)
			continue
		}
		row := rowOf(node.state)
		next.SetRow(i, row[:n])
		passes[i], ends[i] = row[n], row[n+1]
	}
	return next, passes, ends
}
