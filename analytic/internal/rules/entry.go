package rules

import (
	"context"
	"maps"
	"slices"

	"github.com/shortq/shortq/analytic/internal/markov"
	"github.com/shortq/shortq/link"
)

// A foundState is a state of the counted chain, with its share of the visits.
type foundState struct {
	state[int32]
	visits float64
}

// emptyLink is the key of tagged.found for the states in which the link is idle.
const emptyLink = -1

// enter returns the ways in which a tagged unit can arrive. A unit that forms in a round may do so in
// any of its steps, with any number of others before and after it. None of that depends on the
// queue that it finds, so the queue is drawn afterwards, once for all those steps.
func (b *tagged) enter(ctx context.Context, states []state[int32], visits []float64) (starts []markov.Start, err error) {
	b.found, b.entries = map[int32][]foundState{}, map[state[position]]float64{}
	visitsOf := map[int32]float64{} // by phase
	for i, s := range states {
		switch {
		case visits[i] == 0 || int64(s.queue) > b.room:
		case s.stage == holding:
			b.found[s.phase] = append(b.found[s.phase], foundState{s, visits[i]})
			visitsOf[s.phase] += visits[i]
		case s.stage == idle:
			b.found[emptyLink] = append(b.found[emptyLink], foundState{s, visits[i]})
		}
	}
	starts = append(starts, markov.Start{State: b.Number(state[position]{stage: waking}), Time: b.round + 1, Mass: 1})

	t := &b.traffic
	mostAfter := b.mostThatMatter(position{ahead: 1})
	const mostTerms = 10 * markov.MostStarts // of the laws of the other units
	terms := 0
	add := func(phase int32, step int64, prob float64) {
		before, after := t.units(phase, step), t.units(t.phaseAfter(phase, step+1), b.round-step-1)
		b.leftOut += prob * (before.Omitted + after.Omitted) * visitsOf[phase] / b.delivered
		terms += len(before.Probs) + len(after.Probs)
		before.Each(b.room, func(ahead int64, probBefore float64) {
			after.Each(mostAfter, func(behind int64, probAfter float64) {
				if mass := prob * probBefore * probAfter; !b.leavesOut(mass * visitsOf[phase]) {
					s := state[position]{stage: entering, phase: phase, queue: position{int32(ahead), int32(behind)}}
					starts = append(starts, markov.Start{State: b.Number(s), Time: b.round - step, Mass: mass})
					b.entries[s] += mass
				}
			})
		})
	}
	for _, phase := range slices.Sorted(maps.Keys(b.found)) {
		for unit := int64(0); phase != emptyLink && b.room > 0; unit++ {
			step, prob := unit, t.p
			if t.periodic() {
				step, prob = t.stepsUntil(phase, unit+1)-1, 1
			}
			if step >= b.round {
				break
			}
			if add(phase, step, prob); len(starts) > markov.MostStarts || terms > mostTerms {
				return nil, markov.ErrStarts
			}
			if ctx.Err() != nil {
				return nil, ctx.Err()
			}
		}
	}
	return starts, nil
}

// leavesOut reports a mass of units that is too small to follow, and then counts it.
func (b *tagged) leavesOut(units float64) bool {
	share := units / b.delivered
	if share >= b.rare {
		return false
	}
	b.leftOut += share
	return true
}

// drawFound adds a move for each state in which the tagged unit's round may have begun.
func (b *tagged) drawFound(entry state[position]) {
	rate := b.entries[entry]
	for _, found := range b.found[entry.phase] {
		waiting := int64(found.queue + entry.queue.ahead)
		if b.policy == link.Replace {
			waiting = min(waiting, b.room-1)
		}
		if waiting < b.room && !b.leavesOut(rate*found.visits) {
			s := state[position]{queue: position{ahead: int32(waiting) + 1}, sender: found.sender, phase: found.phase, large: found.large, channel: found.channel}
			upToTagged := entry.queue.ahead + 1
			b.Add(b.admit(b.notingSizes(s, found.queue, 0, upToTagged), upToTagged, int64(entry.queue.behind)), markov.Move{Prob: found.visits})
		}
	}
}

// drawEmpty adds the moves to the first attempt of a tagged unit that finds the link empty.
func (b *tagged) drawEmpty() {
	for _, found := range b.found[emptyLink] {
		steps, rate := int64(1), found.visits*b.traffic.p
		if b.traffic.periodic() {
			steps, rate = b.traffic.stepsUntil(found.phase, 1), found.visits
		}
		s := b.forgetting(b.holdingNew(b.later(state[position]{phase: found.phase}, steps), 1))
		for channel, prob := range b.channel.After(found.channel, steps) {
			s.channel = int16(channel)
			b.Add(s, markov.Move{Prob: rate * prob})
		}
	}
}
