package rules

import (
	"context"

	"github.com/shortq/shortq/analytic/internal/markov"
)

// A roundChain is a [chain.Chain] whose moves last a round. Each marked move delivers one unit.
type roundChain struct {
	graph *markov.Graph
	model model

	// A chain that only counts its waiting units keeps its states and its limit, for the tagged unit.
	// In any other, the mark of a move is the delivered unit's age at the start of the attempt.
	counts []state[int32]
	room   int64
}

func (c *roundChain) Graph() *markov.Graph { return c.graph }

func (*roundChain) Reorders() bool { return false }

func (c *roundChain) Delivered(visits []float64) (units float64) {
	c.graph.EachMarked(func(from, _ int32, m markov.Move) { units += visits[from] * m.Prob })
	return units
}

func (c *roundChain) Delays(visits []float64, _ bool) map[int64]float64 {
	if c.counts != nil {
		return nil
	}
	delays := map[int64]float64{}
	c.graph.EachMarked(func(from, _ int32, m markov.Move) { delays[m.Mark+c.model.attempt-1] += visits[from] * m.Prob })
	return delays
}

func (c *roundChain) DelayPassage(ctx context.Context, visits []float64, _ bool) (p markov.Passage, omitted float64, err error) {
	return c.followTagged(ctx, visits, false)
}

func (c *roundChain) PeakAgePassage(ctx context.Context, visits []float64) (p markov.Passage, omitted float64, err error) {
	if c.counts != nil {
		return c.followTagged(ctx, visits, true)
	}
	// The passage starts after a delivery, with the clock at the delivered unit's age.
	p = markov.Passage{Graph: c.graph, Round: c.model.round, Shift: c.model.attempt - 1}
	c.graph.EachMarked(func(from, to int32, m markov.Move) {
		if visits[from] > 0 {
			p.Starts = append(p.Starts, markov.Start{State: to, Time: m.Mark + m.Steps, Mass: visits[from] * m.Prob})
		}
	})
	return p, 0, nil
}
