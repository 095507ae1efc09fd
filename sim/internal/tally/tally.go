package tally

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/shortq/shortq/link"
)

// A Tally holds what some chunks of one simulation have observed. The zero Tally is empty and
// can be added to. sim.Tally documents the methods that it passes on.
type Tally struct {
	Layout

	chunks, packets, cycles int64
	frontier                float64 // see Chunk
	// curves has the delay, the peak age, and then any other metrics by name. So their order does
	// not depend on how the chunks were added up.
	curves []curve
}

// Every tally has the curves of the delay and of the peak age, at these indices. That is part of
// the stored format.
const (
	delayIndex = iota
	peakIndex
	fixedCurves
)

// New returns a tally of no chunks.
func New(l Layout) *Tally {
	return &Tally{Layout: l, curves: []curve{delayIndex: newCurve(link.Delay), peakIndex: newCurve(link.PeakAge)}}
}

// indexOf returns the index of a metric's curve, or -1.
func (t *Tally) indexOf(m link.Metric) int {
	for i := range t.curves { // slices.IndexFunc would copy each curve, for every row
		if t.curves[i].metric == m {
			return i
		}
	}
	return -1
}

// curveFor returns a metric's curve, and adds an empty one if there is none.
func (t *Tally) curveFor(m link.Metric) *curve {
	if t.indexOf(m) < 0 {
		t.curves = append(t.curves, newCurve(m))
		slices.SortFunc(t.curves[fixedCurves:], func(a, b curve) int { return cmp.Compare(a.metric, b.metric) })
	}
	return &t.curves[t.indexOf(m)]
}

// Record adds one chunk. It keeps none of the chunk's slices.
func (t *Tally) Record(c Chunk) {
	t.chunks++
	t.packets += int64(c.Packets)
	t.cycles += int64(c.Cycles)
	t.frontier = max(t.frontier, c.Frontier)
	for _, seen := range c.Curves {
		t.curveFor(seen.Metric).record(seen, !t.Weighted())
	}
}

// Add adds other chunks of the same simulation.
func (t *Tally) Add(other *Tally) error {
	if other.Step == 0 {
		return nil
	}
	if t.Step == 0 {
		*t = *New(other.Layout)
	}
	if err := t.checkFit(other); err != nil || other.chunks == 0 {
		return err
	}
	keepsAge := t.chunks == 0 || t.Lacks(link.Age) == 0 && other.Lacks(link.Age) == 0
	t.chunks += other.chunks
	t.packets += other.packets
	t.cycles += other.cycles
	t.frontier = max(t.frontier, other.frontier)
	// An older release may have stored a smaller cluster size, and neither of the two allowances.
	t.Prior.ClusterSize = max(t.Prior.ClusterSize, other.Prior.ClusterSize)
	t.Prior.PacketsPerDeviation = max(t.Prior.PacketsPerDeviation, other.Prior.PacketsPerDeviation)
	t.Prior.HiddenDelay = max(t.Prior.HiddenDelay, other.Prior.HiddenDelay)
	for i := range other.curves {
		t.curveFor(other.curves[i].metric).add(&other.curves[i])
	}
	if !keepsAge {
		t.curves = slices.DeleteFunc(t.curves, func(c curve) bool { return c.metric == link.Age })
	}
	return nil
}

func (t *Tally) checkFit(other *Tally) error {
	if t.Key != other.Key || !slices.Equal(t.Grid, other.Grid) {
		return errors.New("the tallies differ in their link, engine, seed, thresholds or stream version")
	}
	if slices.ContainsFunc(t.curves, func(c curve) bool { return c.full() }) {
		return errors.New("the tally has as many steps as it can count")
	}
	return nil
}

// Lacks returns the number of chunks that have not counted a metric.
func (t *Tally) Lacks(m link.Metric) int64 {
	if index := t.indexOf(m); index >= 0 {
		return t.chunks - t.curves[index].chunks
	}
	if m == link.LateOrLost {
		return 0 // see counted
	}
	return t.chunks
}

// Recount takes one metric from chunks that t has already, which were simulated again to count it.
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

// Chunks returns the number of chunks.
func (t *Tally) Chunks() int64 { return t.chunks }

// Packets returns the number of packets simulated, delivered or not.
func (t *Tally) Packets() int64 { return t.packets }

// Cycles returns the number of busy cycles, or of weighted paths.
func (t *Tally) Cycles() int64 { return t.cycles }
