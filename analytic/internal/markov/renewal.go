package markov

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A renewal follows mass step by step through a chain of a few nodes. Its first nodes are the
// hubs of a passage, the next is the passage's end, and the rest are any states between those.
type renewal struct {
	hubs  int
	order []int // of the nodes, such that moves of no duration lead forward
	moves [][]hop
}

// A hop is a move between two nodes.
type hop struct {
	to    int
	steps int
	prob  float64
}

// smallRenewal returns the chain of all states that can be reached from the hubs, if they are few.
// If not, complete is false: the chain then has only the hubs and the end, and addKernels must supply its
// moves. The chain is nil if mass from a hub can leave without passing.
func smallRenewal(g *Graph, hubs []int32) (r *renewal, complete bool) {
	const mostNodes, mostMovesBetween, end = 64, 256, -1
	states := append(slices.Clone(hubs), end)
	nodes := map[int32]int{}
	for node, state := range states {
		nodes[state] = node
	}
	r = &renewal{hubs: len(hubs)}
	movesBetween := 0
	for node := 0; node < len(states); node++ {
		if states[node] == end {
			continue
		}
		edges := g.from(states[node])
		if len(edges) == 0 {
			return nil, false
		}
		if node > len(hubs) {
			movesBetween += len(edges)
		}
		for _, e := range edges {
			if _, known := nodes[e.to]; !known && !e.marked() {
				nodes[e.to], states = len(states), append(states, e.to)
			}
		}
	}
	if complete = len(states) <= mostNodes && movesBetween <= mostMovesBetween; !complete {
		states = states[:len(hubs)+1]
	}

	r.moves = make([][]hop, len(states))
	depth, _ := g.depths()
	for node, state := range states {
		if state == end {
			continue
		}
		r.order = append(r.order, node)
		for _, e := range g.from(state) {
			if e.marked() {
				r.moves[node] = append(r.moves[node], hop{to: r.hubs, prob: e.prob})
			} else if complete {
				r.moves[node] = append(r.moves[node], hop{to: nodes[e.to], steps: int(e.steps), prob: e.prob})
			}
		}
	}
	slices.SortStableFunc(r.order, func(a, b int) int { return int(depth[states[a]] - depth[states[b]]) })
	return r, complete
}

// addKernels adds the hops from each hub that take one of its moves, and then the current number
// of rounds. It returns the probability of the hops that are still missing.
func (r *renewal) addKernels(b *backward, elapsed int64) (missing float64) {
	for node, hub := range b.hubs {
		for target := range r.hubs + 1 {
			probs := b.meeting(target)
			for _, e := range b.graph.from(hub) {
				if e.marked() || probs.of(e.to) == 0 {
					continue
				}
				h, moves := hop{to: target, steps: int(e.duration() + elapsed), prob: e.prob * probs.of(e.to)}, r.moves[node]
				if last := len(moves) - 1; last >= 0 && moves[last].to == h.to && moves[last].steps == h.steps {
					moves[last].prob += h.prob
				} else if len(moves) < MostMoves/mostHubs {
					r.moves[node] = append(moves, h)
				} else {
					return 1
				}
			}
		}
		for _, e := range b.graph.from(hub) {
			if !e.marked() {
				missing += e.prob * b.running().of(e.to)
			}
		}
	}
	return missing
}

// block is the number of steps for which a hop of at least that duration is made in one vector operation.
const block = 64

// solve returns the law of the time at which mass reaches the end, given the mass that enters each
// of the first nodes in each step.
func (r *renewal) solve(ctx context.Context, inflows [][]float64, shift int64, negligible float64) (*Law, error) {
	short, long := make([][]hop, len(r.moves)), make([][]hop, len(r.moves))
	longest, stepWork := 0, len(r.moves)
	for node, moves := range r.moves {
		for _, h := range moves {
			if longest = max(longest, h.steps); h.steps < block {
				short[node] = append(short[node], h)
			} else {
				long[node] = append(long[node], h)
			}
		}
		stepWork += len(short[node]) + len(long[node])/5
	}
	if longest*len(r.moves) > mostEntries/4 {
		return nil, errEntries
	}
	// due has the mass of each node from the start of the current segment of time on.
	segment := (longest/4/block + 4) * block
	due := make([][]float64, len(r.moves))
	for node := range due {
		due[node] = make([]float64, segment+longest+1)
	}

	var passed histogram
	test := decayTest{negligible: negligible / mostEntries}
	for now := 0; ctx.Err() == nil; {
		for node, inflow := range inflows {
			entering := inflow[min(now, len(inflow)):min(now+segment, len(inflow))]
			floats.Add(due[node][:len(entering)], entering)
		}
		for first := 0; first < segment; first += block {
			r.advance(due, short, long, first)
		}
		for step, mass := range due[r.hubs][:segment] {
			passed.add(int64(now+step), mass)
			test.ended += mass
		}
		var total float64
		for _, masses := range due {
			clear(masses[copy(masses, masses[segment:]):])
			total += floats.Sum(masses)
		}
		switch now += segment; {
		case now < len(inflows[0]):
		case total <= negligible:
			return newLaw(passed, nil, shift, total), nil
		case int64(now) > test.time+test.time/8+int64(longest):
			if far := test.compare(int64(now), inFlightOf(due), total, passed); far != nil {
				return newLaw(passed, far, shift, negligible), nil
			}
		}
		if now > mostTimes {
			return nil, errTimes
		}
		if now*stepWork > mostWork {
			return nil, errWork
		}
	}
	return nil, ctx.Err()
}

// advance makes all hops that start in one block of steps.
func (r *renewal) advance(due [][]float64, short, long [][]hop, first int) {
	for step := first; step < first+block; step++ {
		for _, node := range r.order {
			mass := due[node][step]
			if mass < Underflow {
				due[node][step] = 0
				continue
			}
			for _, h := range short[node] {
				due[h.to][step+h.steps] += mass * h.prob
			}
		}
	}
	for node, hops := range long {
		for _, h := range hops {
			floats.AddScaled(due[h.to][first+h.steps:][:block], h.prob, due[node][first:][:block])
		}
	}
}

func inFlightOf(due [][]float64) map[flight]float64 {
	inFlight := map[flight]float64{}
	for node, masses := range due {
		for ahead, mass := range masses {
			if mass > 0 {
				inFlight[flight{int32(node), int64(ahead)}] = mass
			}
		}
	}
	return inFlight
}
