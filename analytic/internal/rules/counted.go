package rules

import (
	"context"

	"github.com/shortq/shortq/analytic/internal/chain"
	"github.com/shortq/shortq/analytic/internal/markov"
)

// counted is the chain that keeps only the number of waiting units. That is enough if no deadline
// asks for their ages. The size of a random bulk is drawn when it starts.
type counted struct {
	builder[int32]
	room     int64       // the places in the buffer, or the cut-off if that is less
	arrivals chain.Count // of Bernoulli units in a round
}

// In the stage admitted, a round's units are already counted, and its outcome is still to be drawn.
// No place becomes free during a round, so the two do not depend on each other.
const admitted = ownStage

func buildCounted(ctx context.Context, m model, cutOff int64) (*roundChain, error) {
	b := counted{builder: newBuilder[int32](m), room: cutOff, arrivals: m.traffic.units(0, m.round)}
	graph, err := b.build(ctx, b.moves)
	return &roundChain{graph: graph, model: m, counts: b.States, room: cutOff}, err
}

func (b counted) moves(s state[int32]) {
	if s.stage == admitted {
		b.serve(s)
		return
	}
	arrivals := b.arrivals
	if b.traffic.periodic() {
		arrivals = b.traffic.units(s.phase, b.round)
	}
	// Under either policy, one unit is lost for each that finds no place.
	waiting, free := s.queue, b.room-int64(s.queue)
	if b.Earn(chain.Omitted, arrivals.Omitted); b.room < b.places {
		b.Earn(chain.CutOff, arrivals.MeanAbove(free))
	} else {
		b.Earn(chain.Lost, arrivals.MeanAbove(free))
	}
	s.stage = admitted
	arrivals.Each(free, func(units int64, prob float64) {
		if s.queue = waiting + int32(units); b.traffic.periodic() {
			b.serve(b.notingSizes(s, waiting, 0, int32(units))) // a state of its own would only double the states
		} else {
			b.Add(s, markov.Move{Prob: prob})
		}
	})
}

func (b counted) serve(s state[int32]) {
	s.stage = holding
	b.eachOutcome(s, func(o outcome, next state[int32], m markov.Move) {
		switch {
		case b.keeps(o, 0, o.prob):
		case next.queue == 0:
			next = emptied(next)
		default:
			next.queue--
			next = b.holdingOldest(next)
		}
		b.move(next, m)
	})
}
