package analytic

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"sync"

	"github.com/shortq/shortq/link"
)

// A Model gives the closed forms for one stable link. It is safe for concurrent use.
type Model struct {
	link           link.Link
	lambda, n, eps float64
	idle           float64 // 1−ρ
	logQ           float64 // ln q
	pole           float64 // see findPole

	backlog, beforeGap func() *chain // built on first use
}

// supports refuses a link with any field that the theorems do not take into account.
func supports(l link.Link) error {
	if beyond := l.Beyond("mode", "arrival_prob", "blocklength", "error_prob"); len(beyond) > 0 {
		return fmt.Errorf("there is no closed form for %s: %w", strings.Join(beyond, ", "), errors.ErrUnsupported)
	}
	return nil
}

// covers reports whether there is a theorem for a metric.
func covers(metric link.Metric) bool { return metric == link.Delay || metric == link.PeakAge }

// New returns the model of a link, or the error of [link.Link.Validate]. For a
// link that has no closed form, the error wraps [errors.ErrUnsupported].
func New(l link.Link) (*Model, error) {
	if err := supports(l); err != nil {
		return nil, err
	}
	if err := l.Validate(); err != nil {
		return nil, err
	}
	m := &Model{link: l, lambda: l.ArrivalProb, n: float64(l.Blocklength), eps: l.ErrorProb}
	m.idle = math.FMA(-m.lambda, m.n, 1-m.eps) / (1 - m.eps)
	m.logQ = math.Log1p(-m.lambda)
	m.pole = m.findPole()
	m.backlog, m.beforeGap = sync.OnceValue(m.newBacklogChain), sync.OnceValue(m.newBeforeGapChain)
	return m, nil
}

// Mean returns the mean of a metric in CUs: the derivative at 1 of its
// generating function. That of a metric with no closed form is NaN.
func (m *Model) Mean(metric link.Metric) float64 {
	if !covers(metric) {
		return math.NaN()
	}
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

// frameExponents returns ln G_A(s) and −ln G_U(1/s) at s = 1+x, where G_A
// generates the packets that arrive in a frame, and G_U those that a frame delivers.
func (m *Model) frameExponents(x float64) (arrivals, service float64) {
	return m.n * math.Log1p(m.lambda*x), math.Log1p((1 - m.eps) * x / (1 + m.eps*x))
}

// findPole returns the x > 0 at which the frame exponents meet. Their common
// value is the rate, per frame, at which the sync delay's tail falls. If they
// never meet (n = 1, ε = 0) it returns a huge number.
func (m *Model) findPole() float64 {
	low, high := -80.0, 690.0 // ln x
	for range 64 {
		middle := (low + high) / 2
		if arrivals, service := m.frameExponents(math.Exp(middle)); arrivals < service {
			low = middle
		} else {
			high = middle
		}
	}
	return math.Exp(low)
}

// steps returns the fewest whole steps that last at least threshold CUs.
func (m *Model) steps(threshold int64) int64 {
	return ceilDiv(threshold, m.link.Step())
}

func ceilDiv(a, b int64) int64 {
	if a <= 0 {
		return 0
	}
	return (a-1)/b + 1
}

// least returns the smallest value of a metric, in steps.
func (m *Model) least(metric link.Metric) int64 {
	attempt := m.steps(int64(m.link.Blocklength))
	if metric == link.PeakAge {
		return 2 * attempt
	}
	return attempt
}

// neverQueues reports whether every delay is one CU.
func (m *Model) neverQueues() bool { return m.n == 1 && m.eps == 0 }
