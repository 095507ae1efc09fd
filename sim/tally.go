package sim

import (
	"slices"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/tally"
)

// A Tally holds what some chunks of one simulation have observed. Its size does not depend on their
// number. The zero Tally is empty and can be added to.
type Tally struct{ sums tally.Tally }

// Add adds other chunks of the same simulation to t. The caller sees to it that no chunk is in both.
// If only one of the two has counted the age in all its chunks, the sum has not counted it.
func (t *Tally) Add(other *Tally) error { return t.sums.Add(&other.sums) }

// Lacks returns the number of the tally's chunks that have not counted a metric. While there are any,
// the tally gives no results for it.
func (t *Tally) Lacks(m link.Metric) int64 { return t.sums.Lacks(m) }

// Recount takes one metric from chunks that t has already, which were simulated again to count it. The
// caller sees to it that they are among the chunks that lack it.
func (t *Tally) Recount(m link.Metric, again *Tally) error { return t.sums.Recount(m, &again.sums) }

// MarshalBinary encodes the tally. Equal tallies give equal bytes.
func (t *Tally) MarshalBinary() ([]byte, error) { return t.sums.MarshalBinary() }

// UnmarshalBinary replaces t with an encoded tally.
func (t *Tally) UnmarshalBinary(data []byte) error { return t.sums.UnmarshalBinary(data) }

// Chunks returns the number of independent chunks in the tally.
func (t *Tally) Chunks() int64 { return t.sums.Chunks() }

// Packets returns the number of packets simulated, delivered or not.
func (t *Tally) Packets() int64 { return t.sums.Packets() }

// Samples returns the number of observations of the delay and of the peak age: the units delivered,
// or the rare engine's weighted paths.
func (t *Tally) Samples() int64 { return int64(t.Basis(link.Delay).Samples) }

// DegreesOfFreedom returns the degrees of freedom of the variances of the delay and the peak age.
func (t *Tally) DegreesOfFreedom() float64 { return t.Basis(link.Delay).DegreesOfFreedom }

// BusyCycles returns the number of independent stretches behind the samples: busy cycles, or the rare
// engine's paths. For a link that need never be empty, it is an estimate.
func (t *Tally) BusyCycles() int64 { return t.sums.Cycles() }

// Weighted reports whether the samples carry importance weights, as the rare engine's do.
func (t *Tally) Weighted() bool { return t.sums.Weighted() }

// Thresholds returns the thresholds, in CUs and in rising order, at which the tally holds a metric's
// tail: every step up to 4,096, then thresholds at most 0.4% apart, and those of the [Config]. They end
// just past the largest finite sample or, for the rare engine, past the depth.
func (t *Tally) Thresholds(m link.Metric) []int64 { return t.sums.Thresholds(m) }

// Counted returns the thresholds, in CUs, that have an exact count only because the tally's [Config]
// listed them. A Config that lists these can extend the tally.
func (t *Tally) Counted() []int64 { return t.sums.ExtraThresholds() }

// Uncounted returns the wanted thresholds at which a tally of the link may have no exact count, if its
// [Config] listed only the counted ones.
func Uncounted(l link.Link, counted, wanted []int64) []int64 {
	g := tally.NewGrid(counted, l.Step())
	return slices.DeleteFunc(slices.Clone(wanted), func(threshold int64) bool { return g.IsEdge(tally.StepsOf(threshold, l.Step())) })
}
