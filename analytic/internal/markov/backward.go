package markov

import "slices"

// A backward pass finds, for j = 0, 1, 2, … and for all states at once, the probability that the
// chain first meets a given target after exactly j rounds. The targets are the hubs, and then the end
// of the passage. These probabilities do not depend on the step at which the mass started.
//
// Each target has a column of probabilities, and one more column is for not having met any target
// yet. A pass over the graph serves four columns at once, since its time goes to fetching states.
type backward struct {
	graph *Graph
	hubs  []int32
	round int

	// The states have places: the hubs first, and each other state after all that it can reach in no time.
	places []int32
	// The sum for place i has the terms up to ends[i]. passes[i] is its probability of a marked move.
	terms  []term
	ends   []int32
	passes []float64
	// Each plane has four columns. Its first half is for this round, and its second for the round before.
	planes [][][4]float64
}

type term struct {
	prob  float64
	index int32 // in a plane
}

func newBackward(g *Graph, hubs []int32) *backward {
	_, order := g.depths()
	slices.Reverse(order)
	order = slices.Concat(hubs, slices.DeleteFunc(order, func(s int32) bool { return slices.Contains(hubs, s) }))
	n := int32(len(order))
	b := &backward{
		graph: g, hubs: hubs, round: -1,
		places: make([]int32, n), terms: make([]term, 0, g.Moves()), ends: make([]int32, n), passes: make([]float64, n),
	}
	for place, state := range order {
		b.places[state] = int32(place)
	}
	for place := len(hubs); place < len(order); place++ {
		for _, e := range g.from(order[place]) {
			switch {
			case e.marked():
				b.passes[place] += e.prob
			case e.steps == 0:
				b.terms = append(b.terms, term{e.prob, b.places[e.to]})
			default:
				b.terms = append(b.terms, term{e.prob, n + b.places[e.to]})
			}
		}
		b.ends[place] = int32(len(b.terms))
	}
	for range (len(hubs) + 2 + 3) / 4 {
		b.planes = append(b.planes, make([][4]float64, 2*n))
	}
	running := b.running()
	for place := range n {
		running.plane[place][running.lane] = 1
	}
	return b
}

// roundWork returns the work of one round, in the units of mostWork.
func (b *backward) roundWork() int {
	const cachedStates = 30_000 // that fit a processor's cache
	if len(b.places) <= cachedStates {
		return len(b.planes) * (len(b.terms) + 2*len(b.places)) * 3 / 4
	}
	return 2 * len(b.planes) * (len(b.terms) + 3*len(b.places))
}

// A column is one probability for each state.
type column struct {
	plane  [][4]float64
	lane   int
	places []int32
}

func (c column) of(state int32) float64 { return c.plane[c.places[state]][c.lane] }

func (b *backward) meeting(target int) column {
	return column{b.planes[target/4], target % 4, b.places}
}
func (b *backward) running() column { return b.meeting(len(b.hubs) + 1) }

func (b *backward) nextRound() {
	b.round++
	n, end := len(b.places), len(b.hubs)
	for i, plane := range b.planes {
		copy(plane[n:], plane[:n])
		clear(plane[:len(b.hubs)])
		for hub := 4 * i; b.round == 0 && hub < min(4*i+4, len(b.hubs)); hub++ {
			plane[hub][hub%4] = 1
		}
		first := int32(0)
		for place := len(b.hubs); place < n; place++ {
			sum0, sum1, sum2, sum3 := addTerms(0, 0, 0, 0, b.terms[first:b.ends[place]], plane)
			first, plane[place] = b.ends[place], [4]float64{flushed(sum0), flushed(sum1), flushed(sum2), flushed(sum3)}
			if b.round == 0 && i == end/4 {
				plane[place][end%4] += b.passes[place]
			}
		}
	}
}

// addTerms adds to a sum for each column of a plane. Separate sums stay in registers, and an array would not.
func addTerms(sum0, sum1, sum2, sum3 float64, terms []term, plane [][4]float64) (_, _, _, _ float64) {
	for _, t := range terms {
		next := &plane[t.index]
		sum0, sum1, sum2, sum3 = sum0+t.prob*next[0], sum1+t.prob*next[1], sum2+t.prob*next[2], sum3+t.prob*next[3]
	}
	return sum0, sum1, sum2, sum3
}

func flushed(prob float64) float64 {
	if prob < Underflow {
		return 0
	}
	return prob
}
