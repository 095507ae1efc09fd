// Package evidence holds the limits on what a row of a curve can show, which
// package validate shares with those that stop runs and explain verdicts.
package evidence

const (
	// MinGrains must be expected at a threshold for a test to have evidence there.
	// To see none of them then has a chance of e⁻¹⁰, or 5e-5.
	MinGrains = 10
	// Vague is the factor by which a row may be uncertain, through its rounding or its
	// bracket, and still count as tested. It keeps a claim that is twice too high, or
	// half as high, from fitting.
	Vague = 1.5
	// DeepestTail is far beyond any depth. Below it the variance of weights underflows.
	DeepestTail = 1e-130
)

// IsVague reports a claimed value with so much slack that it is no evidence.
func IsVague(claimed, slack float64) bool { return claimed > Vague*(claimed-slack) }
