package importance

// A Function is an importance function. It holds the importance of each outcome in each bin, in
// particles per unit of weight.
type Function struct {
	bins      map[uint64]entry
	leastFlux float64
}

// An entry has the two parts of a bin's importance.
type entry struct {
	valued Pair // in proportion to the value
	// even brings every bin as many visits, whatever its value seems to be. A bin holds many states,
	// and the pilot run may have met only those of no value.
	even Pair
}

const (
	evenShare = 1.0 / 6 // of the decisions
	// mostEvenCopies come of the even part at one outcome, since the flux of a bin may be underrated.
	mostEvenCopies = 4
)

// Function returns the last solution, scaled so that each particle from the origin leads to some
// decisions on average. It leaves out the bins of the frontier.
func (c *Chain) Function(decisions float64) Function {
	c.setImportances(decisions * (1 - evenShare))
	even, work := make([][2]float64, len(c.bins)), 0.0
	for i := overflow + 1; i < len(c.bins); i++ {
		b := &c.bins[i]
		for outcome, e := range b.exits {
			for _, move := range e.moves {
				even[i][outcome] += move.mass / e.mass / max(c.bins[move.to].flux, notable*c.leastFlux)
			}
			work += b.flux * e.prob / b.visits * even[i][outcome]
		}
	}
	f, scale := Function{bins: make(map[uint64]entry, len(c.bins)), leastFlux: c.leastFlux}, decisions*evenShare/max(work, 1)
	for i := overflow + 1; i < len(c.bins); i++ {
		if no, yes := &c.bins[i].exits[0], &c.bins[i].exits[1]; min(no.count, yes.count) >= fewestTransitions {
			f.bins[c.bins[i].key] = entry{Pair{no.importance, yes.importance}, Pair{scale * even[i][0], scale * even[i][1]}}
		}
	}
	return f
}

// At returns the importance of each outcome for a particle in the bin with some key.
//
// In a bin that the function does not know, the particle follows the true probabilities. But no
// outcome that could matter is left to be rarer than one in sixteen.
func (f *Function) At(key uint64, weight float64, prob Pair) Pair {
	mass := Pair{weight * prob.No, weight * prob.Yes}
	if e, known := f.bins[key]; known {
		return Pair{e.valued.No + min(e.even.No, mostEvenCopies/mass.No), e.valued.Yes + min(e.even.Yes, mostEvenCopies/mass.Yes)}
	}
	least := notable * f.leastFlux
	return Pair{max(1/weight, 1/max(16*mass.No, least)), max(1/weight, 1/max(16*mass.Yes, least))}
}
