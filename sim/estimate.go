package sim

import (
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/tally"
)

// An Estimate is a tail probability or a mean, with what is known of its error. Package validate
// turns it into an interval.
type Estimate struct {
	Value float64
	// Count is the number of samples at or above the threshold. It is 0 for a mean and for a weighted
	// tally, and stops growing at the largest int64.
	Count int64
	// Variance is the variance of Value, from the scatter between chunks. It allows for correlation
	// between samples, but not for events that have yet to occur. The exception is a tail whose many
	// single hits could hide that the run has missed some long busy cycles. Its variance allows for those.
	Variance float64
	// Grain is the estimate's increment: about how far one more cluster of samples, such as those of a
	// long busy cycle, or one more weighted path could move Value.
	Grain float64
}

func exported(e tally.Estimate, ok bool) (Estimate, bool) {
	return Estimate{Value: e.Value, Count: e.Count, Variance: e.Variance, Grain: e.Increment}, ok
}

// Tail estimates P(X ≥ threshold) for a threshold in CUs. It reports false if the tally does not
// determine the count there; it never interpolates.
func (t *Tally) Tail(m link.Metric, threshold int64) (Estimate, bool) {
	return exported(t.sums.Tail(m, threshold))
}

// Mean estimates the mean of a metric in CUs. It reports false for an empty tally, an unknown metric
// and [link.LateOrLost].
func (t *Tally) Mean(m link.Metric) (Estimate, bool) { return exported(t.sums.Mean(m)) }

// A Basis is what the estimates of one metric rest on.
type Basis struct {
	// Samples is the metric's denominator: the number of its observations, or of the rare engine's
	// weighted paths.
	Samples float64
	// Chunks is the number of independent chunks that counted the metric.
	Chunks int64
	// DegreesOfFreedom of the metric's variances are one less than the chunks, discounted for their
	// unequal sizes.
	DegreesOfFreedom float64
	// Spells is the mean number of sojourns in the channel's bad state in a run of this length, or of the fades that
	// it meets with a Doppler frequency. It is 0 where errors are independent.
	Spells float64
	// Floor is the smallest tail that importance splitting aimed for: a hundredth of the depth or less,
	// unless its pilot run fell short. It is 0 for any other tally.
	Floor float64
	// Drift is the standard errors by which the first and the second halves of the chunks differ or, on a shared
	// link, the chunks that began congested and the others. A large drift says that the link had not settled when they began. It is 0 where that is not measured.
	Drift float64
}

// Basis returns the basis of a metric, which is zero if the tally has no samples of it.
func (t *Tally) Basis(m link.Metric) Basis {
	b := t.sums.Basis(m)
	return Basis{Samples: b.Samples, Chunks: b.Chunks, DegreesOfFreedom: b.DegreesOfFreedom, Spells: b.BadSojourns, Floor: b.Floor, Drift: b.Drift}
}
