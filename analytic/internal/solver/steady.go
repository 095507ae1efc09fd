package solver

import (
	"context"
	"errors"
	"math"

	"github.com/shortq/shortq/analytic/internal/markov"
	"github.com/shortq/shortq/analytic/internal/rules"
)

var (
	errCutOff = errors.New("its queue grows past the highest cut-off")
	errRare   = errors.New("it delivers too rarely for the range of the solver's numbers")
)

// A steadyState is a chain with its stationary law. Its other numbers are for each delivered unit.
type steadyState struct {
	chain  *rules.Chain
	visits []float64

	delivered float64 // for each move of the chain
	lost      float64
	cutOff    float64 // the units that the chain drops and the link would not
	omitted   float64 // the probability of all else that the chain leaves out
}

// findSteadyState raises a formulation's cut-off until it acts on only a negligible share of the units.
func findSteadyState(ctx context.Context, f rules.Formulation, negligible float64) (*steadyState, error) {
	previousCutOff, previousShare := int64(0), 1.0
	for cutOff := f.First; ; {
		s, err := steadyStateAt(ctx, f, cutOff)
		switch {
		case err != nil:
			return nil, err
		case s.cutOff <= negligible && s.omitted <= negligible:
			return s, nil
		case s.cutOff <= negligible:
			return nil, errRare
		case cutOff == f.Last:
			return nil, errCutOff
		}

		// The share falls about geometrically, so its last two values predict the cut-off that is needed.
		const leastGrowth, mostGrowth, margin = 1.25, 6, 1.08
		growth := 3.0
		if fall := math.Log(previousShare / s.cutOff); previousCutOff > 0 && fall > 0 {
			needed := float64(cutOff) + float64(cutOff-previousCutOff)*math.Log(s.cutOff/negligible)/fall
			if growth = max(leastGrowth, margin*needed/float64(cutOff)); growth > 2*mostGrowth {
				growth = mostGrowth
			}
		}
		next := min(f.Last, int64(math.Ceil(growth*float64(cutOff))))
		if float64(f.Last) < leastGrowth*float64(next) {
			next = f.Last
		}
		previousCutOff, previousShare, cutOff = cutOff, s.cutOff, next
	}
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
	s := &steadyState{chain: chain, visits: visits, delivered: max(markov.Underflow, chain.Delivered(visits))}
	perDelivery := func(r markov.Reward) float64 { return chain.Graph.Earned(r, visits) / s.delivered }
	// Each state may have lost some visits to underflow.
	const underflow = markov.Underflow * markov.MostMoves * 1e3
	s.lost, s.cutOff, s.omitted = perDelivery(rules.Lost), perDelivery(rules.CutOff), perDelivery(rules.Omitted)+underflow/s.delivered
	return s, nil
}
