package splitting

import (
	"math"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/importance"
	"github.com/shortq/shortq/sim/internal/model"
	"github.com/shortq/shortq/sim/internal/plan"
	"github.com/shortq/shortq/sim/internal/random"
)

// rules are a link as particles need it: its limits, and the probability of each outcome.
type rules struct {
	model.Limits
	model.Channel
	tags bool // units can wait in a limited buffer, so particles tag them

	stepCUs    int64
	phaseSteps int64
	isPeriodic bool
	periodic   model.Periodic
	gapRate    float64 // for Bernoulli arrivals: P(gap > j) = exp(−gapRate·j)
	// One decision on an arrival covers at most these many steps, with the sender idle or busy.
	idleInterval, busyInterval int64
	scarce                     bool // arrivals are hundreds of rounds apart, and services are short
	// refill is a time in which new units push all others out of the buffer, except with a
	// probability that is twelve digits below any tail that matters.
	refill int64

	// Some probabilities are kept, to save their exponentials.
	arrivalProbs       []importance.Pair // for the shortest intervals
	idleProb           importance.Pair
	roundDecorrelation float64
	moreProbs          []importance.Pair // of a further packet, after 1, 2, … packets of a random bulk

	// An excursion ends at a start in one of these states, unless a rare fault came just before.
	entrances entranceSet
	rare      rareFaults
}

// newRules takes the smallest tail that matters.
func newRules(l link.Link, d plan.Diffusion, floor float64) *rules {
	r := &rules{Limits: model.LimitsOf(l), Channel: model.ChannelOf(l), stepCUs: l.Step(), phaseSteps: model.PhaseSteps(l), isPeriodic: l.Period > 0}
	r.tags = r.Places > 0
	r.roundDecorrelation = r.Decorrelation(l.Round())
	if r.isPeriodic {
		gap := int64(math.Ceil(d.Gap))
		r.periodic, r.idleInterval, r.busyInterval, r.refill = model.PeriodicOf(l), gap, gap, int64(r.Places)*gap
		return r
	}

	// An arrival's place in its interval is drawn with no splitting. Within a mean gap, no place is rare.
	r.idleInterval = int64(max(1, d.Gap))
	r.busyInterval = min(r.idleInterval, max(r.RoundSteps, int64(d.TailScale()/2)))
	r.refill = int64(min(model.Horizon, math.Ceil(d.Gap*meanToBeSure(float64(max(1, r.Places)), 1e-12*floor))))
	r.scarce = d.Gap > 256*d.Round && d.TailScale() < d.Round
	r.gapRate = model.GapRate(l)
	for steps := range min(r.busyInterval, 1024) + 1 {
		r.arrivalProbs = append(r.arrivalProbs, r.anyArrival(steps))
	}
	r.idleProb = r.anyArrival(r.idleInterval)
	if l.Mode == link.Sync {
		r.moreProbs = moreProbs(l.Blocklength, l.ArrivalProb)
	}
	return r
}

// meanToBeSure returns a mean at which a binomial variable falls short of some count with no more
// than a given probability, by Chernoff's bound.
func meanToBeSure(count, risk float64) float64 {
	mean := count
	for mean-count-count*math.Log(mean/count) < -math.Log(risk) {
		mean = math.Ceil(mean * 1.0625)
	}
	return mean
}

// moreProbs returns P(size > k | size ≥ k) for a binomial size, from k = 1 up. Going backwards takes
// no differences, so the smallest probabilities keep their digits.
func moreProbs(trials int, prob float64) []importance.Pair {
	probs := make([]importance.Pair, trials)
	probs[trials-1] = sure(false)
	for k := trials - 1; k > 0; k-- {
		ratio, stops := prob/(1-prob)*float64(trials-k)/float64(k+1), probs[k].No
		probs[k-1] = importance.Pair{No: stops / (stops + ratio), Yes: ratio / (stops + ratio)}
	}
	return probs
}

func pairOf(yes float64) importance.Pair { return importance.Pair{No: 1 - yes, Yes: yes} }

func sure(yes bool) importance.Pair {
	if yes {
		return pairOf(1)
	}
	return pairOf(0)
}

// prob returns the probability of each outcome of a particle's decision.
func (m *process) prob(p *particle) importance.Pair {
	switch p.decision {
	case arrives:
		return m.arrivalProb(p.drawnUpTo, m.interval(p))
	case switchesAtStart, switchesLater:
		return pairOf(m.switchProb(p.bad, p.step-p.channelAt))
	case hasMore:
		if m.moreProbs != nil {
			return m.moreProbs[p.sent]
		}
		return sure(m.isPeriodic && p.sent+1 < m.periodic.Size(p.arrival))
	case fails:
		return pairOf(m.ErrorProb(p.bad, p.attempts))
	case misreads:
		if p.decoded {
			return pairOf(m.FalseNACK)
		}
		return pairOf(m.FalseACK)
	case isTagged, ended:
	}
	return importance.Pair{No: 1, Yes: 1}
}

// switchProb returns the probability that the channel is in its other state some steps later.
func (r *rules) switchProb(bad bool, steps int64) float64 {
	if !r.Bursty || steps == 0 {
		return 0
	}
	decorrelation := r.roundDecorrelation
	if steps != r.RoundSteps {
		decorrelation = r.Decorrelation(steps * r.stepCUs)
	}
	return min(1, r.State(bad).OtherShare*decorrelation)
}

func (r *rules) anyArrival(steps int64) importance.Pair {
	exponent := -r.gapRate * float64(steps)
	return importance.Pair{No: math.Exp(exponent), Yes: -math.Expm1(exponent)}
}

// arrivalProb returns the probability that a unit arrives within some steps after a given step.
func (r *rules) arrivalProb(after, steps int64) importance.Pair {
	switch {
	case r.isPeriodic:
		return sure(r.periodic.After(after) <= after+steps)
	case steps < int64(len(r.arrivalProbs)):
		return r.arrivalProbs[steps]
	case steps == r.idleInterval:
		return r.idleProb
	}
	return r.anyArrival(steps)
}

// arrivalWithin draws the step of the first such unit, given that there is one.
func (r *rules) arrivalWithin(after, steps int64, s *random.Stream) int64 {
	switch {
	case r.isPeriodic:
		return r.periodic.After(after)
	case steps == 1:
		return after + 1
	}
	share := random.Fraction(s.Uint64()) * r.arrivalProb(after, steps).Yes
	return after + min(steps, 1+int64(-math.Log1p(-share)/r.gapRate))
}

// expectedUnits returns the mean number of units that arrive after one step, up to another.
func (r *rules) expectedUnits(from, to int64) float64 {
	if r.isPeriodic {
		return float64(r.periodic.Count(from, to))
	}
	return float64(to-from) * r.arrivalProbs[1].Yes
}
