package channel

import (
	"math"

	"github.com/shortq/shortq/analytic/internal/numeric"
)

// A penaltySum is the sum L of n independent penalties, with a threshold c > 0.
// Since Σ iₛ = n·ln 2 − L, the threshold c = n·ln 2 − γ gives
//
//	F(s, γ) = E[min(1, exp(L − c))] = 1/(2πi) ∫ exp(Λ(τ))/(τ(1−τ)) dτ,  Λ(τ) = n·ln E[exp(τℓ)] − τc,
//
// along a vertical line with 0 < Re τ < 1. With Re τ < 0, the integral is F − 1.
type penaltySum struct {
	penalty
	n, threshold float64
}

// newPenaltySum limits each penalty to 2c. One penalty above c makes the minimum
// 1 whatever its size, so F is unchanged, and far fewer nodes are needed.
func newPenaltySum(power, s, n, threshold float64) penaltySum {
	return penaltySum{penalty: newPenalty(power, s, 2*threshold), n: n, threshold: threshold}
}

// A contour is the line Re τ = tau.
type contour struct {
	tau      float64
	exponent float64 // Λ(τ), whose exponential bounds the integral
	offset   float64 // Λ′(τ), the mean of L − c under the tilt
	width    float64 // √Λ″(τ), its standard deviation
}

func (p penaltySum) contourAt(tau float64) contour {
	t := p.tilt(tau, 0)
	return contour{
		tau:      tau,
		exponent: p.n*t.logMGF - tau*p.threshold,
		offset:   p.n*t.mean - p.threshold,
		width:    math.Sqrt(p.n * t.variance),
	}
}

// saddle returns a contour on which little cancels. Its τ minimises Λ(τ) − 3·ln|τ(1−τ)|. The
// true saddle point has a factor of 1 in place of the 3. It would save a digit, but it lies
// nearer the poles, and so takes several times as many terms.
//
// The contour is left of 0 if F is not small, so that 1 − F keeps its digits.
func (p penaltySum) saddle() contour {
	const repulsion = 3
	tauAt := func(u float64) float64 { return 1 / (1 + math.Exp(-u)) }
	low, high := -16.0, 16.0
	if p.contourAt(0).offset > -2 {
		tauAt = func(u float64) float64 { return -math.Exp(-u) }
		low = min(low, math.Log(p.threshold/(100*p.n)))
	}
	u := numeric.Bisect(func(u float64) bool {
		tau := tauAt(u)
		return p.contourAt(tau).offset < repulsion*(1/tau-1/(1-tau))
	}, low, high, 12)
	return p.contourAt(tauAt(u))
}

// logEstimate returns the logarithm of the saddlepoint approximation to the integral's size.
func (c contour) logEstimate() float64 {
	curvature := c.width*c.width + 1/(c.tau*c.tau) + 1/((1-c.tau)*(1-c.tau))
	return c.exponent - math.Log(math.Abs(c.tau*(1-c.tau))) - math.Log(2*math.Pi*curvature)/2
}

// period returns a T for which the trapezoid rule with step 2π/T is accurate.
//
// The error of that rule is aliasing: it adds to the integral its values at the thresholds c ±
// T, times exp(±τT). Take any u that no pole separates from τ. Chernoff's bound puts the alias
// on u's side of τ below exp(Λ(u) − |u − τ|·T). T makes that e⁻³⁶ of the integral.
func (p penaltySum) period(c contour) float64 {
	target := c.logEstimate() - 36
	toPoles := []float64{-c.tau, 1 - c.tau}
	if c.tau < 0 {
		toPoles[1] = c.tau // there is no pole on the left, and this is far enough
	}
	longest := 0.0
	for _, toPole := range toPoles {
		shortest := math.Inf(1)
		// The best u is 8.5/width away if L is normal, and nearer if its tail is heavy.
		for shift := math.Copysign(min(math.Abs(toPole), 8.5/c.width), toPole); ; shift /= 2 {
			period := (p.contourAt(c.tau+shift).exponent - target) / math.Abs(shift)
			if !(period < shortest) {
				break
			}
			shortest = period
		}
		longest = max(longest, shortest)
	}
	return longest
}
