// Package chain has the terms that the solver shares with the packages that state a link as a Markov chain, which
// are rules, timed, saturated and joint. It also has what several of those need, such as the laws of the channel and of Bernoulli traffic.
package chain

import (
	"context"
	"slices"

	"github.com/shortq/shortq/analytic/internal/markov"
	"github.com/shortq/shortq/link"
)

// A Chain is a link as a Markov chain. Time is in steps.
//
// Its methods take the share of visits to each state, and return masses on the same scale: the
// units for each move of the chain. A delivery is fresh if its unit is newer than all delivered before.
type Chain interface {
	Graph() *markov.Graph
	// Delivered returns the mass of the units that are delivered.
	Delivered(visits []float64) float64
	// Reorders reports whether a delivery can be other than fresh.
	Reorders() bool
	// Delays returns the mass of the units that are delivered with each delay. It returns nil if the
	// chain keeps no ages. DelayPassage then applies.
	Delays(visits []float64, freshOnly bool) map[int64]float64
	// DelayPassage returns the passage whose time is the delay, and a bound on the probability that it leaves out.
	DelayPassage(ctx context.Context, visits []float64, freshOnly bool) (p markov.Passage, omitted float64, err error)
	// PeakAgePassage is DelayPassage for the peak age.
	PeakAgePassage(ctx context.Context, visits []float64) (p markov.Passage, omitted float64, err error)
}

// The rewards of a chain.
const (
	// Lost counts the units that the link never delivers.
	Lost markov.Reward = iota
	// CutOff counts the units that only the chain's cut-off drops.
	CutOff
	// Omitted is the probability of the outcomes that the chain leaves out as too rare.
	Omitted
)

// A Formulation is one way to state a link as a chain, for a range of cut-offs.
type Formulation struct {
	// First is a cut-off to begin with, and Last is the highest.
	First, Last int64
	// Plateau, if it is not 0, is where the link itself limits its queue: its buffer, its deadline, or the age
	// at which a unit is pushed out. On an overloaded link, any lower cut-off drops many units.
	Plateau int64
	// Build returns the chain for a cut-off.
	Build func(ctx context.Context, cutOff int64) (Chain, error)
}

// Weights returns the weight of each source of a link.
func Weights(l link.Link) []float64 {
	if weights := l.SourceWeights.Values(); weights != nil {
		return weights
	}
	return slices.Repeat([]float64{1}, max(1, l.Sources))
}

// HasEqualWeights reports whether all the sources of a link have the same weight.
func HasEqualWeights(l link.Link) bool { return len(slices.Compact(Weights(l))) == 1 }

// AfterMarks returns the passage of the peak age, for a graph whose marked moves begin with a fresh delivery. The
// mark is its delay, so the passage starts after it with the clock at the delivered unit's age.
func AfterMarks(g *markov.Graph, visits []float64, round int64) markov.Passage {
	p := markov.Passage{Graph: g, Round: round}
	g.EachMarked(func(from, to int32, m markov.Move) {
		if visits[from] > 0 {
			p.Starts = append(p.Starts, markov.Start{State: to, Time: m.Mark + m.Steps, Mass: visits[from] * m.Prob})
		}
	})
	return p
}
