package importance

import "math"

// The frontier is the bins that few particles have left. The chain knows no value beyond it. So a
// cause that is improbable at first, and then decays slowly, would be given up before it shows.
//
// The frontier therefore gets an exploration bonus. During the pilot run, the bonus pushes the
// frontier outwards. Afterwards it sends particles there, whose weights would reveal such a cause.

const (
	// fewestTransitions through each exit take a bin off the frontier, and admit it to a [Function].
	fewestTransitions = 4
	// notable is the multiple of the least flux from which a bin of the frontier gets a bonus.
	notable = 64
)

// unexploredFlux returns the flux through those of a bin's exits that have too few transitions.
func (b *bin) unexploredFlux() (flux float64) {
	for _, e := range b.exits {
		if e.count < fewestTransitions {
			flux += b.flux * e.prob / b.visits
		}
	}
	return flux
}

// Frontier returns the largest unexplored flux of any bin, as a share of the samples. The chain says
// nothing of smaller tails than that.
func (c *Chain) Frontier() float64 {
	flux := 0.0
	for i := overflow; i < len(c.bins); i++ {
		flux = max(flux, c.bins[i].unexploredFlux())
	}
	return flux / c.samples
}

// valueFrontier shares a weight among the bins of the frontier, with more for the likelier ones.
func (c *Chain) valueFrontier(weight float64) {
	total := 0.0
	for i := overflow + 1; i < len(c.bins); i++ {
		b := &c.bins[i]
		b.bonus = 0
		if flux := b.unexploredFlux(); flux > notable*c.leastFlux {
			paths := math.Sqrt(math.Sqrt(flux))
			b.bonus, total = paths/b.flux, total+paths
		}
	}
	for i := overflow + 1; i < len(c.bins) && total > 0; i++ {
		c.bins[i].bonus *= weight / total
	}
}
