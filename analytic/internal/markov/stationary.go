package markov

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// ErrSeveralClasses is the error for a chain that has no single steady state.
var ErrSeveralClasses = errors.New("the chain settles by chance into one of several steady states")

// Stationary returns each state's share of the visits in the long run. Transient states have 0.
// The chain may be periodic.
//
// It watches the chain only while it is in a [cutSet], solves that censored chain, and then
// follows the visits to all other states.
func (g *Graph) Stationary(ctx context.Context) ([]float64, error) {
	classes := g.closedClasses()
	if len(classes) > 1 {
		return nil, ErrSeveralClasses
	}
	visits := make([]float64, g.States())
	if len(classes[0]) == 1 {
		visits[classes[0][0]] = 1
		return visits, nil
	}
	c, err := g.cheapestCensoring(classes[0])
	if err != nil {
		return nil, err
	}
	columns, err := c.transitions(ctx)
	if err != nil {
		return nil, err
	}
	departures, err := c.profile.solve(ctx, columns)
	if err != nil {
		return nil, err
	}

	// A departure is a visit that ends with a move to another state.
	floats.Scale(1/floats.Max(departures), departures)
	arrivals := make([]float64, g.States())
	for _, state := range slices.Concat(c.cut.states, c.cut.others) {
		departed := arrivals[state]
		if number := c.cut.number[state]; number >= 0 {
			departed = departures[number]
		}
		if departed < Underflow {
			continue
		}
		visits[state] = departed / g.leaving(state)
		for _, e := range g.from(state) {
			arrivals[e.to] += visits[state] * e.prob
		}
	}
	floats.Scale(1/floats.Sum(visits), visits)
	return visits, nil
}

// leaving returns the probability that a move from a state leads to another state.
func (g *Graph) leaving(state int32) (prob float64) {
	for _, e := range g.from(state) {
		if e.to != state {
			prob += e.prob
		}
	}
	return prob
}

// A censoring finds the probability that each cut state is the next one after each other. Every
// state gets a vector: the probabilities of reaching it from each cut state without passing another.
type censoring struct {
	graph   *Graph
	cut     cutSet
	spans   []span // of the vector of each state
	profile profile
	work    int64
}

// cheapestCensoring compares three cut sets: one from the model's junctions, one that is found
// without them, and the whole class, which suits a chain with a narrow band.
func (g *Graph) cheapestCensoring(class []int32) (best *censoring, err error) {
	const cheap = 100 // times the moves. Planning another cut set would cost more than it could save
	mostWork := int64(mostVectorWork)
	for i, given := range [][]int32{g.junctions, nil, class} {
		if i == 0 && given == nil {
			continue
		}
		c := &censoring{graph: g, cut: g.findCutSet(class, given)}
		if refusal := c.plan(mostWork); refusal != nil {
			err = cmp.Or(err, refusal)
		} else if best, mostWork = c, c.work; c.work < cheap*int64(g.Moves()) {
			break
		}
	}
	if best == nil {
		return nil, err
	}
	return best, nil
}

// plan finds the spans of all vectors. It refuses a cut set before the costly part of the work.
func (c *censoring) plan(mostWork int64) error {
	g := c.graph
	c.spans = make([]span, g.States())
	for _, state := range slices.Concat(c.cut.states, c.cut.others) {
		own := c.spans[state]
		if number := c.cut.number[state]; number >= 0 {
			own = span{number, number + 1}
		}
		for _, e := range g.from(state) {
			if e.to != state {
				c.spans[e.to] = c.spans[e.to].union(own)
				c.work += own.length()
			}
		}
	}
	for _, state := range c.cut.states {
		c.profile = append(c.profile, c.spans[state])
	}
	if c.work += c.profile.fillIn(mostWork - c.work); c.work > mostWork {
		return errVectorWork
	}
	if c.mostHeld() > mostEntries {
		return errEntries
	}
	return nil
}

// mostHeld returns the most entries that the vectors have at one time.
func (c *censoring) mostHeld() (most int64) {
	const poolWaste = 2
	var held int64
	for _, column := range c.profile {
		held += column.length()
	}
	exists := make([]bool, c.graph.States())
	for _, state := range slices.Concat(c.cut.states, c.cut.others) {
		for _, e := range c.graph.from(state) {
			if c.cut.number[e.to] < 0 && !exists[e.to] {
				exists[e.to], held = true, held+poolWaste*c.spans[e.to].length()
			}
		}
		most = max(most, held)
		if exists[state] && c.cut.number[state] < 0 {
			held -= poolWaste * c.spans[state].length()
		}
	}
	return most
}

// transitions returns the columns of the censored chain.
func (c *censoring) transitions(ctx context.Context) ([]vector, error) {
	g := c.graph
	columns := make([]vector, len(c.profile))
	for j, column := range c.profile {
		columns[j] = vector{column.low, make([]float64, column.length())}
	}
	var free pool
	values := make([][]float64, g.States())
	passOn := func(state int32, own vector) {
		leaving := g.leaving(state)
		for _, e := range g.from(state) {
			switch number := c.cut.number[e.to]; {
			case e.to == state || len(own.values) == 0:
			case number >= 0:
				columns[number].addScaled(e.prob/leaving, own)
			default:
				if values[e.to] == nil {
					values[e.to] = free.take(c.spans[e.to].length())
				}
				vector{c.spans[e.to].low, values[e.to]}.addScaled(e.prob/leaving, own)
			}
		}
	}
	one := []float64{1}
	for number, state := range c.cut.states {
		passOn(state, vector{int32(number), one})
	}
	for i, state := range c.cut.others {
		if i%checkEvery == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if values[state] != nil {
			passOn(state, vector{c.spans[state].low, values[state]}.trimmed())
			free.giveBack(values[state])
			values[state] = nil
		}
	}
	return columns, nil
}
