package timed

import (
	"math"

	"github.com/shortq/shortq/analytic/internal/chain"
	"github.com/shortq/shortq/link"
)

// traffic says in which steps units form, and how many packets they have.
type traffic struct {
	stepCUs        int64
	period, jitter int64 // the period is 0 for other traffic
	bulks          bool

	// For Bernoulli traffic: a step has a unit with probability p, and has none with q.
	p, q  float64
	sizes chain.Count // of a unit
}

func newTraffic(l link.Link, rare float64) traffic {
	t := traffic{stepCUs: l.Step(), period: l.Period, jitter: l.Jitter, bulks: l.Mode == link.Sync, q: 1}
	if t.period > 0 && t.period+t.jitter <= t.stepCUs && !t.bulks {
		t.period, t.jitter = t.stepCUs, 0 // every step has a unit either way
	}
	if l.ArrivalProb > 0 {
		logQ := float64(t.stepCUs) * math.Log1p(-l.ArrivalProb)
		t.p, t.q = -math.Expm1(logQ), math.Exp(logQ)
		t.sizes = chain.UnitSizes(l, rare)
	}
	return t
}

// quiet returns the number of the next steps in which no unit can form.
func (t *traffic) quiet(due int64) int64 {
	switch {
	case t.period > 0:
		return max(0, due-1) / t.stepCUs
	case t.p > 0:
		return 0
	}
	return unlimited
}

// longestRun returns the most steps for which [traffic.periodicRun] forms at most one unit.
func (t *traffic) longestRun(due int64) int64 {
	if t.period == 0 {
		return unlimited
	}
	return max(1, t.quiet(due+t.period))
}

// periodicRun visits each number of packets that may arrive in the next steps, with the time until the next
// is due after those steps.
func (t *traffic) periodicRun(due, steps int64, visit func(packets, due int64, prob float64)) {
	cus, packets, prob := steps*t.stepCUs, int64(0), 1.0
	if latest := due + t.jitter; latest <= cus {
		packets = (cus-latest)/t.period + 1 // these arrive whatever their jitter
		due += packets * t.period
	}
	// The next packet is uniform over the CUs of its range that have not passed.
	if first, last := max(1, due), due+t.jitter; first <= cus {
		choices := float64(last - first + 1)
		visit(packets+1, due+t.period-cus, float64(cus-first+1)/choices)
		prob = float64(last-cus) / choices
	}
	visit(packets, due-cus, prob)
}

// kept returns the packets of a periodic unit, given those that arrived in its step.
func (t *traffic) kept(packets int64) int64 {
	if t.bulks {
		return packets
	}
	return min(1, packets)
}
