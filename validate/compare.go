package validate

import (
	"math"

	"github.com/shortq/shortq/sim"
)

// Each comparison returns a two-sided p-value, and the estimate's distance from
// the nearest allowed value in standard errors.

// sizeUncertainty is what one clump adds to 1/ν, the reciprocal degrees of
// freedom. A variance from N clumps has a relative variance of κ/N, where κ is
// E[size⁴]/E[size²]²; one from ν degrees of freedom has 2/ν. This takes κ = 3,
// between equal clumps (1) and exponential ones (6).
const sizeUncertainty = 3.0 / 2

// cycleSkew is how many grains of variance a deviation of one grain adds to a
// mean. It is 1 for equal, bounded terms. A busy cycle's total delay grows as the
// square of its length and has a long tail; the value is empirical, like the priors.
const cycleSkew = 6

// compareTail may give 1 for a p-value above ½, if that is to be doubled.
func (c *Curve) compareTail(e sim.Estimate, allowed span, doubled bool) (p, sigmas float64) {
	claimed := allowed.nearest(e.Value)
	switch {
	case claimed == e.Value:
		return 1, 0
	case c.tally.Weighted():
		return c.compareSum(e, allowed)
	}
	return c.compareCount(e, claimed, doubled)
}

// compareCount tests a count of samples as a Poisson number of clumps.
func (c *Curve) compareCount(e sim.Estimate, claimed float64, doubled bool) (p, sigmas float64) {
	clump, clumps := c.clumpSize(e, testPrior)
	binomial := max(claimed*(1-claimed), e.Value*(1-e.Value), 1/c.samples)
	sigmas = (e.Value - claimed) / math.Sqrt(clump*binomial/c.samples)

	// Count whichever outcome the claim makes the rarer.
	seen, expected := c.hits(e), claimed*c.samples
	if claimed > 0.5 {
		seen, expected = c.samples-seen, (1-claimed)*c.samples
	}
	if expected == 0 {
		return 0, sigmas
	}
	clump *= 1 - expected/c.samples // from the Poisson variance to the binomial one

	// The root of a deviance is nearly normal. Too few hits are no more likely than
	// for a Poisson number of equal clumps, with half a clump for continuity. Too
	// many can come from one huge clump; swapping the arguments gives the deviance
	// of a gamma variable, whose longer tail covers that.
	var deviance float64
	if seen < expected {
		deviance = poissonDeviance(min(seen+clump/2, expected), expected)
	} else {
		deviance = poissonDeviance(expected, max(seen-1, expected))
	}
	z, freedom := math.Sqrt(deviance/clump), 1/(1/c.freedom+sizeUncertainty/clumps)
	if doubled && z < belowEveryMedian && freedom > 0 {
		p = 1 // Student's tail is slow, and many rows are this close
	} else {
		p = twoSided(z, freedom)
	}
	if seen > 0 {
		p = min(p, 2*expected/seen) // Markov's inequality, which holds however samples clump
	}
	return p, sigmas
}

// compareBetween applies Markov's inequality to the samples that are sure to lie
// between two rows. It is 0 where the claim allows none and there are some.
func (c *Curve) compareBetween(r, next row) float64 {
	seen, mass := c.hits(r.least)-c.hits(next.most), r.allowed.high-next.allowed.low
	switch {
	case seen <= 0:
		return 1
	case mass == 0:
		return 0
	}
	// A claim that rises, if only by rounding, is left to the rows themselves.
	return math.Abs(mass) * c.samples / seen
}

// compareSum tests a mean or a weighted tail. As in Bernstein's inequality, the
// variance grows by a grain times the deviation, which allows for skew.
func (c *Curve) compareSum(e sim.Estimate, allowed span) (p, sigmas float64) {
	deviation := e.Value - allowed.nearest(e.Value)
	if deviation == 0 {
		return 1, 0
	}
	skew, unseenGrains := 1.0, 1.0 // a path's weight is at most about a grain
	if !c.tally.Weighted() {
		skew, unseenGrains = cycleSkew, meanPrior
	}
	spread := c.standardError(e, unseenGrains)
	z := deviation / math.Sqrt(spread*spread+skew*e.Grain*math.Abs(deviation))
	return twoSided(math.Abs(z), c.freedom), deviation / spread
}

// poissonDeviance returns 2(a·ln(a/b) − a + b), for positive a and b.
func poissonDeviance(a, b float64) float64 {
	if u := (b - a) / a; math.Abs(u) < 0.5 {
		return max(0, 2*a*(u-math.Log1p(u))) // the same, without the cancellation
	}
	return 2 * (a*(math.Log(a)-math.Log(b)) - a + b)
}
