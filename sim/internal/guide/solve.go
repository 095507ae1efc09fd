package guide

import "math"

// Solve finds the flux through every cell and its value. curiosity is the part of the paths
// that goes to the frontier, beside those of the curves. It returns the questions on a typical path.
func (c *Chart) Solve(curiosity float64) (pathLength float64) {
	chain, starts := newChain(c.moves()), make([]float64, len(c.cells))
	starts[origin] = 1
	for i := range c.outcomes {
		c.outcomes[i].flux = 0
	}
	for i, flux := range chain.flux(starts) {
		c.cells[i].flux = flux
		c.cells[i].eachMark(func(to int32, amount float64) { c.outcomes[to].flux += flux * amount })
	}

	least := math.Inf(1)
	for curve, aim := range c.aims {
		least = min(least, c.appraise(curve, aim))
	}
	if least > 0 {
		c.setSamples(least)
	}
	c.appraiseFrontier(curiosity)
	rewards := make([]float64, len(c.cells))
	for i := range c.cells {
		rewards[i] = c.cells[i].novelty
		c.cells[i].eachMark(func(to int32, amount float64) { rewards[i] += amount * c.outcomes[to].value })
	}
	work := 0.0
	for i, value := range chain.value(rewards) {
		c.cells[i].value = value
		work += c.cells[i].flux * value
	}
	if work == 0 {
		return 0
	}
	return work / c.cells[origin].value
}

// perMass turns the mass of one of an exit's shares into its mean for a visit to the cell.
// An exit with few legs leaks a little, so that a loop whose way out has not been seen is
// no trap. More of a leak would add up over the thousands of moves on a long path.
func (c *cell) perMass(answer int) float64 {
	e := &c.exits[answer]
	if e.mass == 0 {
		return 0
	}
	return e.chance / c.visits * (1 - math.Pow(float64(e.legs+1), -4)) / e.mass
}

// eachMark gives the mean amount of each outcome from a visit to the cell.
func (c *cell) eachMark(visit func(to int32, amount float64)) {
	for answer := range c.exits {
		scale := c.perMass(answer)
		for _, mark := range c.exits[answer].marks {
			visit(mark.to, scale*mark.mass)
		}
	}
}

// moves returns the probabilities of those out of each cell.
func (c *Chart) moves() [][]share {
	moves := make([][]share, len(c.cells))
	for from := range c.cells {
		here := &c.cells[from]
		for answer := range here.exits {
			scale := here.perMass(answer)
			for _, move := range here.exits[answer].moves {
				moves[from] = append(moves[from], share{move.to, scale * move.mass})
			}
		}
	}
	return moves
}

// allot turns values into worths that ask some questions for each walker from the origin.
func (c *Chart) allot(questions float64) {
	work := 0.0
	for i := origin + 1; i < len(c.cells); i++ {
		here := &c.cells[i]
		for answer := range here.exits {
			e := &here.exits[answer]
			e.worth = c.prospects(here, e)
			work += here.flux * e.chance / here.visits * e.worth
		}
	}
	for i := origin + 1; i < len(c.cells) && work > 0; i++ {
		for answer := range c.cells[i].exits {
			c.cells[i].exits[answer].worth *= questions / work
		}
	}
}

// prospects returns the value of an answer. Even a walker with none must not grow so heavy
// that a surprise would swamp a sum.
func (c *Chart) prospects(here *cell, e *exit) float64 {
	least := c.cells[origin].value/64 + here.novelty
	if e.mass == 0 {
		return least + here.value
	}
	value := 0.0
	for _, mark := range e.marks {
		value += mark.mass * c.outcomes[mark.to].value
	}
	for _, move := range e.moves {
		value += move.mass * c.cells[move.to].value
	}
	return least + value/e.mass
}
