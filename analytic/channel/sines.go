package channel

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/shortq/shortq/analytic/awgn"
	"github.com/shortq/shortq/analytic/internal/numeric"
)

// The density of an angle under fading needs K = ∫ sinᵃα · sinᵇ(β − α) dα from 0 to β, for whole
// numbers a, b ≥ 0 and 0 < β < π. This file has two ways to find ln K.
//
// Quadrature defines the nine digits of an error probability, on which stored results depend. The
// series is ten times as fast. It serves wherever its result is sure to round to the same digits.

// logSinesByQuadrature returns ln K.
func logSinesByQuadrature(a, b, beta float64) float64 {
	return numeric.LogIntegral(func(alpha float64) float64 {
		return a*math.Log(math.Sin(alpha)) + b*math.Log(math.Sin(beta-alpha))
	}, 0, beta, math.Inf(-1))
}

// A sineSeries finds ln K for one pair of powers, from sums with no negative term.
type sineSeries struct {
	a, b    float64 // a ≤ b, since K is symmetric in the two
	logBeta float64 // ln B(a + 1, b + 1)
	whole   float64 // ∫ sinᵃ⁺ᵇ from 0 to π
}

func newSineSeries(a, b float64) sineSeries {
	return sineSeries{a: min(a, b), b: max(a, b), logBeta: mathext.Lbeta(a+1, b+1), whole: math.Exp(mathext.Lbeta(0.5, (a+b+1)/2))}
}

// log returns ln K. Up to β = π/2,
//
//	K = sinᵃ⁺ᵇ⁺¹β · B(a + 1, b + 1) · ₂F₁(a + 1, b + 1; (a + b + 3)/2; sin²(β/2)).
//
// Beyond that the series converges slowly. With N = a + b, the integrals Kₚ for the powers p and N − p then obey
//
//	(N − p)·Kₚ₊₁ = p·Kₚ₋₁ − (N − 2p)·cos β·Kₚ,
//
// where sinᴺ⁺¹β stands for the first term at p = 0. K₀ follows from the series at π − β.
func (s sineSeries) log(beta float64) float64 {
	n := s.a + s.b
	sin, cos := math.Sincos(beta)
	logPower, z := (n+1)*math.Log(sin), (1-math.Abs(cos))/2
	if cos >= 0 {
		return logPower + s.logBeta + logHypergeometric(s.a+1, s.b+1, (n+3)/2, z)
	}
	k, firstTerm, logScale := s.whole, math.Exp(logPower), 0.0
	if firstTerm > 1e-18*s.whole {
		k -= firstTerm / (n + 1) * math.Exp(logHypergeometric(1, n+1, (n+3)/2, z))
	}
	for p := 0.0; p < s.a; p++ {
		k, firstTerm = (firstTerm-(n-2*p)*cos*k)/(n-p), (p+1)*k
		if k < 1/rescaling {
			k, firstTerm, logScale = k*rescaling, firstTerm*rescaling, logScale-math.Log(rescaling)
		}
	}
	return logScale + math.Log(k)
}

// rescaling is the factor by which a sum is scaled before it leaves the range of floats.
const rescaling = 0x1p500

// logHypergeometric returns ln ₂F₁(a, b; c; z) for positive a, b and c, and 0 ≤ z ≤ ½.
func logHypergeometric(a, b, c, z float64) float64 {
	sum, logScale := 1.0, 0.0
	for term, k := 1.0, 0.0; term > 1e-18*sum; k++ {
		term *= (a + k) * (b + k) * z / ((c + k) * (k + 1))
		if sum += term; sum > rescaling {
			sum, term, logScale = sum/rescaling, term/rescaling, logScale+math.Log(rescaling)
		}
	}
	return logScale + math.Log(sum)
}

// seriesError bounds the relative difference between the error probabilities from the series and from
// quadrature. Rounding errors in the logarithms grow with the powers.
func (t transmission) seriesError() float64 { return 1e-11 + 2e-14*float64(t.blocklength+t.copies) }

// needsQuadrature reports whether quadrature could give other digits for a value, which is the
// transmission's error probability or the ratio of two such.
func (t transmission) needsQuadrature(value float64) bool {
	usesSeries := t.channel == Rayleigh && t.bound != awgn.Normal
	return usesSeries && numeric.Round(value*(1-t.seriesError())) != numeric.Round(value*(1+t.seriesError()))
}
