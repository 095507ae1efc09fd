package solver

import (
	"context"
	"errors"
	"math"
	"weak"

	"github.com/shortq/shortq/analytic/internal/markov"
	"github.com/shortq/shortq/analytic/internal/rules"
)

var (
	errCutOff = errors.New("the queue grows too long for the Markov chain")
	errRare   = errors.New("in the steady state the link delivers never, or too rarely for the range of floating-point numbers")
)

// A steadyState is a chain with its stationary law. Its other numbers are for each delivered unit.
type steadyState struct {
	chain  *rules.Chain
	visits []float64
	cutOff int64

	delivered float64 // for each move of the chain
	lost      float64
	cutShare  float64 // the units that the chain drops and the link would not
	omitted   float64 // the probability of all else that the chain leaves out
}

// findSteadyState raises a formulation's cut-off until it acts on only a negligible share of the units.
func findSteadyState(ctx context.Context, f rules.Formulation, negligible float64) (*steadyState, error) {
	var previous *steadyState
	for cutOff := f.First; ; {
		s, err := steadyStateAt(ctx, f, cutOff)
		switch {
		case err != nil:
			return nil, err
		case s.cutShare <= negligible && s.omitted <= negligible:
			return s, nil
		case s.cutShare <= negligible:
			return nil, errRare
		case cutOff == f.Last:
			return nil, errCutOff
		}
		if cutOff, err = nextCutOff(f, previous, s, negligible); err != nil {
			return nil, err
		}
		if previous = (&steadyState{cutOff: s.cutOff, cutShare: s.cutShare}); s.cutOff < f.Plateau && cutOff >= f.Plateau {
			previous = nil // the share falls at another rate from there on
		}
	}
}

// nextCutOff returns the cut-off to try after one that was too low. The share of units that are cut off
// falls about geometrically, so its last two values predict the cut-off that is needed. If that is
// far out of reach, the error says so before any more work is done.
func nextCutOff(f rules.Formulation, previous, s *steadyState, negligible float64) (int64, error) {
	const leastGrowth, firstGrowth, mostGrowth, margin = 1.25, 3, 12, 1.08
	const smallChain = 50 // times smaller than the limits
	highest := float64(f.Last)
	if s.cutOff < f.Plateau {
		highest = float64(f.Plateau)
	}
	current := float64(s.cutOff)
	next := firstGrowth * current
	// While the cut-off drops most units, their share says little about what is needed.
	if previous != nil && (previous.cutShare < 1 || s.cutShare > 0.9*previous.cutShare && s.cutShare < 1e100) {
		fall := max(0, math.Log(previous.cutShare/s.cutShare))
		needed := current + float64(s.cutOff-previous.cutOff)*math.Log(s.cutShare/negligible)/fall
		// A small chain is cheap to try again, and its prediction may be poor.
		if graph := s.chain.Graph; graph.CheckGrowth(smallChain) != nil {
			if s.cutOff >= f.Plateau && needed > 2*highest {
				return 0, errCutOff
			}
			if err := graph.CheckGrowth(min(needed, highest) / current); err != nil {
				return 0, err
			}
		}
		if next = max(leastGrowth*current, margin*needed); next > mostGrowth*current {
			next = mostGrowth / 2 * current
		}
	}
	if leastGrowth*next > highest {
		next = highest
	}
	return int64(math.Ceil(next)), nil
}

func steadyStateAt(ctx context.Context, f rules.Formulation, cutOff int64) (*steadyState, error) {
	chain, err := f.Build(ctx, cutOff)
	if err != nil {
		return nil, err
	}
	visits, err := chain.Graph.Stationary(ctx)
	if err != nil {
		return nil, err
	}
	s := &steadyState{chain: chain, visits: visits, cutOff: cutOff, delivered: max(markov.Underflow, chain.Delivered(visits))}
	perDelivery := func(r markov.Reward) float64 { return chain.Graph.Earned(r, visits) / s.delivered }
	// Each state may have lost some visits to underflow.
	const underflow = markov.Underflow * markov.MostMoves * 1e3
	s.lost, s.cutShare, s.omitted = perDelivery(rules.Lost), perDelivery(rules.CutOff), perDelivery(rules.Omitted)+underflow/s.delivered
	return s, nil
}

// A keptState is a formulation's steady state between its uses for the delay and for the peak age. The
// second use may never come, so the garbage collector may take the state. It is then found again,
// at the cut-off that is known by now.
type keptState struct {
	cutOff attempt[int64]
	state  weak.Pointer[steadyState]
}

func (k *keptState) get(ctx context.Context, f rules.Formulation, negligible float64) (s *steadyState, err error) {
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
