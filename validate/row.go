package validate

import "github.com/shortq/shortq/sim"

// A span is the values from low to high.
type span struct{ low, high float64 }

// nearest returns the value in the span that is closest to x.
func (s span) nearest(x float64) float64 { return max(s.low, min(s.high, x)) }

// A row is a claim at one threshold, beside what the tally knows there.
type row struct {
	threshold      int64
	claimed, slack float64 // the claim's Tail and Error
	allowed        span    // the tails for which the claim is true
	bracket
}

// rowAt returns the claim's row at a threshold. It reports false for an empty tally.
func (c *Curve) rowAt(claim Claim, threshold int64) (row, bool) {
	b, ok := c.bracketAt(threshold)
	if !ok {
		return row{}, false
	}
	r := row{threshold: threshold, claimed: claim.Tail(threshold), bracket: b}
	if claim.Error != nil {
		r.slack = claim.Error(threshold)
	}
	probabilities := span{0, 1}
	r.allowed = span{probabilities.nearest(r.claimed - r.slack), probabilities.nearest(r.claimed + r.slack)}
	r.allowed = claim.extendIfBound(r.allowed, probabilities)
	return r, true
}

// estimate returns the simulated tail that is most favourable to the claim. That is a value
// which both the bracket and the claim allow, or else the end of the bracket that is nearer to
// the claim.
func (r row) estimate() sim.Estimate {
	if !(r.allowed.high < r.most.Value) {
		return r.most
	}
	e := r.least
	e.Value = max(e.Value, r.allowed.high)
	return e
}
