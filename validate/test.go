package validate

import (
	"math"
	"slices"

	"github.com/shortq/shortq/sim"
)

// meanShare is the part of the error rate that is spent on the mean.
const meanShare = 0.2

// A row is a claim's range of values at one threshold, beside the estimate there.
type row struct {
	sim.Estimate
	threshold      int64
	claimed, slack float64
	low, high      float64
}

// Test compares a claim with the curve at every threshold that both have, and
// in the mean. A claimed value that is not a number fails.
func (c *Curve) Test(claim Claim) Result {
	rows, skipped := c.rows(claim)
	result := Result{PValue: 1, Tested: len(rows), Skipped: skipped}
	result.ResolvedTo, result.PacketsNeeded = c.evidence(rows, claim)

	pValues, least := make([]float64, len(rows)), math.Inf(1)
	for i, r := range rows {
		p, sigmas := c.compare(r)
		impossible := !c.tally.Weighted() && r.Count > 0 && r.high <= 0 ||
			!c.tally.Weighted() && float64(r.Count) < c.samples && r.low >= 1
		if i+1 < len(rows) && !claim.UpperBound && !c.tally.Weighted() {
			between := c.compareBetween(r, rows[i+1])
			p, impossible = min(1, 2*p, 2*between), impossible || between == 0
		}
		if impossible || math.IsNaN(p+r.claimed) {
			p = 0
		}
		pValues[i] = p
		if p < least || p == least && !result.Worst.Impossible && math.Abs(sigmas) > math.Abs(result.Worst.Sigmas) {
			least, result.Worst = p, Deviation{r.threshold, r.Value, r.claimed, sigmas, impossible}
		}
	}
	result.PValue = simes(pValues)

	if e, ok := c.tally.Mean(c.metric); ok && claim.Mean != 0 && c.shortfall() <= 1 {
		r := row{Estimate: e, claimed: claim.Mean, low: claim.Mean, high: claim.Mean}
		if claim.UpperBound {
			r.low = 0
		}
		p, sigmas := c.compareSum(r)
		if result.PValue = min(1, result.PValue/(1-meanShare)); !(p/meanShare >= result.PValue) {
			result.Worst = Deviation{Simulated: e.Value, Claimed: claim.Mean, Sigmas: sigmas}
			if result.PValue = p / meanShare; math.IsNaN(p) {
				result.PValue = 0
			}
		}
	}
	return result
}

func (c *Curve) rows(claim Claim) (rows []row, skipped []int64) {
	if claim.Tail == nil {
		return nil, nil
	}
	thresholds := claim.Thresholds
	if thresholds == nil {
		thresholds = c.tally.Thresholds(c.metric)
	}
	rows = make([]row, 0, len(thresholds))
	for _, threshold := range thresholds {
		e, ok := c.tally.Tail(c.metric, threshold)
		if !ok {
			skipped = append(skipped, threshold)
			continue
		}
		r := row{Estimate: e, threshold: threshold, claimed: claim.Tail(threshold)}
		if claim.Error != nil {
			r.slack = claim.Error(threshold)
		}
		r.low, r.high = min(1, max(0, r.claimed-r.slack)), max(0, min(1, r.claimed+r.slack))
		if claim.UpperBound {
			r.low = 0
		}
		rows = append(rows, r)
	}
	return rows, skipped
}

// simes combines p-values by Simes' rule. Unlike Bonferroni's, it loses little
// when thousands of neighbouring rows say nearly the same thing.
func simes(pValues []float64) float64 {
	slices.Sort(pValues)
	combined := 1.0
	for i, p := range pValues {
		combined = min(combined, p*float64(len(pValues))/float64(i+1))
	}
	return combined
}
