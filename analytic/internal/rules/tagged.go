package rules

import (
	"context"
	"math"

	"github.com/shortq/shortq/analytic/internal/chain"
	"github.com/shortq/shortq/analytic/internal/markov"
	"github.com/shortq/shortq/link"
)

// tagged is the chain that follows one unit through a counted queue. Its marked move is that
// unit's delivery or, for the peak age, the next delivery after it.
type tagged struct {
	builder[position]
	room     int64
	arrivals chain.Count
	toNext   bool // the passage ends at the next delivery
	// enough is a number of units behind the tagged one among which one is surely delivered. If so many
	// have arrived, later arrivals do not matter.
	enough int64
	// found has the states that the tagged unit may find, by their phase.
	found map[int32][]foundState
	// entries has the units that enter each state of the stage entering, for one visit of a found state.
	entries map[state[position]]float64

	delivered float64 // the mass of the delivered units
	leftOut   float64 // the units that are not followed, for each delivered one
}

// A position says where the tagged unit is.
type position struct {
	ahead  int32 // the units before it, with the held one. It is 0 while the tagged unit is held, and then gone
	behind int32 // the units that wait behind it, or plenty
}

const (
	gone   = -1 // the tagged unit is delivered
	plenty = -1 // see enough
)

const (
	// In the stage entering, the tagged unit is known to form in a round that starts with the state's
	// phase. The position has the other units of that round, before and after it. The state of
	// the link is still to be drawn.
	entering = admitted + 1 + iota
	// In the stage waking, the tagged unit is known to find the link empty.
	waking
	// In the stage lost, the tagged unit will never be delivered.
	lost
)

// followTagged returns the passage of a tagged unit, with the rates at which units enter it, and a
// bound on the probability that it leaves out.
func (c *roundChain) followTagged(ctx context.Context, visits []float64, toNext bool) (p markov.Passage, omitted float64, err error) {
	m := c.model
	b := tagged{builder: newBuilder[position](m), arrivals: m.traffic.units(0, m.round), toNext: toNext, delivered: c.Delivered(visits)}
	b.room, b.leftOut = c.roomInUse(visits, b.delivered)
	if toNext {
		b.enough = 1
		switch loss := m.arq.lossBound(m.channel.Bursty) * m.traffic.meanSize(); {
		case loss > 0.999:
			b.enough = unlimited
		case loss > 0:
			b.enough = int64(math.Ceil(math.Log(m.rare) / math.Log(loss)))
			b.leftOut += m.rare
		}
	}
	// The tagged unit's age at the start of its own round is above −round, and times must not be negative.
	p = markov.Passage{Round: m.round, Shift: m.attempt - 1 - m.round}
	if p.Starts, err = b.enter(ctx, c.counts, visits); err != nil {
		return p, 0, err
	}
	p.Graph, err = b.explore(ctx, b.moves)
	return p, b.leftOut, err
}

// roomInUse returns the places that are ever needed, but for a rare share of the delivered units. It
// also returns that share. A tagged unit has states for each pair of places, so fewer places save much.
func (c *roundChain) roomInUse(visits []float64, delivered float64) (room int64, omitted float64) {
	m := &c.model
	if m.traffic.periodic() { // whose cut-off is as low as can be
		return c.room, 0
	}
	// These are the units, for each delivered one, that form in a round which starts or ends with each length.
	units, scale := make([]float64, c.room+1), max(1, float64(m.round)*m.traffic.p)/delivered
	for i, s := range c.counts {
		units[s.queue] += visits[i] * scale
	}
	for room = c.room; room > 1 && omitted+units[room] <= m.rare; room-- {
		omitted += units[room]
	}
	return room, omitted
}

func (b *tagged) moves(s state[position]) {
	switch {
	case s.stage == lost:
	case s.stage == entering:
		b.drawFound(s)
	case s.stage == waking:
		b.drawEmpty()
	case s.stage == admitted || s.queue.behind == plenty:
		b.serve(s)
	case b.traffic.periodic():
		if s = b.admit(s, 0, b.traffic.periodicUnits(s.phase, b.round)); s.stage == lost {
			b.Add(s, markov.Move{Prob: 1})
		} else {
			b.serve(s)
		}
	default:
		b.arrivals.Each(b.mostThatMatter(s.queue), func(units int64, prob float64) {
			b.Add(b.admit(s, 0, units), markov.Move{Prob: prob})
		})
	}
}

// mayBePushedOut reports that the tagged unit waits in a buffer with the policy replace.
func (b *tagged) mayBePushedOut(p position) bool { return b.policy == link.Replace && p.ahead > 0 }

// mostThatMatter returns a number of new units beyond which more would change nothing.
func (b *tagged) mostThatMatter(p position) int64 {
	if b.mayBePushedOut(p) {
		return b.room - int64(p.behind)
	}
	return max(0, min(b.enough, b.room-int64(max(0, p.ahead)))-int64(p.behind))
}

// admit returns the state after some units have arrived behind the tagged one. They follow some
// earlier units of the same round.
func (b *tagged) admit(s state[position], earlier int32, units int64) state[position] {
	taken := int32(min(units, b.mostThatMatter(s.queue)))
	s = b.notingSizes(s, max(0, s.queue.ahead)+s.queue.behind, earlier, taken)
	p := &s.queue
	s.stage, p.behind = admitted, p.behind+taken
	if b.mayBePushedOut(*p) {
		if p.ahead = min(p.ahead, int32(b.room)-p.behind); p.ahead == 0 {
			return state[position]{stage: lost}
		}
	}
	return b.forgetting(s)
}

// forgetting returns a state without the arrivals, if they no longer matter.
func (b *tagged) forgetting(s state[position]) state[position] {
	if p := s.queue; p.behind == plenty || int64(p.behind) >= b.enough && !b.mayBePushedOut(p) {
		s.queue.behind, s.phase = plenty, 0
	}
	return s
}

func (b *tagged) serve(s state[position]) {
	s.stage = holding
	b.eachOutcome(s, func(o outcome, next state[position], m markov.Move) {
		p := &next.queue
		if o.delivers && (p.ahead == gone || p.ahead == 0 && !b.toNext) {
			b.Add(state[position]{stage: lost}, m) // a marked move ends the passage, wherever it leads
			return
		}
		if m.Mark = 0; o.delivers && p.ahead == 0 {
			p.ahead = gone
		}
		switch {
		case !o.releases:
		case p.ahead == 0:
			next = state[position]{stage: lost}
		case p.ahead > 0:
			p.ahead--
			next = b.holdingOldest(next)
		case p.behind == 0:
			next = emptied(next)
		case p.behind == plenty:
			next = b.holdingOldest(next)
		default:
			p.behind--
			next = b.holdingOldest(next)
		}
		b.move(b.forgetting(next), m)
	})
}
