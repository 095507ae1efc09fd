package analytic

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/shortq/shortq/link"
)

// An expansion turns the closed forms into probabilities. It has the functions of
// forms.go, rearranged so that no term is negative. F̄(s) = (1 − F(s))/(1 − s)
// generates the tails P(X > k) of a distribution F.
type expansion struct {
	discipline discipline
	p, q, logQ float64
	idle       float64 // the share of steps in which an unbounded buffer has no work
	delivered  float64 // 1 − loss

	heldIfDelivered, heldIfLost, held, received lattice // A, L, T and R
}

func newExpansion(l link.Link, d discipline, unit service[rounds], idle, delivered float64) *expansion {
	step, round := l.Step(), int(l.Round()/l.Step())
	logQ := float64(step) * math.Log1p(-l.ArrivalProb)
	return &expansion{
		discipline: d, p: -math.Expm1(logQ), q: math.Exp(logQ), logQ: logQ, idle: idle, delivered: delivered,
		heldIfDelivered: lattice{unit.delivered.probs, 0, round},
		heldIfLost:      lattice{unit.lost.probs, 0, round},
		held:            lattice{unit.delivered.plus(unit.lost).probs, 0, round},
		received:        lattice{unit.received.probs, l.Blocklength / int(step), round},
	}
}

// noArrival and someArrival return the probabilities that some steps offer no unit, and that
// they offer at least one.
func (e *expansion) noArrival(steps int) float64   { return math.Exp(e.logQ * float64(steps)) }
func (e *expansion) someArrival(steps int) float64 { return -math.Expm1(e.logQ * float64(steps)) }

// thenGap multiplies a filter by X(s). thenGapTail multiplies it by s·X̄(s) = s/(1 − qs).
func (e *expansion) thenGap(f filter) filter     { return f.geometric(e.p, e.q) }
func (e *expansion) thenGapTail(f filter) filter { return f.geometric(1, e.q) }

// wait returns the first coefficients of W(s).
func (e *expansion) wait(steps int) series {
	w := make(series, steps)
	w[0] = 1
	switch e.discipline {
	case unbounded: // (1−ρ)/(1 − pT̄(s)), with T̄(0) = 1 taken out of the loop
		w[0] = e.idle / e.q
		return w.withFeedback(e.held.scaled(func(int) float64 { return e.p / e.q }).survival(0))
	case onePlace: // the first unit that arrives in a service waits for the rest of it
		rest := 0.0
		for j, weight := range e.held.weights {
			if beyond := e.held.power(j) - steps; beyond > 0 {
				rest += weight * e.noArrival(beyond-1)
			}
		}
		for k := steps - 1; k >= 0; k-- {
			rest *= e.q
			if j := (k + 1) / e.held.stride; j < len(e.held.weights) && e.held.power(j) == k+1 {
				rest += e.held.weights[j]
			}
			w[k] = e.p * rest
		}
	case replacing: // the last unit that arrives in a service waits for the rest of it: pT̄(qs)
		w = w.through(e.held.scaled(func(int) float64 { return e.p * e.q }).survival(e.logQ))
		w[0] = e.p
	default:
		return w
	}
	w[0] += floats.Sum(e.held.scaled(e.noArrival).weights)
	return w
}

// undisturbed returns R(qs)/q: a delivery with no arrival before its last step.
func (e *expansion) undisturbed() lattice {
	return e.received.scaled(func(steps int) float64 { return e.noArrival(steps - 1) })
}

func (e *expansion) delay(steps int) series {
	last := e.received
	if e.discipline == preemptive {
		last = e.undisturbed()
	}
	total := floats.Sum(last.weights)
	return e.wait(steps).times(last.scaled(func(int) float64 { return 1 / total }))
}

// split divides a holding time into two cases. In first, the next unit starts at once. In
// second, it starts after a gap. [forms.cycle] is first + second·X.
func (e *expansion) split(held lattice) (first, second lattice) {
	if e.discipline == noPlace {
		return lattice{}, held
	}
	return held.scaled(e.someArrival), held.scaled(e.noArrival)
}

// withLosses divides by 1 − L̃, 1 − LX or 1 − X + B, which adds any number of lost units.
func (e *expansion) withLosses(x series) series {
	if e.discipline == preemptive { // the unit is lost anyway, or the next comes too soon
		lostAnyway := floats.Sum(e.heldIfLost.weights)
		tooSoon := e.received.scaled(func(int) float64 { return e.p }).survival(e.logQ)
		return x.withFeedback(filter(identity).geometric(e.p*lostAnyway, e.q), tooSoon)
	}
	atOnce, afterGap := e.split(e.heldIfLost)
	return x.withFeedback(atOnce.filter(), e.thenGap(afterGap.filter()))
}

// leavesEmpty splits the time in the link, F = W·T, into two cases. In empty, which is F(qs),
// no other unit arrives during that time. occupied is the rest.
func (e *expansion) leavesEmpty(w series) (empty, occupied series) {
	empty = w.times(e.held)
	occupied = make(series, len(w))
	for k, prob := range empty {
		empty[k], occupied[k] = prob*e.noArrival(k), prob*e.someArrival(k)
	}
	return empty, occupied
}

func (e *expansion) peakAge(steps int) series {
	switch e.discipline {
	case unbounded:
		empty, occupied := e.leavesEmpty(e.wait(steps))
		return occupied.plus(empty.through(e.thenGap(identity))).times(e.received)
	case preemptive: // B = X(s)·R(qs)/(qs)
		delivery := e.undisturbed()
		delivery.first--
		return e.withLosses(e.delay(steps).times(delivery).through(e.thenGap(identity)))
	}
	delay := e.delay(steps)
	atOnce, afterGap := e.split(e.heldIfDelivered)
	return e.withLosses(delay.times(atOnce).plus(delay.times(afterGap).through(e.thenGap(identity))))
}

// age is s·(D − P)/(1 − s), times the deliveries per step. That quotient is
//
//	R·(W·T̄ + F(qs)·X̄)                  for an unbounded buffer,
//	D·X̄/(1 − X + B)                    with preemption, and otherwise
//	D·(T̄ + second·X̄)/(1 − L̃ or LX)    with second as split gives it for T.
func (e *expansion) age(steps int) series {
	// heldLonger multiplies by s·T̄(s).
	heldLonger := func(x series) series {
		return x.through(e.held.survival(0)).plus(x).times(lattice{[]float64{1}, 1, 1})
	}
	var age series
	switch e.discipline {
	case unbounded:
		w := e.wait(steps)
		empty, _ := e.leavesEmpty(w)
		age = heldLonger(w).plus(empty.through(e.thenGapTail(identity))).times(e.received)
	case preemptive:
		age = e.withLosses(e.delay(steps).through(e.thenGapTail(identity)))
	default:
		delay := e.delay(steps)
		_, afterGap := e.split(e.held)
		age = e.withLosses(heldLonger(delay).plus(delay.times(afterGap).through(e.thenGapTail(identity))))
	}
	floats.Scale(e.p*e.delivered, age)
	return age
}

// of returns the first probabilities of the delay, the peak age or the age.
func (e *expansion) of(metric link.Metric, steps int) series {
	switch metric {
	case link.PeakAge:
		return e.peakAge(steps)
	case link.Age:
		return e.age(steps)
	}
	return e.delay(steps)
}
