package rules

import (
	"context"

	"github.com/shortq/shortq/analytic/internal/chain"
	"github.com/shortq/shortq/analytic/internal/markov"
)

// A state is the link at the start of a step. Q is what a chain keeps of the queue.
type state[Q comparable] struct {
	queue   Q
	sender  sender
	age     int32  // of the held unit, in steps. It is 0 in a chain that keeps no ages
	phase   int32  // see traffic
	large   uint32 // see sizes.go
	channel int16
	stage   stage
}

// A stage says what happens next in a state. Only the first two take time.
type stage int16

const (
	idle    stage = iota // the link is empty
	holding              // an attempt begins
	sizing               // the held unit is a new bulk, whose size is still to be drawn
	// ownStage is the first stage that each chain defines for itself.
	ownStage
)

// A builder adds the moves of one chain. It has the rules that do not depend on the queue.
type builder[Q comparable] struct {
	*model
	*markov.Explorer[state[Q]]
	// dated says that states have ages. A unit is then dropped if its age is above cutOff, which is
	// at most the age that the deadline allows.
	dated  bool
	cutOff int64
}

func newBuilder[Q comparable](m model) builder[Q] {
	return builder[Q]{model: m.forOneChain(), Explorer: markov.NewExplorer[state[Q]]()}
}

func newDatedBuilder[Q comparable](m model, cutOff int64) builder[Q] {
	b := newBuilder[Q](m)
	b.dated, b.cutOff = true, cutOff
	return b
}

// build explores the chain of a link that starts empty. moves takes the stage holding, and the
// chain's own stages.
func (b builder[Q]) build(ctx context.Context, moves func(state[Q])) (*markov.Graph, error) {
	b.Number(state[Q]{stage: idle})
	return b.explore(ctx, moves)
}

func (b builder[Q]) explore(ctx context.Context, moves func(state[Q])) (*markov.Graph, error) {
	return b.Explore(ctx, func(s state[Q]) {
		switch s.stage {
		case idle:
			b.await(s)
		case sizing:
			b.Junction()
			b.drawSize(s)
		case holding:
			if b.traffic.periodic() && s.phase == 0 {
				b.Junction()
			}
			b.Earn(chain.Omitted, b.omitted)
			moves(s)
		default:
			moves(s)
		}
	})
}

// move adds a move once for each state that the channel may have at its end. The channel of to
// must be the one at its start.
func (b builder[Q]) move(to state[Q], m markov.Move) {
	prob := m.Prob
	for channel, reached := range b.channel.After(to.channel, m.Steps) {
		to.channel, m.Prob = int16(channel), prob*reached
		b.Add(to, m)
	}
}

// later returns a state with the phase and the age that it has some steps later.
func (b builder[Q]) later(s state[Q], steps int64) state[Q] {
	if s.phase = b.traffic.phaseAfter(s.phase, steps); b.dated {
		s.age += int32(steps)
	}
	return s
}

// holdingNew returns a state in which the sender has just taken a unit of some age.
func (b builder[Q]) holdingNew(s state[Q], age int64) state[Q] {
	s.stage, s.age, s.sender = holding, 0, sender{}
	if b.dated {
		s.age = int32(age)
	}
	switch t := &b.traffic; {
	case t.periodic():
		s.sender.packets = int16(t.periodicSize(s.phase, age))
	case len(t.sizes.Probs) == 1:
		s.sender.packets = int16(t.sizes.Least)
	default:
		s.stage = sizing
	}
	return s
}

// emptied returns a state in which the link has no unit.
func emptied[Q comparable](s state[Q]) state[Q] {
	s.stage, s.age, s.sender = idle, 0, sender{}
	return s
}

// await adds the moves of an empty link. A unit starts in the step after it formed.
func (b builder[Q]) await(s state[Q]) {
	if t := &b.traffic; t.periodic() {
		steps := t.stepsUntil(s.phase, 1)
		b.move(b.holdingNew(b.later(s, steps), 1), markov.Move{Prob: 1, Steps: steps})
	} else {
		b.move(b.holdingNew(s, 1), markov.Move{Prob: t.p, Steps: 1, OffGrid: true})
		b.move(s, markov.Move{Prob: t.q, Steps: 1, OffGrid: true})
	}
}

func (b builder[Q]) drawSize(s state[Q]) {
	b.Earn(chain.Omitted, b.traffic.sizes.Omitted)
	s.stage = holding
	b.traffic.sizes.Each(unlimited, func(size int64, prob float64) {
		s.sender.packets = int16(size)
		b.Add(s, markov.Move{Prob: prob})
	})
}

// eachOutcome visits the ways in which the round that starts in a state can end. With each come the
// state a round later and the move to it. A move that delivers is marked, with the unit's age if it is known.
func (b builder[Q]) eachOutcome(s state[Q], visit func(o outcome, next state[Q], m markov.Move)) {
	next := b.later(s, b.round)
	for _, o := range b.arq.outcomes(s.sender, s.channel) {
		if o.prob == 0 {
			continue
		}
		m := markov.Move{Prob: o.prob, Steps: b.round}
		if next.sender = o.next; o.delivers {
			m.Mark = max(1, int64(s.age))
		}
		visit(o, next, m)
	}
}

// keeps reports whether the sender makes another attempt after an outcome of some probability,
// given the unit's age by then. If not, it counts what became of the unit.
func (b builder[Q]) keeps(o outcome, age int32, prob float64) bool {
	switch {
	case !o.releases && (!b.dated || int64(age) <= b.cutOff):
		return true
	case !o.releases && b.cutOff < b.oldest:
		b.Earn(chain.CutOff, prob)
	case !o.delivered:
		b.Earn(chain.Lost, prob)
	}
	return false
}

// expire counts a mean number of waiting units that are too old to start.
func (b builder[Q]) expire(units float64) {
	if b.cutOff < b.oldest {
		b.Earn(chain.CutOff, units)
	} else {
		b.Earn(chain.Lost, units)
	}
}
