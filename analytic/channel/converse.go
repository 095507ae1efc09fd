package channel

import (
	"math"

	"github.com/shortq/shortq/analytic/internal/numeric"
)

// Converse returns the largest over γ of F(1, γ) − e^γ/M, which is the
// meta-converse against the output of uniform inputs.
func (c binaryCode) Converse() numeric.Prob {
	floor := c.pigeonholeFloor()
	switch signError := c.signErrorProb(); {
	case c.Bits > c.N && (signError < nearFloor || floor.Value > 1-nearFloor):
		return floor
	case c.Bits == c.N && signError < 1e-7:
		// The two terms cancel here. The bound tends to n·Q(√Power), with a relative error of about that size.
		return numeric.FromLog(math.Log(c.N) + numeric.Q(math.Sqrt(c.Power)).Log)
	case c.Bits < c.N && 2*math.Log(c.N)-c.Power < numeric.LogNegligible:
		return numeric.FromValue(0) // a single parity check already does that well
	case c.almostSurelyFails():
		return numeric.FromValue(1)
	}
	return atLeast(floor, c.largestDifference())
}

// leastKept is the share of F that must survive the subtraction for five digits to be right. A
// smaller share occurs only for the sizes of a Hamming code, at a result below 1e-200.
const leastKept = 2e-8

// largestDifference returns the maximum over γ of F(1, γ) − e^γ/M. It finds the threshold
// c = n·ln 2 − γ at which the two terms have the same slope. Unlike their difference, the
// ratio of the slopes is monotone and free of cancellation: it is M·P(L < c) under the tilt
// τ = 1.
func (c binaryCode) largestDifference() numeric.Prob {
	// Any smaller F still underflows in the ratio of two attempts.
	const logZero = numeric.LogNegligible + 100
	logSpare := (c.N - c.Bits) * math.Ln2 // e^γ/M = exp(logSpare − c)
	at := func(logThreshold float64) inversion {
		return newPenaltySum(c.Power, 1, c.N, math.Exp(logThreshold)).invert()
	}
	logRatio := func(logThreshold float64) float64 {
		v := at(logThreshold)
		ratio := v.logSlope + math.Exp(logThreshold) - logSpare
		if ratio < 0 && v.prob().Log < logZero {
			return 0 // F is smaller yet at the true root, so the search may stop
		}
		return ratio
	}
	// The root is above logSpare, and of no interest once e^γ/M is negligible. It
	// is also at most the tilted median, which is within a deviation of the mean.
	uniform := newPenalty(c.Power, 1, math.Inf(1)).tilt(1, 0)
	highest := min(c.N*uniform.mean+math.Sqrt(c.N*uniform.variance), logSpare-numeric.LogNegligible)
	low, high := math.Log(max(logSpare, nearFloor)), math.Log(highest)
	best := low
	if first := logRatio(low); !(first >= 0) {
		best = numeric.Root(logRatio, numeric.Point{X: low, Y: first}, numeric.Point{X: high, Y: logRatio(high)}, 1e-6/highest)
	}
	if math.IsNaN(best) {
		return numeric.FromValue(best)
	}
	f := at(best).prob()
	if f.Log < logZero {
		return numeric.FromValue(0)
	}
	kept := -math.Expm1(logSpare - math.Exp(best) - f.Log) // the share of F that the subtraction leaves
	if kept < leastKept {
		// If even F underflows, the value is known, though its logarithm is not.
		if f.Value == 0 {
			return numeric.Prob{Value: 0, Log: math.NaN()}
		}
		return numeric.FromValue(math.NaN())
	}
	return numeric.FromLog(f.Log + math.Log(kept))
}
