package rules

import (
	"context"

	"github.com/shortq/shortq/analytic/internal/chain"
	"github.com/shortq/shortq/analytic/internal/markov"
	"github.com/shortq/shortq/link"
)

// A backlog is a chain that keeps only the age of the held unit. That is enough if the units behind
// it do not depend on the past: in a buffer with no limit, every later unit waits. It is also enough
// for periodic traffic with the policy replace, whose buffer has the newest units.
type backlog struct{ builder[noQueue] }

type noQueue struct{}

// In the stage seeking, the sender is free and looks for the oldest Bernoulli unit. The state's age
// is that of the next step to look at. Looking at one step in each move keeps the moves few.
const seeking = ownStage

func buildBacklog(ctx context.Context, m model, cutOff int64) (*roundChain, error) {
	b := backlog{newDatedBuilder[noQueue](m, cutOff)}
	graph, err := b.build(ctx, b.moves)
	return &roundChain{graph: graph, model: m}, err
}

func (b backlog) moves(s state[noQueue]) {
	if s.stage == seeking {
		b.Add(b.holdingNew(s, int64(s.age)), markov.Move{Prob: b.traffic.p})
		b.Add(b.seekBelow(s), markov.Move{Prob: b.traffic.q})
		return
	}
	b.eachOutcome(s, func(o outcome, next state[noQueue], m markov.Move) {
		switch {
		case b.keeps(o, next.age, o.prob):
		case b.traffic.periodic():
			next = b.takePeriodic(next, o.prob)
		default:
			if tooOld := int64(next.age) - 1 - b.cutOff; tooOld > 0 {
				b.expire(o.prob * b.traffic.p * float64(tooOld))
				next.age -= int32(tooOld)
			}
			next = b.seekBelow(next)
		}
		b.move(next, m)
	})
}

// seekBelow returns the state that looks at the steps newer than the age of s.
func (b backlog) seekBelow(s state[noQueue]) state[noQueue] {
	if s.age == 1 {
		return emptied(s)
	}
	s.stage, s.age, s.sender = seeking, s.age-1, sender{}
	return s
}

// takePeriodic replaces the held unit by the oldest later one that was not pushed out and has not
// expired. It counts the others, with the probability of this move.
func (b backlog) takePeriodic(s state[noQueue], prob float64) state[noQueue] {
	t, since := &b.traffic, int64(s.age)-1 // the steps since the held unit formed
	phase := t.phaseAfter(s.phase, -since)
	later := t.periodicUnits(phase, since)

	var pushedOut int64
	if b.policy == link.Replace {
		pushedOut = max(0, later-b.places)
	}
	skipped := max(pushedOut, t.periodicUnits(phase, since-b.cutOff))
	b.Earn(chain.Lost, prob*float64(pushedOut))
	b.expire(prob * float64(skipped-pushedOut))
	if skipped == later {
		return emptied(s)
	}
	return b.holdingNew(s, int64(s.age)-t.stepsUntil(phase, skipped+1))
}
