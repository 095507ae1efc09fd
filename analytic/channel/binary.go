package channel

import (
	"math"

	"github.com/shortq/shortq/analytic/internal/gaussian"
	"github.com/shortq/shortq/analytic/internal/numeric"
)

// A binaryCode is M = 2^Bits codewords of N symbols ±1, in noise of variance 1/Power.
type binaryCode gaussian.Code

// noiseless is a power at which a penalty's mean and variance are below 1e-40, but do not yet underflow.
const noiseless = 200

// Achievability returns the RCUs bound, the least over s > 0 of F(s, ln(M−1)).
// It never falls below (M−1)/2ⁿ, the union bound on drawing the codeword sent twice.
func (c binaryCode) Achievability() numeric.Prob {
	if c.Bits > c.N {
		return numeric.FromValue(1)
	}
	others := 1 - math.Exp2(-c.Bits) // (M−1)/M
	floor := numeric.Prob{Value: math.Ldexp(others, int(c.Bits-c.N)), Log: math.Log(others) + (c.Bits-c.N)*math.Ln2}
	if floor.Value >= 1.0/3 {
		// No s is better than s = ∞, for which the term is the floor if every sign is received right, or else 1.
		return numeric.FromValue(floor.Value + (1-floor.Value)*c.signErrorProb())
	}
	// Without the minimum, and at s = ½, F is the floor times (1 + exp(−Power/2))ⁿ.
	excess := c.N * math.Log1p(math.Exp(-c.Power/2))
	if excess < nearFloor || floor.Log+excess < numeric.LogNegligible {
		return floor
	}
	if c.almostSurelyFails() {
		return numeric.FromValue(1)
	}
	// The best s is near 1, unless the whole codeword has so little energy that s must make up for it.
	start := math.Log(max(0.8, 1/math.Sqrt(c.N*c.Power)))
	best := numeric.MinimizeSmooth(func(logS float64) float64 {
		return newPenaltySum(c.Power, math.Exp(logS), c.N, -floor.Log).invert().logOdds()
	}, start, 0.4)
	return atLeast(floor, numeric.FromLog(-softplus(-best.Y)))
}

// NormalApproximation returns Q((nC − k + ½·log₂ n)/√(nV)), clamped as on the Gaussian channel.
//
// With k > n that formula misleads at a high SNR, where V vanishes. For k > n + ½·log₂ n it
// rises again, to 1, so the same clamp makes it 1 at every SNR. For a smaller k it falls to 0,
// so it is kept at or above the pigeonhole floor, which no code can beat.
func (c binaryCode) NormalApproximation() numeric.Prob {
	slack := (c.N - c.Bits + math.Log2(c.N)/2) * math.Ln2
	if slack < 0 {
		return numeric.FromValue(1)
	}
	margin := func(logPower float64) float64 {
		t := newPenalty(min(math.Exp(logPower), noiseless), 1, math.Inf(1)).tilt(0, 0)
		return (slack - c.N*t.mean) / math.Sqrt(c.N*t.variance)
	}
	logPower := math.Log(c.Power)
	least := min(margin(logPower), margin(gaussian.Code(c).LeastMarginAt(margin, logPower)))
	return atLeast(c.pigeonholeFloor(), numeric.Q(least))
}

// almostSurelyFails reports whether every code fails with a probability above 1 − 1e-12. A
// code succeeds with a probability of at most P(Σ i₁ > γ) + e^γ/M, and this takes
// γ = ln M − 30. It needs k < n + 43, for a positive threshold.
func (c binaryCode) almostSurelyFails() bool {
	const margin = 30
	threshold := (c.N-c.Bits)*math.Ln2 + margin
	chernoff := newPenaltySum(c.Power, 1, c.N, threshold).saddle()
	return chernoff.tau < 0 && chernoff.exponent < -margin
}

// signErrorProb returns the probability that the noise changes the sign of at least one symbol.
func (c binaryCode) signErrorProb() float64 {
	return -math.Expm1(c.N * math.Log1p(-numeric.Q(math.Sqrt(c.Power)).Value))
}

// pigeonholeFloor returns max(0, 1 − 2ⁿ/M), the share of messages that cannot have a codeword of their own.
func (c binaryCode) pigeonholeFloor() numeric.Prob {
	return numeric.FromValue(max(0, 1-math.Exp2(c.N-c.Bits)))
}

// nearFloor is the relative distance within which a bound is taken to be at its floor.
const nearFloor = 1e-11

// atLeast returns the floor in place of a probability below or barely above it. A floor such
// as 2⁻¹³ lies halfway between two nine-digit numbers, so the least numerical noise would
// decide how it is rounded.
func atLeast(floor, prob numeric.Prob) numeric.Prob {
	if prob.Log < floor.Log+nearFloor {
		return floor
	}
	return prob
}
