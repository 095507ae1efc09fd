package channel

import (
	"math"
	"math/cmplx"

	"github.com/shortq/shortq/analytic/internal/numeric"
)

// An inversion holds F = E[min(1, exp(L − c))] and its slope. If the inversion failed, they are NaN.
type inversion struct {
	complement bool    // whether logValue is ln(1 − F) instead
	logValue   float64 // ln F
	logSlope   float64 // ln(−dF/dc) = ln E[exp(L − c); L < c]
}

// prob returns F.
func (v inversion) prob() numeric.Prob {
	if v.complement {
		return numeric.FromValue(-math.Expm1(v.logValue))
	}
	return numeric.FromLog(v.logValue)
}

// logOdds returns ln(F/(1 − F)), which keeps its digits at both ends.
func (v inversion) logOdds() float64 {
	odds := v.logValue - math.Log(-math.Expm1(v.logValue))
	if v.complement {
		return -odds
	}
	return odds
}

// invert computes F by the trapezoid rule along the saddle's contour.
//
// At a high SNR most penalties are almost 0, and the integrand falls only as 1/t² along
// τ + it, so the sum cannot simply be cut off. It is tapered smoothly to 0 instead. That blurs
// F over a range of thresholds. The blur is harmless once that range excludes the sharp
// features at L = 0 and 2c, or is narrow compared with the spread of L. The band of t is
// doubled until a narrower band gives the same result.
func (p penaltySum) invert() inversion {
	c := p.saddle()
	v := inversion{complement: c.tau < 0, logValue: math.NaN(), logSlope: math.NaN()}
	const logInvisible = -45 // e⁻⁴⁵ is lost in rounding when taken from 1
	if c.exponent < numeric.LogNegligible || v.complement && c.exponent < logInvisible {
		// F is 0 or 1 to all digits. An estimate still tells a search which way to go.
		v.logValue = c.logEstimate()
		v.logSlope = v.logValue + math.Log(math.Abs(c.tau))
		return v
	}
	const (
		clearance = 200 // band × distance at which a sharp feature leaves no trace
		mostTerms = 20_000
	)
	step := 2 * math.Pi / p.period(c)
	band := max(clearance/p.threshold, min(32/c.width, clearance/math.Abs(c.offset)))
	ramp := narrowShare * band
	for ; step > 0 && band < mostTerms*step; band *= 2 {
		if value, slope, settled := p.trapezoid(c.tau, step, band, ramp); settled {
			v.logValue = c.exponent + math.Log(math.Abs(value))
			v.logSlope = c.exponent + math.Log(slope)
			break
		}
	}
	return v
}

// narrowShare is the share of the band from which the result is computed a second time.
const narrowShare = 0.75

// trapezoid returns the integrals for F and −dF/dc over |t| < band, divided by exp(Λ(τ)),
// and whether a narrower band gives the same F. The terms taper to 0 over the last ramp of the band.
func (p penaltySum) trapezoid(tau, step, band, ramp float64) (value, slope float64, settled bool) {
	rule := p.tilt(tau, band)
	// Each node's phase exp(it(ℓ − c/n)) is rotated by one step at a time. It is stored minus
	// 1, which keeps its digits, since the blocklength will multiply the rounding error of the
	// sum.
	type node struct {
		weight      float64
		turn, phase complex128
	}
	var nodes []node
	for i, weight := range rule.weights {
		if weight > 1e-22 {
			sin, cos := math.Sincos(step * (rule.values[i] - p.threshold/p.n) / 2)
			nodes = append(nodes, node{weight: weight, turn: complex(-2*sin*sin, 2*sin*cos)})
		}
	}
	value, slope = 0.5/(tau*(1-tau)), 0.5/(1-tau)
	narrower := value
	for j := 1.0; j*step < band; j++ {
		var re, im float64
		for i := range nodes {
			x := &nodes[i]
			x.phase += x.turn + x.phase*x.turn
			re += x.weight * real(x.phase)
			im += x.weight * imag(x.phase)
		}
		// term is (1 + re + i·im)ⁿ/(1 − z).
		z := complex(tau, j*step)
		size := math.Exp(p.n / 2 * math.Log1p(max(-1, re*(2+re)+im*im)))
		term := cmplx.Rect(size, p.n*math.Atan2(im, 1+re)) / (1 - z)
		kept := taper((band - j*step) / ramp)
		slope += kept * real(term)
		value += kept * real(term/z)
		narrower += taper((narrowShare*band-j*step)/ramp) * real(term/z)
	}
	return value * step / math.Pi, slope * step / math.Pi, math.Abs(value-narrower) <= 1e-11*math.Abs(value)
}

// taper rises smoothly from 0 at 0 to 1 at 1, to within 1e-17 at both ends.
func taper(share float64) float64 { return math.Erfc(12*(0.5-share)) / 2 }
