package analytic

import (
	"math"

	"github.com/shortq/shortq/analytic/internal/numeric"
	"github.com/shortq/shortq/link"
)

// NetCalc returns the network-calculus bound of Theorem 2 on the delay's tail, both as the
// paper prints it and with a correction. Neither value is clipped at 1. It reports false
// except for the paper's link in sync mode.
//
// The printed value bounds the tail of the time to clear the backlog at the end of any frame.
// A bulk's delay is that time given that the frame had an arrival, and in light traffic its
// tail can exceed the printed value. The bulk value is the printed value divided by the
// probability of an arrival, and always holds.
func (m *Model) NetCalc(threshold int64) (printed, bulk float64, ok bool) {
	if m.paper == nil || m.link.Mode != link.Sync {
		return 0, 0, false
	}
	printed = m.paper.theorem2(float64(max(1, m.paper.steps(threshold))))
	return printed, printed / -math.Expm1(m.paper.n*m.paper.logQ), true
}

// theorem2 is the infimum of G_U(1/s)^(d−1) / (1 − G_A(s)·G_U(1/s)) over the
// s > 1 that make the denominator positive. Its logarithm is convex in ln s.
func (m *paper) theorem2(d float64) float64 {
	if m.neverQueues() && d > 1 {
		return 0 // approached as s grows without limit
	}
	top := math.Log(m.pole)
	_, least := numeric.Minimize(func(logX float64) float64 {
		arrivals, service := m.frameExponents(math.Exp(logX))
		if arrivals >= service {
			return math.Inf(1)
		}
		return -(d-1)*service - math.Log(-math.Expm1(arrivals-service))
	}, min(top, 0)-3, top, 1e-10)
	return math.Exp(least)
}
