package validate

import (
	"math"
	"slices"
)

// meanShare is the part of the error rate that is spent on the mean. The mean is
// the sum of the rows, so it mostly repeats them, and gets the smaller part.
const meanShare = 0.2

// Test compares a claim with the curve at each of the claim's thresholds, or at
// every stored one, and in the mean. A threshold between two stored rows is
// tested against both. A claimed value that is not a number fails.
func (c *Curve) Test(claim Claim) Result {
	result := c.testTails(claim)
	if p, deviation, ok := c.TestMean(claim); ok {
		// Bonferroni's rule, with unequal shares.
		result.PValue = min(1, result.PValue/(1-meanShare))
		if p/meanShare < result.PValue {
			result.PValue, result.Worst = p/meanShare, deviation
		}
	}
	return result
}

// testTails tests the claim's rows, and combines their p-values. It keeps no more than two
// rows at a time, since a claim may have a million.
func (c *Curve) testTails(claim Claim) Result {
	thresholds := claim.Thresholds
	switch {
	case claim.Tail == nil:
		thresholds = nil
	case thresholds == nil:
		thresholds = c.storedRows().thresholds
	}
	var result Result
	power, pValues, leastP := newPower(c, claim), make([]float64, 0, len(thresholds)), math.Inf(1)
	test := func(r row, next *row) {
		p, deviation := c.testRow(r, next)
		if p < leastP || p == leastP && deviation.outweighs(result.Worst) {
			leastP, result.Worst = p, deviation
		}
		pValues = append(pValues, p)
	}
	// A bound says nothing of the mass between two rows, and weights are not counts.
	testsBetween := !claim.isBound() && !c.tally.Weighted()

	var previous row
	for i, threshold := range thresholds {
		r, ok := c.rowAt(claim, threshold)
		if !ok {
			result.Skipped = slices.Clone(thresholds)
			break
		}
		if c.tooWide(r) {
			result.Skipped = append(result.Skipped, threshold)
		} else {
			power.add(r)
		}
		if testsBetween && i > 0 {
			test(previous, &r)
		}
		if !testsBetween || i == len(thresholds)-1 {
			test(r, nil)
		}
		previous = r
	}
	result.PValue, result.Tested = simes(pValues), len(thresholds)-len(result.Skipped)
	result.ResolvedTo, result.PacketsNeeded = power.resolvedTo, power.packetsNeeded()
	return result
}

// testRow returns the p-value of a row and, if next is not nil, of the samples
// between the two.
func (c *Curve) testRow(r row, next *row) (float64, Deviation) {
	e := r.estimate()
	p, sigmas := c.compareTail(e, r.allowed, next != nil)
	p = min(p, c.compareWithLoss(r.allowed))
	impossible := !c.tally.Weighted() &&
		(r.least.Count > 0 && r.allowed.high <= 0 || c.hits(r.most) < c.samples && r.allowed.low >= 1)
	if next != nil {
		between := c.compareBetween(r, *next)
		p = min(1, 2*p, 2*between) // each of the two tests gets half of the error rate
		impossible = impossible || between == 0
	}
	if impossible || math.IsNaN(p) || math.IsNaN(r.claimed) {
		p = 0
	}
	return p, Deviation{r.threshold, e.Value, r.claimed, sigmas, impossible}
}

// outweighs reports whether d speaks more against the claim than other does. It breaks a tie
// between equal p-values, which are mostly 0 or 1.
func (d Deviation) outweighs(other Deviation) bool {
	return !other.Impossible && math.Abs(d.Sigmas) > math.Abs(other.Sigmas)
}

// TestMean returns the p-value of a claim's mean alone. It reports false if there is no
// claimed mean, or no variance to judge it by.
func (c *Curve) TestMean(claim Claim) (p float64, deviation Deviation, ok bool) {
	e, ok := c.tally.Mean(c.metric)
	if !ok || claim.Mean == 0 || !c.Reliable() {
		return 0, Deviation{}, false
	}
	p, sigmas := c.compareSum(e, claim.extendIfBound(span{claim.Mean, claim.Mean}, span{0, math.Inf(1)}))
	if math.IsNaN(p) {
		p = 0
	}
	return p, Deviation{Simulated: e.Value, Claimed: claim.Mean, Sigmas: sigmas}, true
}

// simes combines m p-values by Simes' rule: the least m·p₍ᵢ₎/i. Unlike Bonferroni's rule, it
// loses little power when thousands of neighbouring rows say nearly the same thing.
func simes(pValues []float64) float64 {
	slices.Sort(pValues)
	combined := 1.0
	for i, p := range pValues {
		combined = min(combined, p*float64(len(pValues))/float64(i+1))
	}
	return combined
}
