package analytic

import (
	"math"
	"sync"
	"sync/atomic"

	"github.com/shortq/shortq/analytic/internal/numeric"
	"github.com/shortq/shortq/link"
)

// paper gives the delay and the peak age of the paper's link.
type paper struct {
	link           link.Link
	lambda, n, eps float64
	idle           float64 // 1−ρ
	logQ           float64 // ln q
	pole           float64 // see findPole

	backlog, beforeGap        func() *chain // built on first use
	delayOctaves, peakOctaves [63]piece     // of the saddlepoint approximation
	packetLaws                [512]atomic.Pointer[packetLaw]

	// These are cached, or they would be worked out again for each threshold or for each step
	// towards a saddlepoint.
	packetWeight, unitWeight float64 // see gapWeights
	unitSlope                float64 // binomialSlope at the odds of an arrival
	idleService              float64 // the probability of no arrival during one attempt
	delayAtZero, peakAtZero  cumulant
}

func newPaper(l link.Link) *paper {
	m := &paper{link: l, lambda: l.ArrivalProb, n: float64(l.Blocklength), eps: l.ErrorProb}
	m.idle = math.FMA(-m.lambda, m.n, 1-m.eps) / (1 - m.eps)
	m.logQ = math.Log1p(-m.lambda)
	m.pole = m.findPole()
	m.packetWeight, m.unitWeight = m.gapWeights()
	m.unitSlope = m.binomialSlope(jet{v: m.odds()}).v
	m.idleService = math.Exp(float64(l.Step()) * m.logQ * float64(m.least(link.Delay)))
	m.delayAtZero, m.peakAtZero = m.cumulant(link.Delay, 0), m.cumulant(link.PeakAge, 0)
	m.backlog, m.beforeGap = sync.OnceValue(m.newBacklogChain), sync.OnceValue(m.newBeforeGapChain)
	return m
}

// mean returns the mean of the delay or of the peak age, in CUs.
func (m *paper) mean(metric link.Metric) float64 {
	load, step := m.link.Load(), float64(m.link.Step())
	// The Pollaczek–Khinchine mean: E[A(A−1)]/(2(1−ρ)) steps of waiting, where A
	// is the work that arrives in one step.
	factorial := load * (m.n*(1+m.eps)/(1-m.eps) - 1)
	if m.link.Mode == link.Sync {
		factorial = load * ((m.n-1)*m.lambda + 2*m.eps) / (1 - m.eps)
	}
	gap := -1 / math.Expm1(step*m.logQ)
	mean := factorial/(2*m.idle) + load*gap
	if metric == link.PeakAge {
		mean += gap
	}
	return mean * step
}

// frameExponents returns ln G_A(s) and −ln G_U(1/s) at s = 1+x. G_A generates the number of
// packets that arrive in a frame, and G_U the number that a frame delivers.
func (m *paper) frameExponents(x float64) (arrivals, service float64) {
	return m.n * math.Log1p(m.lambda*x), math.Log1p((1 - m.eps) * x / (1 + m.eps*x))
}

// findPole returns the x > 0 at which the frame exponents meet. Their common
// value is the rate, per frame, at which the sync delay's tail falls. If they
// never meet (n = 1, ε = 0) it returns a huge number.
func (m *paper) findPole() float64 {
	return math.Exp(numeric.Bisect(func(logX float64) bool {
		arrivals, service := m.frameExponents(math.Exp(logX))
		return arrivals < service
	}, -80, 690, 64))
}

// steps returns the fewest whole steps that last at least threshold CUs.
func (m *paper) steps(threshold int64) int64 {
	return ceilDiv(threshold, m.link.Step())
}

func ceilDiv(a, b int64) int64 {
	if a <= 0 {
		return 0
	}
	return (a-1)/b + 1
}

// least returns the smallest value of a metric, in steps.
func (m *paper) least(metric link.Metric) int64 {
	attempt := m.steps(int64(m.link.Blocklength))
	if metric == link.PeakAge {
		return 2 * attempt
	}
	return attempt
}

// neverQueues reports whether every delay is one CU.
func (m *paper) neverQueues() bool { return m.n == 1 && m.eps == 0 }
