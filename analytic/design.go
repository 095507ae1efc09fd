package analytic

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/shortq/shortq/analytic/internal/numeric"
	"github.com/shortq/shortq/link"
)

// Arrivals is the range of arrival probabilities at which a link meets a target.
type Arrivals struct {
	Feasible bool
	Min, Max float64 // 0 unless Feasible; Min is never below [link.MinArrivalProb]
	// Violation is the violation probability at Max or, if no arrival
	// probability is feasible, the smallest that any of them gives.
	Violation float64
}

// FeasibleArrivals returns the arrival probabilities at which P(X ≥ threshold) ≤ target. It
// ignores the link's own arrival probability.
//
// The delay's tail rises with the arrival probability. The tails of the peak age and of the
// age are U-shaped, because updates grow stale when they are rare as well as when they queue.
// If a link can lose units, its delay says nothing about the lost ones; use [link.LateOrLost].
func FeasibleArrivals(l link.Link, metric link.Metric, threshold int64, target float64) (Arrivals, error) {
	if err := metric.Validate(); err != nil {
		return Arrivals{}, err
	}
	if err := covers(l, metric); err != nil {
		return Arrivals{}, err
	}
	if l.Period != 0 {
		return Arrivals{}, fmt.Errorf("a periodic link has no arrival probability to find: %w", errors.ErrUnsupported)
	}
	return feasible(l, metric == link.PeakAge || metric == link.Age, target, func(m *Model) float64 { return m.Tail(metric, threshold) })
}

// NetCalcArrivals is [FeasibleArrivals] for the delay in sync mode, with the
// printed bound of [Model.NetCalc] in place of the exact tail.
func NetCalcArrivals(l link.Link, threshold int64, target float64) (Arrivals, error) {
	if l.Mode != link.Sync {
		return Arrivals{}, errors.New("the network-calculus bound is for sync mode only")
	}
	if !l.IsPapers() {
		return Arrivals{}, fmt.Errorf("the network-calculus bound is for the paper's link only: %w", errors.ErrUnsupported)
	}
	return feasible(l, false, target, func(m *Model) float64 {
		printed, _, _ := m.NetCalc(threshold)
		return printed
	})
}

// feasible returns the arrival probabilities at which violation is at most the target. It
// finds one such probability, and searches from there for each end of the range.
func feasible(l link.Link, uShaped bool, target float64, violation func(*Model) float64) (Arrivals, error) {
	if !(target > 0 && target < 1) {
		return Arrivals{}, fmt.Errorf("target is %g: want above 0 and below 1", target)
	}
	l.ArrivalProb = link.MinArrivalProb
	if !l.Stable() && l.Blocklength <= link.MaxBlocklength && l.ErrorProb <= 1 {
		return Arrivals{Violation: 1}, nil
	}
	if err := l.Validate(); err != nil {
		return Arrivals{}, err
	}

	// The search is over x = ln(λ/(capacity − λ)), which resolves both light and heavy load.
	capacity := capacityOf(l)
	arrivalAt := func(x float64) float64 { return max(link.MinArrivalProb, capacity/(1+math.Exp(-x))) }
	var unreached []float64 // the x at which the tail is not known, and counts as a miss
	violationAt := func(x float64) float64 {
		l.ArrivalProb = arrivalAt(x)
		m, err := New(l)
		if err != nil {
			return 1 // too close to ρ = 1 to count as stable
		}
		v := violation(m)
		if math.IsNaN(v) {
			unreached = append(unreached, x)
			return 1
		}
		return v
	}
	excess := func(x float64) float64 { return math.Log(violationAt(x)+1e-320) - math.Log(target) }

	// A tail that is not known must not decide the answer. refuseNear returns an error if
	// there was such a tail within some distance of the answer.
	refuseNear := func(answer, distance float64) error {
		if i := slices.IndexFunc(unreached, func(x float64) bool { return math.Abs(x-answer) < distance }); i >= 0 {
			return fmt.Errorf("at an arrival probability of %.3g the tail is out of the closed form's reach: %w", arrivalAt(unreached[i]), errors.ErrUnsupported)
		}
		return nil
	}

	const heaviest, tolerance = 28, 1e-11
	lightest := math.Log(link.MinArrivalProb/capacity) - 1 // arrivalAt gives the least allowed
	inside := lightest
	switch {
	case uShaped && isBounded(l):
		inside = lowestOnGrid(excess, lightest, heaviest)
	case uShaped:
		inside = lowestPoint(excess, lightest)
	}
	if least := violationAt(inside); least > target {
		return Arrivals{Violation: least}, refuseNear(inside, math.Inf(1))
	}
	lower := numeric.LastInside(excess, inside, lightest, tolerance)
	upper := numeric.LastInside(excess, inside, heaviest, tolerance)
	arrivals := Arrivals{
		Feasible:  true,
		Min:       arrivalAt(lower),
		Max:       arrivalAt(upper),
		Violation: violationAt(upper),
	}
	return arrivals, cmp.Or(refuseNear(lower, 1e-3), refuseNear(upper, 1e-3))
}

// capacityOf returns the arrival probability at which a link becomes unstable, or 1.
func capacityOf(l link.Link) float64 {
	switch {
	case l.IsPapers():
		return (1 - l.ErrorProb) / float64(l.Blocklength)
	case isBounded(l):
		return 1
	case l.Mode != link.Slotted:
		return l.ArrivalProb / l.Load()
	}
	frame := float64(l.Step())
	offered := -math.Expm1(frame * math.Log1p(-l.ArrivalProb))
	return -math.Expm1(math.Log1p(-min(1, offered/l.Load())) / frame)
}

// lowestOnGrid returns a point at which f ≤ 0, or else the minimum of f. It takes the place of
// lowestPoint for a link that is stable at any load, whose minimum may lie anywhere. It scans
// from light to heavy traffic.
func lowestOnGrid(f func(float64) float64, lightest, heaviest float64) float64 {
	best, least := lightest, math.Inf(1)
	for x := lightest; x < heaviest && least > 0; x += max(1, x) {
		if v := f(x); v < least {
			best, least = x, v
		}
	}
	if least <= 0 {
		return best
	}
	if x, v := numeric.Minimize(f, max(lightest, best-1), best+1, 1e-4); v < least {
		return x
	}
	return best
}

// lowestPoint returns a point at which a U-shaped function of the load's log
// odds is negative, or else its minimum. It scans outwards from ρ = ½ first,
// because the function is flat at both ends.
func lowestPoint(f func(float64) float64, lightest float64) float64 {
	best, least := 0.0, math.Inf(1)
	for _, x := range []float64{0, 1.5, -1.5, 3, -3, 5, -5, 8, -8, 12, 18, 24} {
		if v := f(x); v < least {
			best, least = x, v
		}
		if least <= 0 {
			return best
		}
	}
	best, _ = numeric.Minimize(f, max(lightest, best-4), max(lightest, best+4), 1e-4)
	return best
}
