package validate

import "math"

// What a pass needs.
const (
	minChunks = 32
	minCycles = 200 // busy cycles, and also clumps' worth of samples
	minGrains = 10  // expected at a threshold, for the test to have evidence there
	minPaths  = 100
)

// deepestTail is far beyond any depth. Below it the variance of weights underflows.
const deepestTail = 1e-130

// shortfall returns the factor by which the run must grow before its variances
// can be relied on; at most 1 if they can.
func (c *Curve) shortfall() float64 {
	e, ok := c.tally.Tail(c.metric, 0)
	if !ok {
		return math.Inf(1)
	}
	chunks, cycles := float64(c.tally.Chunks()), float64(c.tally.BusyCycles())
	if c.tally.Weighted() {
		return max(minChunks/chunks, minPaths/cycles)
	}
	return max(minChunks/chunks, minCycles/cycles, minCycles*e.Grain)
}

// Reliable reports whether the run is long enough for its variances to be
// relied on. Until it is, intervals are wide and no claim passes.
func (c *Curve) Reliable() bool { return c.shortfall() <= 1 }

// evidence returns a [Result]'s ResolvedTo and PacketsNeeded.
func (c *Curve) evidence(rows []row, claim Claim) (resolvedTo, packetsNeeded float64) {
	if c.samples == 0 {
		return 0, minChunks * 256 // a first guess, from the smallest chunks
	}
	// best is the most grains that a row expects, and worst the fewest that a
	// row of weights has.
	best, worst := 0.0, math.Inf(1)
	for _, r := range rows {
		if c.tally.Weighted() && r.Grain > 0 && r.high > deepestTail {
			worst = min(worst, max(r.Value, r.Grain/1e3)/r.Grain)
		}
		// A claim that is mostly rounding error says nothing; nor does a lone
		// claim of certainty, which is usually the start of the curve.
		expected := min(r.claimed, 1-r.claimed)
		if claim.Thresholds == nil && !claim.UpperBound && r.claimed <= 1 {
			expected = r.claimed
		}
		if expected <= 0 || r.claimed+r.slack > 1.5*r.claimed {
			continue
		}
		grains := expected / r.Grain
		best = max(best, grains)
		if grains >= minGrains && (resolvedTo == 0 || r.claimed < resolvedTo) {
			resolvedTo = r.claimed
		}
	}
	if growth := max(c.shortfall(), minGrains/best, minGrains/worst); growth > 1 {
		packetsNeeded = growth * float64(c.tally.Packets())
	}
	return resolvedTo, packetsNeeded
}
