package sim

import (
	"math"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/guide"
)

// rules are a link as walkers need it: its limits, and the chance of each answer.
type rules struct {
	limits
	watches bool // see walker
	dice    dice // for the laws of feedback and of the channel; it is never thrown

	phaseSteps int64    // see regime
	clock      periodic // if its period is not 0
	gapRate    float64  // P(gap > j) = exp(−gapRate·j), otherwise
	// Arrivals are asked for in stretches of at most these many steps.
	idleStretch, busyStretch int64
	scarce                   bool // see ruler
	// refill is a time in which new units push all others out of the buffer, but for a
	// chance twelve digits below any tail that matters.
	refill int64

	// Some chances are kept, to save their logarithms.
	arrivalChances []guide.Pair // for the shortest stretches
	idleChance     guide.Pair
	roundForgets   float64
	moreChances    []guide.Pair // after 1, 2, … packets of a random bulk

	// A tree ends at an ordinary posture, unless it has had a mishap. See splitWorker.
	ordinary postures
	mishaps  mishaps
}

// newRules takes the smallest tail that matters.
func newRules(l link.Link, p pace, floor float64) *rules {
	r := &rules{limits: limitsOf(l), dice: *newDice(l), phaseSteps: phaseStepsOf(l)}
	r.watches = r.places > 0
	r.roundForgets = r.dice.forgotten(l.Round())
	if l.Period > 0 {
		gap := int64(math.Ceil(p.gap))
		r.clock, r.idleStretch, r.busyStretch, r.refill = periodicOf(l), gap, gap, int64(r.places)*gap
		return r
	}

	// An arrival's place in its stretch is left to chance. Within a mean gap, none is rare.
	r.idleStretch = int64(max(1, p.gap))
	r.busyStretch = min(r.idleStretch, max(r.roundSteps, int64(p.stride()/2)))
	r.refill = int64(min(horizon, math.Ceil(p.gap*meanToBeSure(float64(max(1, r.places)), 1e-12*floor))))
	r.scarce = p.gap > 256*p.round && p.stride() < p.round
	r.gapRate = inputsOf(l).gapRate
	for steps := range min(r.busyStretch, 1024) + 1 {
		r.arrivalChances = append(r.arrivalChances, r.anyArrival(steps))
	}
	r.idleChance = r.anyArrival(r.idleStretch)
	if l.Mode == link.Sync {
		r.moreChances = moreChances(l.Blocklength, l.ArrivalProb)
	}
	return r
}

// meanToBeSure returns a mean at which a binomial count falls short of some number with
// no more than a given chance, by Chernoff's bound.
func meanToBeSure(count, risk float64) float64 {
	mean := count
	for mean-count-count*math.Log(mean/count) < -math.Log(risk) {
		mean = math.Ceil(mean * 1.0625)
	}
	return mean
}

// moreChances returns P(size > k | size ≥ k) for a binomial size, from k = 1 up. Going
// backwards takes no differences, so the smallest chances keep their digits.
func moreChances(trials int, prob float64) []guide.Pair {
	chances := make([]guide.Pair, trials)
	chances[trials-1] = sure(false)
	for k := trials - 1; k > 0; k-- {
		ratio, stops := prob/(1-prob)*float64(trials-k)/float64(k+1), chances[k].No
		chances[k-1] = guide.Pair{No: stops / (stops + ratio), Yes: ratio / (stops + ratio)}
	}
	return chances
}

func chanceOf(yes float64) guide.Pair { return guide.Pair{No: 1 - yes, Yes: yes} }

func sure(yes bool) guide.Pair {
	if yes {
		return chanceOf(1)
	}
	return chanceOf(0)
}

// chance returns that of each answer to a walker's question.
func (k *walk) chance(w *walker) guide.Pair {
	switch w.question {
	case arrives:
		return k.arrivalChance(w.known, k.stretch(w))
	case opens, changes:
		return chanceOf(k.changeProb(w.bad, w.step-w.sensed))
	case hasMore:
		if k.moreChances != nil {
			return k.moreChances[w.sent]
		}
		return sure(k.clock.bulks && w.sent+1 < k.clock.size(w.arrival))
	case fails:
		return chanceOf(k.errorProb(w))
	case mishears:
		if w.decoded {
			return chanceOf(k.dice.falseNACK)
		}
		return chanceOf(k.dice.falseACK)
	case isWatched, ended:
	}
	return guide.Pair{No: 1, Yes: 1}
}

func (r *rules) errorProb(w *walker) float64 {
	if w.bad {
		return r.badErrorProb
	}
	return r.errorProbs[min(w.attempts, int64(len(r.errorProbs)-1))]
}

// changeProb returns the chance that the channel is in its other state some steps later.
func (r *rules) changeProb(bad bool, steps int64) float64 {
	if !r.dice.bursty || steps == 0 {
		return 0
	}
	forgotten := r.roundForgets
	if steps != r.roundSteps {
		forgotten = r.dice.forgotten(steps * r.dice.stepCUs)
	}
	if bad {
		return min(1, r.dice.bad.otherShare*forgotten)
	}
	return min(1, r.dice.good.otherShare*forgotten)
}

func (r *rules) anyArrival(steps int64) guide.Pair {
	exponent := -r.gapRate * float64(steps)
	return guide.Pair{No: math.Exp(exponent), Yes: -math.Expm1(exponent)}
}

// arrivalChance is that of a unit in some steps after a given one.
func (r *rules) arrivalChance(after, steps int64) guide.Pair {
	switch {
	case r.clock.period > 0:
		return sure(r.clock.after(after) <= after+steps)
	case steps < int64(len(r.arrivalChances)):
		return r.arrivalChances[steps]
	case steps == r.idleStretch:
		return r.idleChance
	}
	return r.anyArrival(steps)
}

// arrivalWithin draws the first such unit, given that there is one.
func (r *rules) arrivalWithin(after, steps int64, luck *stream) int64 {
	switch {
	case r.clock.period > 0:
		return r.clock.after(after)
	case steps == 1:
		return after + 1
	}
	share := luck.fraction() * r.arrivalChance(after, steps).Yes
	return after + min(steps, 1+int64(-math.Log1p(-share)/r.gapRate))
}

// expectedUnits returns the mean number that arrive after one step, up to another.
func (r *rules) expectedUnits(from, to int64) float64 {
	if r.clock.period > 0 {
		return float64(r.clock.count(from, to))
	}
	return float64(to-from) * r.arrivalChances[1].Yes
}
