package guide

import "math"

// A chart ends at cells that few walkers have left. Whatever lies beyond has no value in it, so
// a cause that is improbable at first, and then decays slowly, would be given up before it
// shows. The frontier therefore has a value of its own. In a pilot that pushes it outwards,
// and afterwards it sends walkers there, whose weights would give such a cause away.

const (
	// fewestLegs on each exit take a cell off the frontier, and admit it to a guide.
	fewestLegs = 4
	// notable is the multiple of the faintest flux from which the frontier is valued.
	notable = 64
)

// unknown returns the flux through those of a cell's exits that have too few legs.
func (c *cell) unknown() (flux float64) {
	for _, e := range c.exits {
		if e.legs < fewestLegs {
			flux += c.flux * e.chance / c.visits
		}
	}
	return flux
}

// Frontier returns the largest flux into the unknown, as a share of the samples. The chart says
// nothing of smaller tails than that.
func (c *Chart) Frontier() float64 {
	flux := 0.0
	for i := overflow; i < len(c.cells); i++ {
		flux = max(flux, c.cells[i].unknown())
	}
	return flux / c.samples
}

// appraiseFrontier shares a part of the paths among its cells, with more for the likelier.
func (c *Chart) appraiseFrontier(part float64) {
	total := 0.0
	for i := overflow + 1; i < len(c.cells); i++ {
		here := &c.cells[i]
		here.novelty = 0
		if flux := here.unknown(); flux > notable*c.faintest {
			paths := math.Sqrt(math.Sqrt(flux))
			here.novelty, total = paths/here.flux, total+paths
		}
	}
	for i := overflow + 1; i < len(c.cells) && total > 0; i++ {
		c.cells[i].novelty *= part / total
	}
}
