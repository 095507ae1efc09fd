package campaign

import (
	"math"

	"github.com/shortq/shortq/internal/store"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
)

// estimate returns the packets that an unfinished part lacks, for the time left. It is
// +Inf where there is no basis for a number.
func (t *task) estimate(g *goal, part *store.Part) float64 {
	have := float64(part.Tally.Packets())
	if g.lacksAge(part) {
		return have * float64(part.Tally.Lacks(link.Age)) / float64(part.Tally.Chunks())
	}
	toBudget := math.Inf(1)
	if g.scenario.Packets > 0 {
		toBudget = float64(g.simulator.PacketsIn(g.budget)-g.simulator.PacketsIn(part.Next)) / float64(part.Shard.Stride())
	}
	if g.precision == 0 {
		return toBudget
	}
	// The budget is then only a limit, and may be far more than the precision takes.
	if toPrecision := t.toPrecision(g, part); !math.IsInf(toPrecision, 1) {
		return min(toBudget, toPrecision)
	}
	return math.Inf(1)
}

// toPrecision goes by the width of the intervals, and by the forecast from the exact values
// if there is one. With less than an eighth of the forecast it leans on that, and later it
// still keeps within eight times the forecast or twice the data.
func (t *task) toPrecision(g *goal, part *store.Part) float64 {
	const (
		trust = 8
		// widestBasis is the relative half-width from which on an interval has too few hits to say how it will narrow.
		widestBasis = 0.5
	)
	have, measured := float64(part.Tally.Packets()), math.Inf(1)
	// A few heavy weights set the widths of the rare engine, which then do not fall steadily.
	if g.scenario.Engine != sim.Rare && part.Tally.Samples() > 0 {
		if excess := g.excessWidth(part); t.prior > 0 || excess*g.precision < widestBasis {
			// A width falls as the root of the packets, and the next look is some way off.
			measured = have * max(excess*excess-1, 1.0/lookSpacing)
		}
	}
	switch {
	case t.prior == 0:
		return measured
	case have < t.prior/trust:
		return min(measured, t.prior-have)
	}
	return min(measured, max(trust*t.prior, have))
}
