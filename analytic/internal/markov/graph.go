package markov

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
	first     []int32 // state i has the edges first[i] to first[i+1]−1
	edges     []edge
	marks     []mark // in the order of their edges
	offGrid   []int32
	junctions []int32
	rewards   [][Rewards]float64 // the mean amounts for one visit of each state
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

// MeanSteps returns the total duration of the moves, given the visits to each state.
func (g *Graph) MeanSteps(visits []float64) (steps float64) {
	for state, v := range visits {
		for _, e := range g.from(int32(state)) {
			steps += v * e.prob * float64(e.duration())
		}
	}
	return steps
}

// CheckGrowth returns the error of a limit that a graph some times as large would exceed.
func (g *Graph) CheckGrowth(factor float64) error {
	switch {
	case factor*float64(g.States()) > MostStates:
		return ErrStates
	case factor*float64(g.Moves()) > MostMoves:
		return ErrMoves
	}
	return nil
}
