package guide

// A Chart is the pilot's record of how walkers move between cells, and of what they score
// on the way. All its sums are by weight. It is drawn in rounds: [Chart.Begin], some
// walkers, and then [Chart.Solve], whose result steers the next round.
type Chart struct {
	aims     []Aim   // for each curve
	samples  float64 // the flux of the curve that has the least
	cells    []cell  // the first two are the origin and the overflow
	outcomes []outcome
	index    map[uint64]int32
	scored   map[Outcome]int32
	faintest float64 // the flux below which nothing is explored
	quota    float64 // the visits that a round gives each cell, whatever it seems to be worth
}

// An Outcome is something that a walker scores: a level on one of several curves. The
// tail of a curve at some level is the flux of its outcomes from there up.
type Outcome struct {
	Curve int
	Level int64
}

type outcome struct {
	Outcome
	flux, value float64
}

type cell struct {
	key    uint64
	visits float64
	lately float64 // those of this round
	exits  [2]exit // for no and for yes

	// From the last solution, per walker from the origin.
	flux, value float64
	novelty     float64 // the part of its value that it has for being on the frontier
}

// An exit is where one answer has led.
type exit struct {
	legs, lately int // in all, and in this round
	mass         float64
	chance       float64 // summed over the cell's visits
	worth        float64
	moves, marks []share // to cells, and to outcomes
}

type share struct {
	to   int32
	mass float64
}

func add(shares []share, to int32, mass float64) []share {
	for i := range shares {
		if shares[i].to == to {
			shares[i].mass += mass
			return shares
		}
	}
	return append(shares, share{to, mass})
}

// A Leg is a walker's way from one question to the next. The zero Cell is the origin.
type Leg struct {
	Weight float64
	Cell   int32
	Yes    bool
}

const (
	// roundWalkers set out from the origin in a round, if its chart is right.
	roundWalkers = 2048
	// scouts take each answer in each round, however unlikely it is.
	scouts = 8
	// mostCells bounds the memory, at some hundreds of megabytes.
	mostCells = 1 << 18
	// The overflow stands for all the cells beyond those. It has no way out.
	origin, overflow = 0, 1
	// faintShare of the lowest floor is the tail to which a chart is explored.
	faintShare = 1.0 / 256
)

// NewChart returns an empty chart, given the aim for each curve.
func NewChart(aims []Aim) *Chart {
	sure := cell{visits: 1, exits: [2]exit{{chance: 1}}}
	c := &Chart{aims: aims, cells: []cell{origin: sure, overflow: sure}, index: map[uint64]int32{}, scored: map[Outcome]int32{}}
	c.setSamples(1)
	return c
}

func (c *Chart) setSamples(flux float64) {
	c.samples, c.faintest = flux, 1
	for _, aim := range c.aims {
		c.faintest = min(c.faintest, faintShare*aim.Floor*flux)
	}
}

// Cells returns their number.
func (c *Chart) Cells() int { return len(c.cells) }

// IsFull reports that there is no room for more.
func (c *Chart) IsFull() bool { return len(c.cells) == mostCells }

// Begin starts a round of some questions. Half go where the last solution sees value, and
// half to all cells alike, which finds what that solution has missed. All that has been
// recorded counts half from now on, since later walkers are fairer samples.
func (c *Chart) Begin(questions float64) {
	c.quota = max(2*scouts, questions/2/float64(max(len(c.cells), 256)))
	c.allot(questions / 2 / roundWalkers)
	c.cells[origin].exits[0].lately = 0
	for i := overflow + 1; i < len(c.cells); i++ {
		here := &c.cells[i]
		here.visits, here.lately = here.visits/2, 0
		for answer := range here.exits {
			e := &here.exits[answer]
			e.mass, e.chance, e.lately = e.mass/2, e.chance/2, 0
			for _, shares := range [][]share{e.moves, e.marks} {
				for j := range shares {
					shares[j].mass /= 2
				}
			}
		}
	}
}

func (c *Chart) exitOf(l Leg) *exit {
	switch {
	case l.Cell == overflow:
		return new(exit)
	case l.Yes:
		return &c.cells[l.Cell].exits[1]
	}
	return &c.cells[l.Cell].exits[0]
}

// Score records an amount of an outcome on a leg.
func (c *Chart) Score(l Leg, o Outcome, amount float64) {
	to, known := c.scored[o]
	if !known {
		to = int32(len(c.outcomes))
		c.scored[o], c.outcomes = to, append(c.outcomes, outcome{Outcome: o})
	}
	e := c.exitOf(l)
	e.marks = add(e.marks, to, l.Weight*amount)
}

// End records the end of a leg.
func (c *Chart) End(l Leg) {
	e := c.exitOf(l)
	e.legs++
	e.lately++
	e.mass += l.Weight
}

// Arrive ends a leg at a question in some cell. It returns the cell's number for the
// next leg, and the worth of each answer.
func (c *Chart) Arrive(l Leg, key uint64, chance Pair) (int32, Pair) {
	c.End(l)
	to, known := c.index[key]
	if !known && c.IsFull() {
		e := c.exitOf(l)
		e.moves = add(e.moves, overflow, l.Weight)
		return overflow, Pair{1 / l.Weight, 1 / l.Weight}
	}
	if !known {
		to = int32(len(c.cells))
		c.index[key], c.cells = to, append(c.cells, cell{key: key})
	}
	e := c.exitOf(l)
	e.moves = add(e.moves, to, l.Weight)

	here := &c.cells[to]
	here.visits += l.Weight
	here.lately += l.Weight

	// Where far more weight comes than the last solution foresaw, its worths are too high.
	// Uncorrected, they would spend the round on the copies of a few walkers.
	walkers := float64(c.cells[origin].exits[0].lately + roundWalkers/32)
	trust := min(1, (2*walkers*here.flux+scouts*l.Weight)/here.lately)
	passing := roundWalkers * max(here.flux, c.faintest, (here.lately-scouts*l.Weight)/walkers)
	even := min(c.quota/passing, scouts/l.Weight)
	worth := func(e *exit, chance float64) float64 {
		e.chance += l.Weight * chance
		if e.legs < fewestLegs {
			return trust*e.worth + max(even, fewestLegs/max(l.Weight*chance, fewestLegs*c.faintest))
		}
		if e.lately < scouts {
			return trust*e.worth + even*max(1, 0.25/chance)
		}
		return trust*e.worth + even
	}
	return to, Pair{worth(&here.exits[0], chance.No), worth(&here.exits[1], chance.Yes)}
}
