package markov

import "context"

// A Move is one way to leave a state.
type Move struct {
	Prob  float64
	Steps int64 // its duration. Moves of duration 0 must form no cycle
	// Mark, if it is above 0, makes this a marked move, and is a value that the model attaches to it.
	Mark int64
	// OffGrid says that a chain may repeat this move for long, one step at a time, as in an idle
	// period. It only helps [Passage.Solve] to choose its method.
	OffGrid bool
}

// A Reward is one of the quantities that a model counts in its states.
type Reward int

// Rewards is the number of different rewards.
const Rewards = 3

// A Graph has the states that can be reached, numbered in breadth-first order, and their moves.
type Graph struct {
	first   []int32 // state i has the edges first[i] to first[i+1]−1
	edges   []edge
	marks   []mark // in the order of their edges
	offGrid []int32
	rewards [][Rewards]float64 // the mean amounts for one visit of each state
}

type edge struct {
	prob  float64
	to    int32
	steps uint32 // the highest bit says that the edge is marked
}

const markedBit = 1 << 31

func (e edge) marked() bool    { return e.steps&markedBit != 0 }
func (e edge) duration() int64 { return int64(e.steps &^ markedBit) }

type mark struct {
	from, edge int32
	value      int64
}

// States returns the number of states.
func (g *Graph) States() int { return len(g.first) - 1 }

// Moves returns the number of moves.
func (g *Graph) Moves() int { return len(g.edges) }

func (g *Graph) from(state int32) []edge { return g.edges[g.first[state]:g.first[state+1]] }

// EachMove calls visit with every move's two states and probability.
func (g *Graph) EachMove(visit func(from, to int32, prob float64)) {
	for state := range int32(g.States()) {
		for _, e := range g.from(state) {
			visit(state, e.to, e.prob)
		}
	}
}

// EachMarked calls visit with every marked move and its two states.
func (g *Graph) EachMarked(visit func(from, to int32, m Move)) {
	for _, m := range g.marks {
		e := g.edges[m.edge]
		visit(m.from, e.to, Move{Prob: e.prob, Steps: e.duration(), Mark: m.value})
	}
}

// Earned returns the total of a reward, given the visits to each state.
func (g *Graph) Earned(r Reward, visits []float64) (total float64) {
	for state, v := range visits {
		total += v * g.rewards[state][r]
	}
	return total
}

// An Explorer collects the moves of a model whose states have the type S.
type Explorer[S comparable] struct {
	// States holds the states that were found so far, by their numbers.
	States  []S
	numbers map[S]int32
	graph   Graph
	err     error
}

// NewExplorer returns an explorer that knows no state yet.
func NewExplorer[S comparable]() *Explorer[S] {
	return &Explorer[S]{numbers: map[S]int32{}, graph: Graph{first: []int32{0}}}
}

// Number returns the number of a state. A new state gets the next number, and will be explored.
func (x *Explorer[S]) Number(s S) int32 {
	number, known := x.numbers[s]
	if !known {
		number = int32(len(x.States))
		x.numbers[s], x.States = number, append(x.States, s)
		if number >= MostStates {
			x.err = ErrStates
		}
	}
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
	x.numbers = nil
	return new(*g), x.err
}
