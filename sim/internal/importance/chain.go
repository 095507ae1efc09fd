package importance

// A Chain is the aggregated chain: the pilot run's record of how particles move between bins, and
// of what they score on the way. All its sums are by weight.
//
// It is learnt in iterations. An iteration is [Chain.BeginIteration], then some particles, and then [Chain.Solve],
// whose result steers the next iteration.
type Chain struct {
	goals      []Goal // for each curve
	bins       []bin  // the first two are the origin and the overflow
	binIndex   map[uint64]int32
	scores     []score
	scoreIndex map[Score]int32

	samples   float64 // the flux of all the scores of a curve, for the curve that has the least
	leastFlux float64 // below which nothing is explored
	quota     float64 // the visits that an iteration gives each bin, whatever its importance seems to be
}

// A Score is a level on one of several curves. The tail of a curve at some level is the flux of its
// scores from there up.
type Score struct {
	Curve int
	Level int64
}

type score struct {
	Score
	flux, value float64
}

type bin struct {
	key             uint64
	visits          float64
	iterationVisits float64 // in the current iteration
	exits           [2]exit // for no and for yes

	// These come from the last solution. The flux is per particle from the origin.
	flux, value float64
	bonus       float64 // the part of the value that the bin has for being on the frontier
}

// An exit is the record of one outcome of a bin's decision.
type exit struct {
	count, iterationCount int // of transitions: in all, and in the current iteration
	mass                  float64
	prob                  float64 // summed over the bin's visits
	importance            float64
	moves, scores         []edge // to bins, and to scores
}

// An edge is some mass that goes to a bin or to a score.
type edge struct {
	to   int32
	mass float64
}

func addMass(edges []edge, to int32, mass float64) []edge {
	for i := range edges {
		if edges[i].to == to {
			edges[i].mass += mass
			return edges
		}
	}
	return append(edges, edge{to, mass})
}

// A Transition is a particle on its way from one decision to the next.
type Transition struct {
	Weight float64
	Bin    int32 // of the last decision, or 0 for a particle that has just set out from the origin
	Yes    bool  // the outcome of that decision
}

const (
	// iterationParticles set out from the origin in an iteration, if the last solution is right.
	iterationParticles = 2048
	// explorers take each outcome in each iteration, however unlikely it is.
	explorers = 8
	// mostBins bounds the memory, at some hundreds of megabytes.
	mostBins = 1 << 18
	// The overflow stands for all the bins beyond those. It has no way out.
	origin, overflow = 0, 1
	// exploredShare of the lowest floor is the tail down to which the chain is explored.
	exploredShare = 1.0 / 256
)

// NewChain returns an empty chain, given the goal for each curve.
func NewChain(goals []Goal) *Chain {
	sure := bin{visits: 1, exits: [2]exit{{prob: 1}}}
	c := &Chain{goals: goals, bins: []bin{origin: sure, overflow: sure}, binIndex: map[uint64]int32{}, scoreIndex: map[Score]int32{}}
	c.setSamples(1)
	return c
}

func (c *Chain) setSamples(flux float64) {
	c.samples, c.leastFlux = flux, 1
	for _, goal := range c.goals {
		c.leastFlux = min(c.leastFlux, exploredShare*goal.Floor*flux)
	}
}

// Bins returns the number of bins.
func (c *Chain) Bins() int { return len(c.bins) }

// IsFull reports that there is no room for more bins.
func (c *Chain) IsFull() bool { return len(c.bins) == mostBins }

// BeginIteration starts an iteration of some decisions. Half of them go where the last solution sees value.
// The other half go to all bins alike, which finds what that solution has missed. All that has been
// recorded counts half from now on, since later particles are fairer samples.
func (c *Chain) BeginIteration(decisions float64) {
	c.quota = max(2*explorers, decisions/2/float64(max(len(c.bins), 256)))
	c.setImportances(decisions / 2 / iterationParticles)
	c.bins[origin].exits[0].iterationCount = 0
	for i := overflow + 1; i < len(c.bins); i++ {
		b := &c.bins[i]
		b.visits, b.iterationVisits = b.visits/2, 0
		for outcome := range b.exits {
			e := &b.exits[outcome]
			e.mass, e.prob, e.iterationCount = e.mass/2, e.prob/2, 0
			for _, edges := range [][]edge{e.moves, e.scores} {
				for j := range edges {
					edges[j].mass /= 2
				}
			}
		}
	}
}

func (c *Chain) exitOf(t Transition) *exit {
	switch {
	case t.Bin == overflow:
		return new(exit)
	case t.Yes:
		return &c.bins[t.Bin].exits[1]
	}
	return &c.bins[t.Bin].exits[0]
}

// AddScore records that a particle scores some amount during a transition.
func (c *Chain) AddScore(t Transition, s Score, amount float64) {
	to, known := c.scoreIndex[s]
	if !known {
		to = int32(len(c.scores))
		c.scoreIndex[s], c.scores = to, append(c.scores, score{Score: s})
	}
	e := c.exitOf(t)
	e.scores = addMass(e.scores, to, t.Weight*amount)
}

// End records a transition at whose end the particle ends too.
func (c *Chain) End(t Transition) {
	e := c.exitOf(t)
	e.count++
	e.iterationCount++
	e.mass += t.Weight
}

// Arrive records a transition to a decision in the bin with some key. It returns that bin's number,
// for the next transition, and the importance of each outcome.
func (c *Chain) Arrive(t Transition, key uint64, prob Pair) (int32, Pair) {
	c.End(t)
	to, known := c.binIndex[key]
	if !known && c.IsFull() {
		e := c.exitOf(t)
		e.moves = addMass(e.moves, overflow, t.Weight)
		return overflow, Pair{1 / t.Weight, 1 / t.Weight}
	}
	if !known {
		to = int32(len(c.bins))
		c.binIndex[key], c.bins = to, append(c.bins, bin{key: key})
	}
	e := c.exitOf(t)
	e.moves = addMass(e.moves, to, t.Weight)

	b := &c.bins[to]
	b.visits += t.Weight
	b.iterationVisits += t.Weight

	// Where far more weight comes than the last solution foresaw, its importances are too high.
	// Uncorrected, they would spend the iteration on the copies of a few particles.
	particles := float64(c.bins[origin].exits[0].iterationCount + iterationParticles/32)
	trust := min(1, (2*particles*b.flux+explorers*t.Weight)/b.iterationVisits)
	passing := iterationParticles * max(b.flux, c.leastFlux, (b.iterationVisits-explorers*t.Weight)/particles)
	even := min(c.quota/passing, explorers/t.Weight) // the importance that fills the bin's quota
	importance := func(e *exit, prob float64) float64 {
		e.prob += t.Weight * prob
		if e.count < fewestTransitions {
			return trust*e.importance + max(even, fewestTransitions/max(t.Weight*prob, fewestTransitions*c.leastFlux))
		}
		if e.iterationCount < explorers {
			return trust*e.importance + even*max(1, 0.25/prob)
		}
		return trust*e.importance + even
	}
	return to, Pair{importance(&b.exits[0], prob.No), importance(&b.exits[1], prob.Yes)}
}
