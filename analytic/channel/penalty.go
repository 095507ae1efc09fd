package channel

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/shortq/shortq/analytic/internal/numeric"
)

// A penalty is the random variable ℓ = min(limit, ln(1 + exp(−x))), where x = 2sZ
// is normal. Without the limit it is ln 2 − iₛ: what the noise takes from the one
// bit that a binary symbol can carry, in nats.
type penalty struct {
	centre, spread float64 // the mean and standard deviation of x
	limit          float64
}

// newPenalty returns the penalty for a Z whose mean and variance are power.
func newPenalty(power, s, limit float64) penalty {
	return penalty{centre: 2 * s * power, spread: 2 * s * math.Sqrt(power), limit: limit}
}

// softplus returns ln(1 + eˣ).
func softplus(x float64) float64 { return max(x, 0) + math.Log1p(math.Exp(-math.Abs(x))) }

// A tilted is a quadrature rule for the distribution of ℓ under exponential tilting, that is,
// reweighted by exp(τℓ).
type tilted struct {
	values, weights []float64 // the weights add up to 1
	logMGF          float64   // ln E[exp(τℓ)], before the reweighting
	mean, variance  float64
}

// tilt returns the rule for a τ ≤ 1. It resolves exp(itℓ) for |t| up to frequency.
func (p penalty) tilt(tau, frequency float64) tilted {
	// Every x below cut gives ℓ = limit, so they make one node.
	cut := -p.limit - math.Log(-math.Expm1(-p.limit))
	var values, logWeights []float64
	if !math.IsInf(p.limit, 1) {
		values = append(values, p.limit)
		logWeights = append(logWeights, numeric.Q((p.centre-cut)/p.spread).Log+tau*p.limit)
	}
	low, high := p.support(tau)
	nodes, shares := numeric.Legendre()
	for start := max(low, cut); start < high; {
		width := p.panelWidth(start, tau, frequency)
		for i, node := range nodes {
			x := start + node*width
			z, value := (x-p.centre)/p.spread, softplus(-x)
			values = append(values, value)
			logWeights = append(logWeights, math.Log(shares[i]*width/(p.spread*math.Sqrt(2*math.Pi)))-z*z/2+tau*value)
		}
		start += width
	}
	t := normalise(values, logWeights)
	if complete := tau >= 0 || low <= cut; complete && math.Abs(t.logMGF) < 0.01 {
		// The blocklength will multiply the error of logMGF, and this form keeps that error
		// small relative to logMGF.
		excess := 0.0
		for i, value := range values {
			excess += t.weights[i] * math.Expm1(-tau*value)
		}
		t.logMGF = -math.Log1p(excess)
	}
	return t
}

// normalise returns the rule whose weights are in proportion to exp(logWeights).
func normalise(values, logWeights []float64) tilted {
	t := tilted{values: values, weights: logWeights}
	top := floats.Max(logWeights)
	for i, log := range logWeights {
		t.weights[i] = math.Exp(log - top)
	}
	total := floats.Sum(t.weights)
	floats.Scale(1/total, t.weights)
	t.logMGF = top + math.Log(total)
	t.mean = floats.Dot(t.weights, values)
	for i, value := range values {
		t.variance += t.weights[i] * (value - t.mean) * (value - t.mean)
	}
	return t
}

// support returns the range of x outside which the tilted density is below e⁻⁴⁵ of its peak.
func (p penalty) support(tau float64) (low, high float64) {
	const deviations, drop = 9.5, 45
	variance := p.spread * p.spread
	if tau >= 0 {
		// The tilt moves a part of the mass down, by at most τ times the variance.
		return p.centre - tau*variance - deviations*p.spread, p.centre + deviations*p.spread
	}
	// The density is log-concave, and falls at least as fast as before the tilt.
	logDensity := func(x float64) float64 { return tau*softplus(-x) - (x-p.centre)*(x-p.centre)/(2*variance) }
	mode := numeric.Bisect(func(x float64) bool {
		return (x-p.centre)*(1+math.Exp(x)) < -tau*variance
	}, p.centre, p.centre+1+math.Log1p(-tau*variance), 24)
	least := logDensity(mode) - drop
	low = numeric.Bisect(func(x float64) bool { return logDensity(x) < least }, mode-deviations*p.spread, mode, 24)
	return low, mode + deviations*p.spread
}

// panelWidth returns how far from x one 32-point Gauss–Legendre rule is good to
// about 1e-15. Each thing that the rule must resolve takes its share of the panel.
func (p penalty) panelWidth(x, tau, frequency float64) float64 {
	slope := 1 / (1 + math.Exp(x)) // of −ℓ, and a bound on its curvature, from here on
	// exp((τ + it)·ℓ) bends between x = 0 and the knee, and is ever smoother away from there.
	knee := math.Log1p(math.Abs(tau) + frequency)
	bend := max(8, -0.8*x, 2*(x-knee))
	bell := 10 / math.Sqrt(1/(p.spread*p.spread)+max(0, -tau)*slope)
	const radians = 50
	return 1 / (1/bend + 1/bell + frequency*slope/radians)
}
