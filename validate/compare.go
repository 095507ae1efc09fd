package validate

import (
	"math"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
)

// Each comparison returns a two-sided p-value, and the estimate's distance from
// the nearest allowed value in standard errors.

// sizeUncertainty gives the degrees of freedom ν of a variance that rests on N clusters:
// 1/ν = sizeUncertainty/N. Such a variance has a relative variance of κ/N, where κ is
// E[size⁴]/E[size²]², and a variance with ν degrees of freedom has 2/ν. This takes κ = 3,
// between clusters of equal size (1) and of exponential size (6).
const sizeUncertainty = 3.0 / 2

// cycleSkew allows for the skew of a mean: a deviation d adds cycleSkew·increment·|d| to its
// variance. For equal, bounded terms the factor would be 1. But a busy cycle's total delay
// grows as the square of its length, and has a long tail. The value is empirical, like the
// weights of the priors.
const cycleSkew = 6

// compareTail tests a simulated tail against the values that a claim allows. doubled says that
// the caller will double the p-value, so that any p-value above ½ may be given as 1.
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

// compareWithLoss returns a p-value for a claimed tail of [link.LateOrLost] that lies below the loss, which
// is a lower bound of every row. It matters where a row's own variance allows for missed busy cycles, which
// could only raise the row. The p-value is raised, so that this second test adds little to the error rate.
func (c *Curve) compareWithLoss(allowed span) float64 {
	const penalty = 20
	if c.metric != link.LateOrLost || c.tally.Weighted() {
		return 1
	}
	loss, ok := c.tally.Tail(c.metric, math.MaxInt64)
	if !ok || loss.Value <= allowed.high {
		return 1
	}
	p, _ := c.compareCount(loss, allowed.high, false)
	return min(1, penalty*p)
}

// compareCount tests a count of samples as a Poisson number of clusters.
func (c *Curve) compareCount(e sim.Estimate, claimed float64, doubled bool) (p, sigmas float64) {
	cluster, clusters := c.clusterSize(e, testPrior)
	binomial := max(claimed*(1-claimed), e.Value*(1-e.Value), 1/c.samples)
	sigmas = (e.Value - claimed) / math.Sqrt(cluster*binomial/c.samples)

	// Count whichever outcome the claim makes the rarer.
	seen, expected := c.hits(e), claimed*c.samples
	if claimed > 0.5 {
		seen, expected = c.samples-seen, (1-claimed)*c.samples
	}
	if expected == 0 {
		return 0, sigmas
	}
	cluster *= 1 - expected/c.samples // from the Poisson variance to the binomial one

	// The square root of a deviance is nearly normal. A shortage of hits is no more likely
	// than it would be for a Poisson number of equal clusters, with a continuity correction of
	// half a cluster. An excess of hits can come from one huge cluster. For that side the
	// arguments are swapped, which gives the deviance of a gamma variable, whose tail is
	// longer.
	var deviance float64
	if seen < expected {
		deviance = poissonDeviance(min(seen+cluster/2, expected), expected)
	} else {
		deviance = poissonDeviance(expected, max(seen-1, expected))
	}
	z, freedom := math.Sqrt(deviance/cluster), 1/(1/c.freedom+sizeUncertainty/clusters)
	if doubled && z < belowEveryMedian && freedom > 0 {
		p = 1 // Student's tail is slow, and many rows are this close
	} else {
		p = twoSided(z, freedom)
	}
	if seen > 0 {
		p = min(p, 2*expected/seen) // Markov's inequality, which holds however samples cluster
	}
	return p, sigmas
}

// compareBetween returns a p-value for the samples that are sure to lie between two rows, by
// Markov's inequality. The p-value is 0 if there are such samples and the claim allows none.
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

// compareSum tests a mean or a weighted tail. As in Bernstein's inequality, the variance grows
// by an increment times the deviation, which allows for skew.
func (c *Curve) compareSum(e sim.Estimate, allowed span) (p, sigmas float64) {
	deviation := e.Value - allowed.nearest(e.Value)
	if deviation == 0 {
		return 1, 0
	}
	skew, unseenIncrements := 1.0, 1.0 // a path's weight is at most about an increment
	if !c.tally.Weighted() {
		skew, unseenIncrements = cycleSkew, meanPrior
	}
	spread := c.standardError(e, unseenIncrements)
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
