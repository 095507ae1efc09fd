package validate

// A Claim is what a theorem says about a metric. Thresholds and means are in CUs.
type Claim struct {
	// Tail returns P(X ≥ threshold). Without it a claim can fail, but not pass.
	Tail func(threshold int64) float64
	// Mean is the claimed mean, or 0 for no claim.
	Mean float64
	// Thresholds, in rising order, are where Tail is defined; nil means everywhere.
	Thresholds []int64
	// Error, if not nil, returns how far Tail may be from what the theorem means,
	// for instance through the rounding of printed digits.
	Error func(threshold int64) float64
	// UpperBound says that the true tail and mean are claimed to be no larger.
	UpperBound bool
	// LowerBound says that they are claimed to be no smaller. A claim with both set, or
	// neither, is exact.
	LowerBound bool
}

// isBound reports whether the claim is one-sided: an upper or a lower bound, but not both.
func (c Claim) isBound() bool { return c.UpperBound != c.LowerBound }

// extendIfBound returns the values that the claim allows. An upper bound extends them down to
// to.low, and a lower bound up to to.high.
func (c Claim) extendIfBound(allowed, to span) span {
	if c.isBound() && c.UpperBound {
		allowed.low = to.low
	} else if c.isBound() {
		allowed.high = to.high
	}
	return allowed
}

// Verdict is the outcome of a test.
type Verdict string

const (
	// Pass means that the data had the power to contradict the claim, and did not.
	Pass Verdict = "pass"
	// Fail means that the data contradict the claim.
	Fail Verdict = "fail"
	// Inconclusive means that there was too little evidence for a pass.
	Inconclusive Verdict = "inconclusive"
)

// A Result is the outcome of testing a claim against a curve.
type Result struct {
	// PValue covers every threshold and the mean together. For a true claim, it is
	// at most p with probability at most p.
	PValue float64
	// Worst is the comparison that speaks most against the claim.
	Worst Deviation
	// ResolvedTo is the smallest claimed tail at which the test had evidence, or
	// 0 if it had none.
	ResolvedTo float64
	// PacketsNeeded is 0 if the evidence suffices for a pass. Otherwise it
	// estimates the packets that would, and is +Inf if no number of them would.
	PacketsNeeded float64
	// Tested counts the thresholds compared.
	Tested int
	// Skipped lists the claim's thresholds at which the tally could not confirm it:
	// it has no exact count there, and the stored rows on either side differ by
	// more than half. They can make a claim fail, and they keep it from passing.
	Skipped []int64
}

// A Deviation compares a claim with the simulation at one threshold.
type Deviation struct {
	Threshold int64 // 0 for the mean
	// Between two stored rows, Simulated is the value that is nearest to the claim.
	Simulated, Claimed float64
	// Sigmas is simulated minus claimed, in standard errors.
	Sigmas float64
	// Impossible reports samples where the claim allows none. They lie between this threshold
	// and the next, or below this threshold if Claimed is 1 and Simulated is not.
	Impossible bool
}

// Verdict returns the verdict at significance level alpha. To keep the probability of any
// false fail among several results within alpha, divide alpha by their number (Bonferroni's
// correction). Nothing passes at a level that is not above 0.
func (r Result) Verdict(alpha float64) Verdict {
	switch {
	case r.PValue < alpha:
		return Fail
	case r.PacketsNeeded > 0 || r.ResolvedTo == 0 || len(r.Skipped) > 0 || !(alpha > 0):
		return Inconclusive
	}
	return Pass
}
