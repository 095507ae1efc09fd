package markov

import (
	"context"
	"hash/maphash"
)

// An Explorer collects the moves of a model whose states have the type S.
type Explorer[S comparable] struct {
	// States holds the states that were found so far, by their numbers.
	States []S
	index  index
	graph  Graph
	err    error
}

// NewExplorer returns an explorer that knows no state yet.
func NewExplorer[S comparable]() *Explorer[S] {
	return &Explorer[S]{index: newIndex(), graph: Graph{first: []int32{0}}}
}

// Number returns the number of a state. A new state gets the next number, and will be explored.
func (x *Explorer[S]) Number(s S) int32 {
	hash := uint32(maphash.Comparable(x.index.seed, s))
	place := x.index.find(hash, func(number int32) bool { return x.States[number] == s })
	if place.used() {
		return place.number()
	}
	number := int32(len(x.States))
	if x.States = append(x.States, s); number >= MostStates {
		x.err = ErrStates
	}
	x.index.put(place, hash, number)
	return number
}

// Add gives the state that is being explored a move. It ignores a move that cannot happen.
func (x *Explorer[S]) Add(to S, m Move) {
	g := &x.graph
	switch {
	case m.Prob == 0 || x.err != nil:
		return
	case len(g.edges) >= MostMoves:
		x.err = ErrMoves
		return
	case m.Steps >= markedBit:
		x.err = LimitError{markedBit, "steps in one move"}
		return
	}
	from, e := int32(g.States()), edge{prob: m.Prob, to: x.Number(to), steps: uint32(m.Steps)}
	if m.Mark > 0 {
		e.steps |= markedBit
		g.marks = append(g.marks, mark{from: from, edge: int32(len(g.edges)), value: m.Mark})
	}
	if n := len(g.offGrid); m.OffGrid && (n == 0 || g.offGrid[n-1] != from) {
		g.offGrid = append(g.offGrid, from)
	}
	g.edges = append(g.edges, e)
}

// Earn adds to the mean reward for a visit of the state that is being explored.
func (x *Explorer[S]) Earn(r Reward, amount float64) {
	x.graph.rewards[x.graph.States()][r] += amount
}

// Junction says that the state which is being explored is one of a few that most cycles pass. It only
// helps [Graph.Stationary] to order its work.
func (x *Explorer[S]) Junction() {
	x.graph.junctions = append(x.graph.junctions, int32(x.graph.States()))
}

// Full reports that the graph has passed a limit. A model with very many moves may then stop.
func (x *Explorer[S]) Full() bool { return x.err != nil }

// Explore returns the graph of all that can be reached from the states which have a number. It
// calls moves once for each state, and moves must then call Add for each way to leave it.
func (x *Explorer[S]) Explore(ctx context.Context, moves func(S)) (*Graph, error) {
	g := &x.graph
	for next := 0; next < len(x.States) && x.err == nil; next++ {
		if next%checkEvery == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		g.rewards = append(g.rewards, [Rewards]float64{})
		moves(x.States[next])
		g.first = append(g.first, int32(len(g.edges)))
	}
	x.index = index{}
	return new(*g), x.err
}
