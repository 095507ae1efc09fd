package channel

import (
	"math"

	"github.com/shortq/shortq/analytic/internal/gaussian"
	"github.com/shortq/shortq/analytic/internal/numeric"
)

// A fadingCode is a Gaussian code received at the power Power·g/j, where g is
// the sum of j = gains independent exponential gains of mean 1.
type fadingCode struct {
	gaussian.Code
	gains        float64
	byQuadrature bool // see sines.go
}

// Achievability returns Shannon's random-coding bound, averaged over the gain.
func (c fadingCode) Achievability() numeric.Prob {
	_, prob := c.ConeBounds(c.logDensity(), logIntegral)
	return prob
}

// Converse returns Shannon's cone-packing bound, averaged over the gain.
func (c fadingCode) Converse() numeric.Prob {
	prob, _ := c.ConeBounds(c.logDensity(), logIntegral)
	return prob
}

// logDensity returns the logarithm of the density of the angle θ between the
// codeword and the word received, for n ≥ 4 real symbols. Both bounds are linear
// in that density, and averaging it is a hundred times cheaper than averaging them.
//
// Given g, it is an integral over the length of the word received. In polar
// coordinates for that length and √g, the radial integral is a gamma function.
// With a = 2j/(n·Power) and cot β = −cos θ/√(sin²θ + a), what remains is
//
//	2·Γ(n/2 + j)/(√π·Γ(j)·Γ((n−1)/2)) · aʲ·(1 + a)^((n−1)/2) · sin^(n−2)θ/(sin²θ + a)^(j + (n−1)/2)
//
// times ∫ sin^(2j−1)α · sin^(n−1)(β − α) dα from 0 to β.
func (c fadingCode) logDensity() func(angle float64) float64 {
	n, j := c.N, c.gains
	a := 2 * j / (n * c.Power)
	constant := math.Log(2/math.SqrtPi) + logGamma(n/2+j) - logGamma(j) - logGamma((n-1)/2) +
		j*math.Log(a) + (n-1)/2*math.Log1p(a)
	logSines := newSineSeries(2*j-1, n-1).log
	if c.byQuadrature {
		logSines = func(beta float64) float64 { return logSinesByQuadrature(2*j-1, n-1, beta) }
	}
	return func(angle float64) float64 {
		sin, cos := math.Sincos(angle)
		beta := math.Atan2(math.Sqrt(sin*sin+a), -cos)
		return constant + logSines(beta) - (n-2)/2*math.Log1p(a/(sin*sin)) - (j+0.5)*math.Log(sin*sin+a)
	}
}

// NormalApproximation returns the Gaussian channel's normal approximation, averaged over
// u = ln g. As on that channel, it is clamped at low powers.
func (c fadingCode) NormalApproximation() numeric.Prob {
	// The gains outside these limits add less than 1e-15 of the result.
	low, high := -90.0, math.Log(c.gains)+7
	logUnit := math.Log(c.Power / c.gains)
	clamp := c.LeastMarginAt(c.Margin, logUnit+low)
	// average returns E[Q(sign·margin)], in two parts because the clamp makes a kink.
	average := func(sign float64) numeric.Prob {
		logF := func(u float64) float64 {
			return numeric.Q(sign*c.Margin(max(clamp, logUnit+u))).Log + logGainDensity(u, c.gains)
		}
		split := min(clamp-logUnit, high)
		return numeric.FromLog(logIntegral(logF, low, split)).Plus(numeric.FromLog(logIntegral(logF, split, high)))
	}
	// Integrating the less likely side keeps a result near 1 monotone.
	if c.Margin(math.Log(c.Power)) < 0 {
		return numeric.FromValue(1 - average(-1).Value)
	}
	return average(1)
}

// logGainDensity returns the logarithm of the density of u = ln g, where g is gamma distributed with shape j.
func logGainDensity(u, j float64) float64 { return j*u - math.Exp(u) - logGamma(j) }

func logGamma(x float64) float64 {
	log, _ := math.Lgamma(x)
	return log
}
