// Package evidence holds the limits that decide whether a row of a curve counts as evidence.
// Package validate shares them with the packages that stop runs and explain verdicts.
package evidence

const (
	// MinIncrements is the fewest increments that a threshold must expect for a test to have
	// evidence there. An increment is what one more cluster of hits, or one more path, adds to
	// an estimate. Seeing none of them then has a probability of e⁻¹⁰, or 5e-5.
	MinIncrements = 10
	// Vague is the largest factor by which a row may be uncertain and still count as tested. A
	// row is uncertain if the claim is rounded, or if it lies between two stored rows. The
	// limit keeps a claim that is off by a factor of two from fitting.
	Vague = 1.5
	// DeepestTail is the smallest tail that a weighted estimate can be judged at, since the
	// variance of the weights underflows below it. It is far beyond any depth that a run aims
	// for.
	DeepestTail = 1e-130
)

// IsVague reports whether a claimed value, which may be off by slack, is too uncertain to
// count as evidence.
func IsVague(claimed, slack float64) bool { return claimed > Vague*(claimed-slack) }

// MostDrift is the most standard errors by which the halves of a reliable run's chunks may differ. Chance
// alone exceeds it in about one run in 1,000 of the shortest reliable length, and far more rarely in long ones.
const MostDrift = 4
