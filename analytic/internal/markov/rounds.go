package markov

import (
	"context"
	"math"
	"slices"
)

// mostHubs limits the hubs of a passage that is solved by rounds. Each adds a pass over the graph.
const mostHubs = 8

// hubs returns the states that have a move which is off the grid of rounds, such as an idle
// link's wait for an arrival. few is false if there are too many.
func (p Passage) hubs() (hubs []int32, few bool) {
	hubs = slices.Clone(p.Graph.offGrid)
	offGrid := func(e edge) bool { return !e.marked() && e.steps != 0 && e.duration() != p.Round }
	for state := int32(0); int(state) < p.Graph.States() && len(hubs) <= mostHubs; state++ {
		if slices.ContainsFunc(p.Graph.from(state), offGrid) && !slices.Contains(hubs, state) {
			hubs = append(hubs, state)
		}
	}
	if len(hubs) > mostHubs {
		return nil, false
	}
	// A hub's many moves would each be combined with every number of rounds, unless they lead to hubs.
	const manyMoves = 16
	for _, hub := range hubs {
		for _, e := range p.Graph.from(hub) {
			if len(p.Graph.from(hub)) > manyMoves && len(hubs) < mostHubs && !slices.Contains(hubs, e.to) {
				hubs = append(hubs, e.to)
			}
		}
	}
	return hubs, true
}

// A backward pass finds, for j = 0, 1, 2, … and for all states at once, the probability that the
// chain first meets a given target after exactly j rounds. The targets are the hubs, and the end of
// the passage. These probabilities do not depend on the step at which the mass started.
type backward struct {
	graph *Graph
	hubs  []int32
	order []int32 // the states that are no hubs, each after all that it can reach in no time
	round int
	// Both have a column for each hub, one for the end, and one for not having met any target yet.
	now, before [][]float64
}

func newBackward(g *Graph, hubs []int32) *backward {
	_, order := g.depths()
	slices.Reverse(order)
	b := &backward{graph: g, hubs: hubs, round: -1, order: slices.DeleteFunc(order, func(s int32) bool { return slices.Contains(hubs, s) })}
	for range len(hubs) + 2 {
		b.now, b.before = append(b.now, make([]float64, g.States())), append(b.before, make([]float64, g.States()))
	}
	for state := range b.running() {
		b.running()[state] = 1
	}
	return b
}

func (b *backward) targets() [][]float64 { return b.now[:len(b.hubs)+1] }
func (b *backward) running() []float64   { return b.now[len(b.hubs)+1] }

func (b *backward) nextRound() {
	b.now, b.before = b.before, b.now
	b.round++
	for column, now := range b.now {
		atOnce := 0.0 // the value of a target that is met now
		if b.round == 0 {
			atOnce = 1
		}
		for i, hub := range b.hubs {
			if now[hub] = 0; i == column {
				now[hub] = atOnce
			}
		}
		if column != len(b.hubs) {
			atOnce = 0
		}
		before := b.before[column]
		for _, state := range b.order {
			var sum float64
			for _, e := range b.graph.from(state) {
				switch {
				case e.marked():
					sum += e.prob * atOnce
				case e.steps == 0:
					sum += e.prob * now[e.to]
				default:
					sum += e.prob * before[e.to]
				}
			}
			if now[state] = sum; sum < Underflow {
				now[state] = 0
			}
		}
	}
}

// solveByRounds finds when the starting mass first meets each target. A [renewal] then follows
// the mass that has met a hub.
func (p Passage) solveByRounds(ctx context.Context, hubs []int32) (*Law, error) {
	var latest int64
	for _, s := range p.Starts {
		latest = max(latest, s.Time)
	}
	b := newBackward(p.Graph, hubs)
	r, complete := smallRenewal(p.Graph, hubs)
	if r == nil {
		return nil, errWork
	}
	inflows := make([][]float64, len(hubs)+1)
	roundWork := (p.Graph.Moves() + p.Graph.States() + len(p.Starts)) * len(b.now)

	// The mass may pass a hub very many times, and each time the same share is left out.
	const mostPasses = 1e9
	running, fromHubs, leftBefore := 1.0, 1.0, 0.0
	for running > p.Negligible/2 || fromHubs > p.Negligible/mostPasses {
		b.nextRound()
		elapsed := int64(b.round) * p.Round
		// The mass falls about geometrically. If even half the rounds that this predicts are too many, stop now.
		rounds := int64(b.round)
		if b.round >= 64 && b.round&(b.round-1) == 0 {
			if left := max(running, fromHubs); left < leftBefore*0.9 || left < leftBefore && b.round >= 2048 {
				rounds += int64(min(mostTimes, float64(b.round)/4*math.Log(left/p.Negligible)/math.Log(leftBefore/left)))
			}
			leftBefore = max(running, fromHubs)
		}
		switch {
		case latest+rounds*p.Round > mostTimes:
			return nil, errTimes
		case rounds*int64(roundWork) > mostWork:
			return nil, errWork
		case ctx.Err() != nil:
			return nil, ctx.Err()
		}
		if running > p.Negligible/2 {
			running = p.addInflows(inflows, b, latest+elapsed+1)
		}
		if fromHubs = 0; !complete {
			fromHubs = r.addKernels(b, elapsed)
		}
	}
	law, err := r.solve(ctx, inflows, p.Shift, p.Negligible/2)
	if err == nil {
		law.Dropped += running + fromHubs*mostPasses/2
	}
	return law, err
}

// addInflows adds the starting mass that meets each target in the current round, by time. It returns
// the starting mass that has met none yet.
func (p Passage) addInflows(inflows [][]float64, b *backward, length int64) (running float64) {
	for target, probs := range b.targets() {
		inflows[target] = append(inflows[target], make([]float64, int(length)-len(inflows[target]))...)
		inflow := inflows[target][int64(b.round)*p.Round:]
		for _, s := range p.Starts {
			inflow[s.Time] += s.Mass * probs[s.State]
		}
	}
	stillRunning := b.running()
	for _, s := range p.Starts {
		running += s.Mass * stillRunning[s.State]
	}
	return running
}
