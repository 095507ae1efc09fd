package markov

import (
	"context"
	"math"
	"slices"
)

// mostHubs limits the hubs of a passage that is solved by rounds. Each adds a pass over the graph.
const mostHubs = 8

// hubs returns the states that have a move which is off the grid of rounds, such as an idle
// link's wait for an arrival. few is false if there are too many, or if another move lasts
// neither a round nor no time.
func (p Passage) hubs() (hubs []int32, few bool) {
	hubs = slices.Clone(p.Graph.offGrid)
	if len(hubs) > mostHubs {
		return nil, false
	}
	offGrid := func(e edge) bool { return !e.marked() && e.steps != 0 && e.duration() != p.Round }
	for state := range int32(p.Graph.States()) {
		if slices.ContainsFunc(p.Graph.from(state), offGrid) && !slices.Contains(hubs, state) {
			return nil, false
		}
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
	starts, inflows := newStartTable(p.Starts, b), make([][]float64, len(hubs)+1)
	roundWork := b.roundWork() + len(p.Starts)*len(inflows)

	// The mass may pass a hub very many times, and each time the same share is left out.
	const mostPasses = 1e9
	running, fromHubs := 1.0, 1.0
	var forecast roundForecast
	for running > p.Negligible/2 || fromHubs > p.Negligible/mostPasses {
		b.nextRound()
		elapsed := int64(b.round) * p.Round
		rounds := forecast.leastRounds(b.round, max(running, fromHubs), p.Negligible)
		switch {
		case latest+rounds*p.Round > mostTimes:
			return nil, errTimes
		case rounds*int64(roundWork) > mostWork:
			return nil, errWork
		case ctx.Err() != nil:
			return nil, ctx.Err()
		}
		if running > p.Negligible/2 {
			for target, inflow := range inflows {
				inflows[target] = append(inflow, make([]float64, int(latest+elapsed+1)-len(inflow))...)
			}
			running = starts.addInflows(inflows, b, elapsed)
		}
		if fromHubs = 0; !complete {
			fromHubs = r.addKernels(b, elapsed)
		}
	}
	law, err := r.solve(ctx, inflows, p.Shift, p.Negligible/2)
	if err == nil {
		law.Dropped += running + fromHubs*mostPasses/2
		law.Work = float64(b.round*roundWork + forwardCost*len(law.list.times))
	}
	return law, err
}

// A roundForecast lets a pass that would take far too long end early.
type roundForecast struct {
	round int
	left  float64 // the mass that was left in that round
}

// leastRounds returns half the rounds that are still needed if the mass goes on falling as it has,
// plus those that are done. It looks only each time the rounds have doubled. It does not go by a
// slight fall at first, since a queue that is being worked off keeps its mass and then loses it at once.
func (f *roundForecast) leastRounds(round int, left, negligible float64) int64 {
	const firstLook, patience = 64, 2048
	earlier := *f
	if round < max(firstLook, 2*earlier.round) {
		return int64(round)
	}
	f.round, f.left = round, left
	if left <= negligible || left >= earlier.left || left > 0.9*earlier.left && round < patience {
		return int64(round)
	}
	fallPerRound := math.Log(earlier.left/left) / float64(round-earlier.round)
	return int64(round) + int64(min(mostTimes, math.Log(left/negligible)/fallPerRound/2))
}
