package analytic

import (
	"math/cmplx"

	"github.com/shortq/shortq/link"
)

// PGF returns the probability-generating function E[s^X] of a metric, with X in
// steps, exactly as the paper prints it. That form is 0/0 at s = 1, and in sync
// mode it underflows for blocklengths in the thousands; [Model.Tail] does neither.
// It is NaN except for the delay and the peak age of the paper's link.
func (m *Model) PGF(metric link.Metric, s complex128) complex128 {
	p := printed{complex(m.link.ArrivalProb, 0), complex(float64(m.link.Blocklength), 0), complex(m.link.ErrorProb, 0)}
	switch sync := m.link.Mode == link.Sync; {
	case !m.inPaper(metric):
		return cmplx.NaN()
	case sync && metric == link.PeakAge:
		return p.theorem4Sync(s)
	case sync:
		return p.theorem1(s)
	case metric == link.PeakAge:
		return p.theorem4Async(s)
	default:
		return p.theorem3(s)
	}
}

// printed holds the parameters as the complex numbers that the formulas need.
type printed struct{ lambda, n, eps complex128 }

// theorem1 is the delay in sync mode.
func (p printed) theorem1(s complex128) complex128 {
	empty := cmplx.Pow(1-p.lambda, p.n)
	a := cmplx.Pow(1-p.eps*s, p.n)
	b := cmplx.Pow(1-p.lambda+(p.lambda-p.eps)*s, p.n)
	return (1 - p.lambda*p.n/(1-p.eps)) * (1 - s) * (empty*a - b) / ((1 - empty) * (s*a - b))
}

// theorem3 is the delay in async mode.
func (p printed) theorem3(s complex128) complex128 {
	sn := cmplx.Pow(s, p.n)
	return (s - 1) * (1 - p.eps - p.lambda*p.n) * sn / (s - (1 - p.lambda) - (p.lambda+p.eps*(s-1))*sn)
}

// theorem4Sync is the peak age in sync mode.
func (p printed) theorem4Sync(s complex128) complex128 {
	empty := cmplx.Pow(1-p.lambda, p.n)
	a := cmplx.Pow(1-p.eps*s, p.n)
	b := cmplx.Pow(1-p.lambda+(p.lambda-p.eps)*s, p.n)
	return (b - a*empty) / (a * (1 - empty)) * (p.theorem1(s) - (1-s)*p.theorem1(empty*s)/(1-empty*s))
}

// theorem4Async is the peak age in async mode.
func (p printed) theorem4Async(s complex128) complex128 {
	sn, q := cmplx.Pow(s, p.n), 1-p.lambda
	return (1 - p.eps) * sn / (1 - p.eps*sn) * (p.theorem3(s) - (1-s)*p.theorem3(q*s)/(1-q*s))
}
