package rules

import (
	"context"

	"github.com/shortq/shortq/analytic/internal/chain"
	"github.com/shortq/shortq/analytic/internal/markov"
)

// preemption is the chain of the policy preempt. It keeps the age of the held unit, and no queue.
type preemption struct{ builder[noQueue] }

// In these stages a Bernoulli unit is known to form in the current round, but its step is still to be
// drawn. All states share them, so that the many steps of a round make many moves only here.
const (
	cutShort     = ownStage + iota // before the attempt's last step
	afterAttempt                   // in that step or later
)

func buildPreemption(ctx context.Context, m model, cutOff int64) (*roundChain, error) {
	b := preemption{newDatedBuilder[noQueue](m, cutOff)}
	graph, err := b.build(ctx, b.moves)
	return &roundChain{graph: graph, model: m}, err
}

func (b preemption) moves(s state[noQueue]) {
	switch {
	case s.stage == cutShort:
		b.drawStep(s, 0, b.attempt-1)
	case s.stage == afterAttempt:
		b.drawStep(s, b.attempt-1, b.round)
	case b.traffic.periodic():
		b.periodicRound(s)
	default:
		b.bernoulliRound(s)
	}
}

func (b preemption) periodicRound(s state[noQueue]) {
	steps := b.traffic.stepsUntil(s.phase, 1)
	newUnit := b.holdingNew(b.later(s, steps), 1)
	if steps < b.attempt {
		b.preempt(s.sender.hasDelivered(), 1)
		b.move(newUnit, markov.Move{Prob: 1, Steps: steps})
		return
	}
	b.eachOutcome(s, func(o outcome, next state[noQueue], m markov.Move) {
		if steps <= b.round {
			b.preempt(o.delivered, o.prob)
			next, m.Steps = newUnit, steps
		} else if !b.keeps(o, next.age, o.prob) {
			next = emptied(next)
		}
		b.move(next, m)
	})
}

func (b preemption) bernoulliRound(s state[noQueue]) {
	completes, cut := b.traffic.noneIn(b.attempt - 1)
	undisturbed, disturbed := b.traffic.noneIn(b.round - b.attempt + 1)

	b.preempt(s.sender.hasDelivered(), cut)
	b.Add(state[noQueue]{stage: cutShort, channel: s.channel}, markov.Move{Prob: cut})
	b.eachOutcome(s, func(o outcome, next state[noQueue], m markov.Move) {
		prob := completes * o.prob
		b.preempt(o.delivered, prob*disturbed)
		b.Add(state[noQueue]{stage: afterAttempt, channel: s.channel}, markov.Move{Prob: prob * disturbed, Mark: m.Mark})

		if m.Prob = prob * undisturbed; !b.keeps(o, next.age, m.Prob) {
			next = emptied(next)
		}
		b.move(next, m)
	})
}

func (b preemption) preempt(delivered bool, prob float64) {
	if !delivered {
		b.Earn(chain.Lost, prob)
	}
}

// drawStep adds a move for each step of a round in which the first new unit may form, given
// that it forms after the first steps and within the last ones.
func (b preemption) drawStep(s state[noQueue], first, last int64) {
	_, some := b.traffic.noneIn(last - first)
	for step := first; step < last && !b.Full(); step++ {
		none, _ := b.traffic.noneIn(step - first)
		if none < b.rare {
			b.Earn(chain.Omitted, none)
			return
		}
		b.move(b.holdingNew(s, 1), markov.Move{Prob: none * b.traffic.p / some, Steps: step + 1, OffGrid: true})
	}
}
