package solver

import (
	"context"
	"math"

	"github.com/shortq/shortq/analytic/internal/chain"
	"github.com/shortq/shortq/analytic/internal/markov"
)

// A trial is a cut-off, with the units that it drops for each delivered one.
type trial struct {
	cutOff int64
	cut    float64
}

// findSteadyState raises a formulation's cut-off until it drops only a negligible share of the units.
func findSteadyState(ctx context.Context, f chain.Formulation, negligible float64) (*steadyState, error) {
	var previous trial
	for cutOff := f.First; ; {
		s, err := steadyStateAt(ctx, f, cutOff)
		switch {
		case err != nil:
			return nil, err
		case s.cut <= negligible && s.omitted <= negligible:
			return s, nil
		case s.cut <= negligible:
			return nil, errRare
		case cutOff == f.Last:
			return nil, errCutOff
		}
		current := trial{cutOff, s.cut}
		if cutOff, err = nextCutOff(f, s.chain.Graph(), previous, current, negligible); err != nil {
			return nil, err
		}
		previous = current
		if current.cutOff < f.Plateau && cutOff >= f.Plateau {
			previous = trial{} // the dropped units fall at another rate from there on
		}
	}
}

// neededCutOff predicts the cut-off that is high enough, since the dropped units fall about
// geometrically. It returns +Inf if they have not fallen, and 0 if two trials say too little.
func neededCutOff(previous, current trial, negligible float64) float64 {
	deliversNothing := current.cut > 1e100
	// A cut-off that drops more units than are delivered may only be too short for one service.
	stillSettling := previous.cut >= 1 && current.cut <= 0.9*previous.cut
	if previous.cutOff == 0 || deliversNothing || stillSettling {
		return 0
	}
	fall := max(0, math.Log(previous.cut/current.cut))
	return float64(current.cutOff) + float64(current.cutOff-previous.cutOff)*math.Log(current.cut/negligible)/fall
}

// nextCutOff returns the cut-off to try after the current one, which gave a graph. If the one that is
// needed is far out of reach, the error says so before any more work is done.
func nextCutOff(f chain.Formulation, graph *markov.Graph, previous, current trial, negligible float64) (int64, error) {
	const (
		leastGrowth, blindGrowth, mostGrowth = 1.25, 3, 12
		margin                               = 1.08
		smallGraph                           = 50 // times smaller than the limits. It is cheap to try again, and its prediction may be poor
	)
	highest := float64(f.Last)
	if current.cutOff < f.Plateau {
		highest = float64(f.Plateau)
	}
	cutOff := float64(current.cutOff)
	needed := neededCutOff(previous, current, negligible)
	if graph.CheckGrowth(smallGraph) != nil {
		if current.cutOff >= f.Plateau && needed > 2*highest {
			return 0, errCutOff
		}
		if err := graph.CheckGrowth(min(needed, highest) / cutOff); err != nil {
			return 0, err
		}
	}

	next := max(leastGrowth*cutOff, margin*needed)
	switch {
	case needed == 0:
		next = blindGrowth * cutOff
	case next > mostGrowth*cutOff:
		next = mostGrowth / 2 * cutOff
	}
	if leastGrowth*next > highest {
		next = highest
	}
	return int64(math.Ceil(next)), nil
}
