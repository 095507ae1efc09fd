package guide

// A Guide holds the worth of each answer in each cell, in walkers per unit of weight.
type Guide struct {
	cells    map[uint64]advice
	faintest float64
}

type advice struct {
	valued Pair
	// even brings every cell as many visits, whatever it seems to be worth. A cell holds many
	// states, and the pilot may have met only those of no value.
	even Pair
}

const (
	evenShare = 1.0 / 6 // of the questions
	// mostEvenCopies come of an answer, since the flux of a cell may be underrated.
	mostEvenCopies = 4
)

// Guide returns the last solution, as worths that ask some questions for each walker from
// the origin. It leaves out the frontier.
func (c *Chart) Guide(questions float64) Guide {
	c.allot(questions * (1 - evenShare))
	even, work := make([][2]float64, len(c.cells)), 0.0
	for i := overflow + 1; i < len(c.cells); i++ {
		here := &c.cells[i]
		for answer, e := range here.exits {
			for _, move := range e.moves {
				even[i][answer] += move.mass / e.mass / max(c.cells[move.to].flux, notable*c.faintest)
			}
			work += here.flux * e.chance / here.visits * even[i][answer]
		}
	}
	g, scale := Guide{cells: make(map[uint64]advice, len(c.cells)), faintest: c.faintest}, questions*evenShare/max(work, 1)
	for i := overflow + 1; i < len(c.cells); i++ {
		if no, yes := &c.cells[i].exits[0], &c.cells[i].exits[1]; min(no.legs, yes.legs) >= fewestLegs {
			g.cells[c.cells[i].key] = advice{Pair{no.worth, yes.worth}, Pair{scale * even[i][0], scale * even[i][1]}}
		}
	}
	return g
}

// Worth returns that of a cell. In one that it does not know, chance takes its course, except
// that no answer which could matter is left to be rarer than one in sixteen.
func (g *Guide) Worth(cell uint64, weight float64, chance Pair) Pair {
	mass := Pair{weight * chance.No, weight * chance.Yes}
	if a, known := g.cells[cell]; known {
		return Pair{a.valued.No + min(a.even.No, mostEvenCopies/mass.No), a.valued.Yes + min(a.even.Yes, mostEvenCopies/mass.Yes)}
	}
	least := notable * g.faintest
	return Pair{max(1/weight, 1/max(16*mass.No, least)), max(1/weight, 1/max(16*mass.Yes, least))}
}
