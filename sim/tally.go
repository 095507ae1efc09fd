package sim

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"

	"github.com/shortq/shortq/link"
)

// A Tally holds what some chunks of one simulation have observed. Its size does
// not depend on their number. The zero Tally is empty and can be added to.
type Tally struct {
	layout

	chunks, packets, cycles int64
	frontier                float64 // that of the rare engine's pilot, if any
	// curves has the paper's metrics and then any others, by name, so that the order
	// does not depend on how the chunks were added up.
	curves []curve
}

// A layout says what the integers of a tally mean.
type layout struct {
	key   [sha256.Size]byte // identifies the random streams
	step  int64
	grid  grid
	guess guess
	// The rare engine's weights have one of these two for their scale.
	envelope *envelope // of tilted paths, or nil
	floor    float64   // the deepest tail that split walkers aim for, or 0
}

// Indices of metrics, among a tally's curves and in an envelope. The age is the first by
// name of those that a tally need not have.
const (
	delayIndex = iota
	peakIndex
	ageIndex
)

// A chunk is the outcome of one independent piece of a run.
type chunk struct {
	packets, cycles uint64
	frontier        float64
	curves          []chunkCurve
}

func newTally(l layout) *Tally {
	t := &Tally{layout: l}
	for _, metric := range paperMetrics {
		t.curves = append(t.curves, newCurve(metric))
	}
	return t
}

// indexOf returns that of a metric's curve, or -1.
func (t *Tally) indexOf(m link.Metric) int {
	for i := range t.curves { // slices.IndexFunc would copy each curve, for every row
		if t.curves[i].metric == m {
			return i
		}
	}
	return -1
}

// curveFor returns a metric's curve, which it starts if need be.
func (t *Tally) curveFor(m link.Metric) *curve {
	if t.indexOf(m) < 0 {
		t.curves = append(t.curves, newCurve(m))
		slices.SortFunc(t.curves[len(paperMetrics):], func(a, b curve) int { return cmp.Compare(a.metric, b.metric) })
	}
	return &t.curves[t.indexOf(m)]
}

func (t *Tally) record(c chunk) {
	t.chunks++
	t.packets += int64(c.packets)
	t.cycles += int64(c.cycles)
	t.frontier = max(t.frontier, c.frontier)
	for _, seen := range c.curves {
		t.curveFor(seen.metric).record(seen, !t.Weighted())
	}
}

// Add adds other chunks of the same simulation to t. The caller sees to it that no
// chunk is in both. If only one of the two has counted the age in all its chunks, the
// sum has not counted it.
func (t *Tally) Add(other *Tally) error {
	if other.step == 0 {
		return nil
	}
	if t.step == 0 {
		*t = *newTally(other.layout)
	}
	if err := t.checkFit(other); err != nil || other.chunks == 0 {
		return err
	}
	keepsAge := t.chunks == 0 || t.Lacks(link.Age) == 0 && other.Lacks(link.Age) == 0
	t.chunks += other.chunks
	t.packets += other.packets
	t.cycles += other.cycles
	t.frontier = max(t.frontier, other.frontier)
	for i := range other.curves {
		t.curveFor(other.curves[i].metric).add(&other.curves[i])
	}
	if !keepsAge {
		t.curves = slices.DeleteFunc(t.curves, func(c curve) bool { return c.metric == link.Age })
	}
	return nil
}

func (t *Tally) checkFit(other *Tally) error {
	if t.key != other.key || !slices.Equal(t.grid, other.grid) {
		return errors.New("the tallies differ in their link, engine, seed, thresholds or stream version")
	}
	if slices.ContainsFunc(t.curves, func(c curve) bool { return c.full() }) {
		return errors.New("the tally has as many steps as it can count")
	}
	return nil
}

// Lacks returns the number of the tally's chunks that have not counted a metric. While
// there are any, the tally gives no results for it.
func (t *Tally) Lacks(m link.Metric) int64 {
	if index := t.indexOf(m); index >= 0 {
		return t.chunks - t.curves[index].chunks
	}
	if m == link.LateOrLost {
		return 0 // see counted
	}
	return t.chunks
}

// Recount takes one metric from chunks that t has already, which were simulated again
// for its sake. The caller sees to it that they are among those that lack it.
func (t *Tally) Recount(m link.Metric, again *Tally) error {
	if again.chunks == 0 {
		return nil
	}
	if again.Lacks(m) > 0 || again.chunks > t.Lacks(m) {
		return fmt.Errorf("%d chunks lack the metric %s, and %d of %d have it", t.Lacks(m), m, again.chunks-again.Lacks(m), again.chunks)
	}
	if err := t.checkFit(again); err != nil {
		return err
	}
	t.curveFor(m).add(&again.curves[again.indexOf(m)])
	return nil
}

// Chunks returns the number of independent chunks in the tally.
func (t *Tally) Chunks() int64 { return t.chunks }

// Packets returns the number of packets simulated, delivered or not.
func (t *Tally) Packets() int64 { return t.packets }

// Samples returns the number of observations of the delay and of the peak age: the
// units delivered, or the rare engine's weighted paths.
func (t *Tally) Samples() int64 { return int64(t.Basis(link.Delay).Samples) }

// DegreesOfFreedom returns those of the variances of the delay and of the peak age.
func (t *Tally) DegreesOfFreedom() float64 { return t.Basis(link.Delay).DegreesOfFreedom }

// BusyCycles returns the number of independent stretches behind the samples:
// busy cycles, or the rare engine's paths. For a link that need never be empty, it is
// an estimate.
func (t *Tally) BusyCycles() int64 { return t.cycles }

// Weighted reports whether the samples carry importance weights, as those of
// the rare engine do.
func (t *Tally) Weighted() bool { return t.envelope != nil || t.isSplit() }

func (l layout) isSplit() bool { return l.floor > 0 }
