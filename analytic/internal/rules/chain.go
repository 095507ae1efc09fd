package rules

import (
	"context"

	"github.com/shortq/shortq/analytic/internal/markov"
)

// A Chain is a link as a Markov chain. Each marked move delivers one unit.
//
// Its methods take the share of visits to each state, and return masses on the same scale: the
// units for each move of the chain.
type Chain struct {
	Graph *markov.Graph
	model model

	// A chain that only counts its waiting units keeps its states and its limit, for the tagged unit.
	// In any other, the mark of a move is the delivered unit's age at the start of the attempt.
	counts []state[int32]
	room   int64
}

// Delivered returns the mass of the units that are delivered.
func (c *Chain) Delivered(visits []float64) (units float64) {
	c.Graph.EachMarked(func(from, _ int32, m markov.Move) { units += visits[from] * m.Prob })
	return units
}

// Delays returns the mass of the units that are delivered with each delay in steps. It returns
// nil if the chain keeps no ages. DelayPassage then applies.
func (c *Chain) Delays(visits []float64) map[int64]float64 {
	if c.counts != nil {
		return nil
	}
	delays := map[int64]float64{}
	c.Graph.EachMarked(func(from, _ int32, m markov.Move) { delays[m.Mark+c.model.attempt-1] += visits[from] * m.Prob })
	return delays
}

// DelayPassage returns the passage whose time is the delay in steps, and a bound on the
// probability that it leaves out.
func (c *Chain) DelayPassage(ctx context.Context, visits []float64) (p markov.Passage, omitted float64, err error) {
	return c.followTagged(ctx, visits, false)
}

// PeakAgePassage is DelayPassage for the peak age.
func (c *Chain) PeakAgePassage(ctx context.Context, visits []float64) (p markov.Passage, omitted float64, err error) {
	if c.counts != nil {
		return c.followTagged(ctx, visits, true)
	}
	// The passage starts after a delivery, with the clock at the delivered unit's age.
	p = markov.Passage{Graph: c.Graph, Round: c.model.round, Shift: c.model.attempt - 1}
	c.Graph.EachMarked(func(from, to int32, m markov.Move) {
		if visits[from] > 0 {
			p.Starts = append(p.Starts, markov.Start{State: to, Time: m.Mark + m.Steps, Mass: visits[from] * m.Prob})
		}
	})
	return p, 0, nil
}
