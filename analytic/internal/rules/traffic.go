package rules

import (
	"math"

	"github.com/shortq/shortq/analytic/internal/chain"
	"github.com/shortq/shortq/link"
)

// traffic says in which steps units form, and how many packets they have.
//
// Periodic traffic has a phase: the CUs since the last packet, at the start of a step. The phase of
// Bernoulli traffic is always 0.
type traffic struct {
	period, stepCUs int64 // period is 0 for Bernoulli traffic
	bulks           bool  // a unit keeps all the packets of its step

	// For Bernoulli traffic: a step has a unit with probability p, and has none with q = e^logQ.
	p, q, logQ float64
	sizes      chain.Count // of a unit
	rare       float64
}

func newTraffic(l link.Link, rare float64) traffic {
	t := traffic{period: l.Period, stepCUs: l.Step(), bulks: l.Mode == link.Sync, sizes: chain.Exactly(1), rare: rare}
	if t.periodic() {
		if !t.bulks {
			t.period = max(t.period, t.stepCUs) // every step has a unit either way
		}
		return t
	}
	t.logQ = float64(t.stepCUs) * math.Log1p(-l.ArrivalProb)
	t.p, t.q = -math.Expm1(t.logQ), math.Exp(t.logQ)
	t.sizes = chain.UnitSizes(l, rare)
	return t
}

func (t *traffic) periodic() bool { return t.period > 0 }

// phaseAfter returns the phase some steps later, or earlier if they are negative.
func (t *traffic) phaseAfter(phase int32, steps int64) int32 {
	if !t.periodic() {
		return 0
	}
	return int32(((int64(phase)+steps*t.stepCUs)%t.period + t.period) % t.period)
}

// periodicUnits returns the number of units that form in the next steps.
func (t *traffic) periodicUnits(phase int32, steps int64) int64 {
	return max(0, min(steps, (int64(phase)+steps*t.stepCUs)/t.period))
}

// stepsUntil returns the number of steps in which the next periodic units form.
func (t *traffic) stepsUntil(phase int32, units int64) int64 {
	return max(units, (units*t.period-int64(phase)+t.stepCUs-1)/t.stepCUs)
}

// units returns the law of the number of units that form in the next steps.
func (t *traffic) units(phase int32, steps int64) chain.Count {
	if t.periodic() {
		return chain.Exactly(t.periodicUnits(phase, steps))
	}
	return chain.Binomial(steps, t.p, t.q, t.rare)
}

// noneIn returns the probability that no Bernoulli unit forms in some steps, and that one does.
func (t *traffic) noneIn(steps int64) (none, some float64) {
	return math.Exp(float64(steps) * t.logQ), -math.Expm1(float64(steps) * t.logQ)
}

// mayExceed returns a bound on the probability that more than some units form in some steps.
func (t *traffic) mayExceed(units, steps int64) float64 {
	switch {
	case steps <= units || t.periodic() && steps <= units*t.period/t.stepCUs:
		return 0
	case t.periodic() || float64(steps)*t.p >= float64(units):
		return 1
	}
	c := chain.Binomial(steps, t.p, t.q, t.rare/float64(steps))
	return c.MeanAbove(units) + c.Omitted
}

// hasTwoSizes reports periodic bulks, of which some have one packet more than the others. Every
// step then has a unit.
func (t *traffic) hasTwoSizes() bool {
	return t.bulks && t.periodic() && t.period < t.stepCUs && t.stepCUs%t.period != 0
}

// periodicSize returns the packets of the unit that formed some steps ago.
func (t *traffic) periodicSize(phase int32, age int64) int64 {
	if !t.bulks {
		return 1
	}
	return max(1, (int64(t.phaseAfter(phase, -age))+t.stepCUs)/t.period)
}

// largestSize returns the most packets that a unit can have.
func (t *traffic) largestSize() int64 {
	switch {
	case !t.periodic():
		return t.sizes.Least + int64(len(t.sizes.Probs)) - 1
	case t.bulks:
		return (t.stepCUs + t.period - 1) / t.period
	}
	return 1
}

// meanSize returns the mean packets of a unit, or for periodic traffic a bound on it.
func (t *traffic) meanSize() float64 {
	if t.periodic() {
		return float64(t.largestSize())
	}
	return t.sizes.MeanAbove(0)
}
