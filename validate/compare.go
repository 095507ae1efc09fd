package validate

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// nearest returns the value that the claim allows which is closest to the estimate.
func (r row) nearest() float64 { return max(r.low, min(r.high, r.Value)) }

// compare returns the two-sided p-value of one row, and its deviation in
// standard errors.
func (c *Curve) compare(r row) (p, sigmas float64) {
	if r.nearest() == r.Value {
		return 1, 0
	}
	if c.tally.Weighted() {
		return c.compareSum(r)
	}
	claimed := r.nearest()
	clump, clumps := c.clumpSize(r.Estimate, testPrior)
	sigmas = (r.Value - claimed) / math.Sqrt(clump*max(claimed*(1-claimed), r.Value*(1-r.Value), 1/c.samples)/c.samples)

	// Count whichever outcome the claim makes the rarer.
	seen, expected := float64(r.Count), claimed*c.samples
	if claimed > 0.5 {
		seen, expected = c.samples-seen, (1-claimed)*c.samples
	}
	if expected == 0 {
		return 0, sigmas
	}
	clump *= 1 - expected/c.samples

	// Too few hits are no more likely than for a Poisson number of equal clumps.
	// Too many can come from one huge clump; a gamma tail covers that, as it does
	// the time that a heavily loaded queue spends above a level.
	var deviance float64
	if seen < expected {
		deviance = poissonDeviance(min(seen+clump/2, expected), expected)
	} else {
		deviance = poissonDeviance(expected, max(seen-1, expected))
	}
	p = c.twoSided(math.Sqrt(deviance/clump), 1/(1/c.freedom+1.5/clumps))
	if seen > 0 {
		p = min(p, 2*expected/seen) // Markov's inequality
	}
	return p, sigmas
}

// compareBetween applies Markov's inequality to the samples between two rows.
// It is 0 where the claim allows none and there are some.
func (c *Curve) compareBetween(r, next row) float64 {
	seen, mass := float64(r.Count-next.Count), r.high-next.low
	switch {
	case seen <= 0:
		return 1
	case mass == 0:
		return 0
	}
	// A claim that rises, if only by rounding, is left to the rows themselves.
	return math.Abs(mass) * c.samples / seen
}

// compareSum is compare for a mean or a weighted tail. As in Bernstein's
// inequality, the variance grows with the deviation, which allows for skew.
func (c *Curve) compareSum(r row) (p, sigmas float64) {
	deviation := r.Value - r.nearest()
	if deviation == 0 {
		return 1, 0
	}
	skew, grains := 1.0, 1.0
	if !c.tally.Weighted() {
		skew, grains = 6, meanPrior // a busy cycle's total delay has a long tail
	}
	spread := c.standardError(r.Estimate, grains)
	z := deviation / math.Sqrt(spread*spread+skew*r.Grain*math.Abs(deviation))
	return c.twoSided(math.Abs(z), c.freedom), deviation / spread
}

func (c *Curve) twoSided(z, freedom float64) float64 {
	return 2 * distuv.StudentsT{Sigma: 1, Nu: freedom}.Survival(z)
}

// poissonDeviance returns 2(a·ln(a/b) − a + b), for positive a and b.
func poissonDeviance(a, b float64) float64 {
	if u := (b - a) / a; math.Abs(u) < 0.5 {
		return max(0, 2*a*(u-math.Log1p(u)))
	}
	return 2 * (a*(math.Log(a)-math.Log(b)) - a + b)
}
