package solver

import (
	"context"
	"errors"
	"weak"

	"github.com/shortq/shortq/analytic/internal/chain"
	"github.com/shortq/shortq/analytic/internal/markov"
)

var (
	errCutOff = errors.New("the queue grows too long for the Markov chain")
	errRare   = errors.New("in the steady state the link delivers never, or too rarely for the solver to keep six digits")
)

// A steadyState is a chain with its stationary law. Its other numbers are for each delivered unit, and so can exceed 1.
type steadyState struct {
	chain  chain.Chain
	visits []float64
	cutOff int64

	delivered float64 // for each move of the chain
	lost      float64
	cut       float64 // the units that the chain drops and the link would not
	omitted   float64 // the probability of all else that the chain leaves out
}

func steadyStateAt(ctx context.Context, f chain.Formulation, cutOff int64) (*steadyState, error) {
	c, err := f.Build(ctx, cutOff)
	if err != nil {
		return nil, err
	}
	visits, err := c.Graph().Stationary(ctx)
	if err != nil {
		return nil, err
	}
	s := &steadyState{chain: c, visits: visits, cutOff: cutOff, delivered: max(markov.Underflow, c.Delivered(visits))}
	perDelivery := func(r markov.Reward) float64 { return c.Graph().Earned(r, visits) / s.delivered }
	// Each state may have lost some visits to underflow.
	const underflow = markov.Underflow * markov.MostMoves * 1e3
	s.lost, s.cut, s.omitted = perDelivery(chain.Lost), perDelivery(chain.CutOff), perDelivery(chain.Omitted)+underflow/s.delivered
	return s, nil
}

// deliveryRate returns the deliveries in a step.
func (s *steadyState) deliveryRate() float64 {
	return s.delivered / s.chain.Graph().MeanSteps(s.visits)
}

// workOf returns about what it takes to build a graph, in the units of [markov.Law].
func workOf(g *markov.Graph) float64 {
	const perGraph, perMove = 5e4, 1e3
	return perGraph + perMove*float64(g.Moves())
}

// A keptState is a formulation's steady state between its uses for the delay and for the peak age. The
// second use may never come, so the garbage collector may take the state. It is then found again,
// at the cut-off that is known by now.
type keptState struct {
	cutOff attempt[int64]
	state  weak.Pointer[steadyState]
}

func (k *keptState) get(ctx context.Context, f chain.Formulation, negligible float64) (s *steadyState, err error) {
	s = k.state.Value()
	cutOff, err := k.cutOff.once(ctx, func() (cutOff int64, err error) {
		if s, err = findSteadyState(ctx, f, negligible); err != nil {
			return 0, err
		}
		return s.cutOff, nil
	})
	if s == nil && err == nil {
		s, err = steadyStateAt(ctx, f, cutOff)
	}
	k.state = weak.Make(s)
	return s, err
}
