package importance

import "math"

// Solve finds the flux and the value of every bin. exploration is the weight of the frontier among
// the goals: each curve has a weight of up to 2.75. It returns the decisions on a typical path.
func (c *Chain) Solve(exploration float64) (pathLength float64) {
	system, starts := newAbsorbingChain(c.moveProbs()), make([]float64, len(c.bins))
	starts[origin] = 1
	for i := range c.scores {
		c.scores[i].flux = 0
	}
	for i, flux := range system.flux(starts) {
		c.bins[i].flux = flux
		c.bins[i].eachScore(func(to int32, amount float64) { c.scores[to].flux += flux * amount })
	}

	least := math.Inf(1)
	for curve, goal := range c.goals {
		least = min(least, c.valueScores(curve, goal))
	}
	if least > 0 {
		c.setSamples(least)
	}
	c.valueFrontier(exploration)
	rewards := make([]float64, len(c.bins))
	for i := range c.bins {
		rewards[i] = c.bins[i].bonus
		c.bins[i].eachScore(func(to int32, amount float64) { rewards[i] += amount * c.scores[to].value })
	}
	work := 0.0
	for i, value := range system.value(rewards) {
		c.bins[i].value = value
		work += c.bins[i].flux * value
	}
	if work == 0 {
		return 0
	}
	return work / c.bins[origin].value
}

// perVisit returns the factor that turns the mass of one of an exit's edges into its mean for one
// visit to the bin.
//
// An exit with few transitions leaks a little mass, so that a loop whose way out has not been seen
// still ends. A larger leak would add up over the thousands of moves on a long path.
func (b *bin) perVisit(outcome int) float64 {
	e := &b.exits[outcome]
	if e.mass == 0 {
		return 0
	}
	return e.prob / b.visits * (1 - math.Pow(float64(e.count+1), -4)) / e.mass
}

// eachScore gives the mean amount of each score from one visit to the bin.
func (b *bin) eachScore(visit func(to int32, amount float64)) {
	for outcome := range b.exits {
		scale := b.perVisit(outcome)
		for _, s := range b.exits[outcome].scores {
			visit(s.to, scale*s.mass)
		}
	}
}

// moveProbs returns the probabilities of the moves out of each bin.
func (c *Chain) moveProbs() [][]edge {
	moves := make([][]edge, len(c.bins))
	for from := range c.bins {
		b := &c.bins[from]
		for outcome := range b.exits {
			scale := b.perVisit(outcome)
			for _, move := range b.exits[outcome].moves {
				moves[from] = append(moves[from], edge{move.to, scale * move.mass})
			}
		}
	}
	return moves
}

// setImportances scales the values of all exits, so that each particle from the origin leads to some
// decisions on average.
func (c *Chain) setImportances(decisions float64) {
	work := 0.0
	for i := origin + 1; i < len(c.bins); i++ {
		b := &c.bins[i]
		for outcome := range b.exits {
			e := &b.exits[outcome]
			e.importance = c.exitValue(b, e)
			work += b.flux * e.prob / b.visits * e.importance
		}
	}
	for i := origin + 1; i < len(c.bins) && work > 0; i++ {
		for outcome := range c.bins[i].exits {
			c.bins[i].exits[outcome].importance *= decisions / work
		}
	}
}

// exitValue returns the value of taking an exit. It is never 0: even a particle with nothing to gain
// must not grow so heavy that an unforeseen score would swamp a sum.
func (c *Chain) exitValue(b *bin, e *exit) float64 {
	least := c.bins[origin].value/64 + b.bonus
	if e.mass == 0 {
		return least + b.value
	}
	value := 0.0
	for _, s := range e.scores {
		value += s.mass * c.scores[s.to].value
	}
	for _, move := range e.moves {
		value += move.mass * c.bins[move.to].value
	}
	return least + value/e.mass
}
