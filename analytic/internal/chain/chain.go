// Package chain has the terms that the solver shares with the packages that state a link as a Markov chain, which
// are rules and timed. It also has the laws of the channel and of Bernoulli traffic, which both of those need.
package chain

import (
	"context"

	"github.com/shortq/shortq/analytic/internal/markov"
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
