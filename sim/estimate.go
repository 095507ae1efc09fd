package sim

import (
	"math"

	"github.com/shortq/shortq/link"
)

// An Estimate is a tail probability or a mean, with what is known of its error.
// Package validate turns it into an interval.
type Estimate struct {
	Value float64
	// Count is the number of samples at or above the threshold. It is 0 for a
	// mean and for a weighted tally.
	Count int64
	// Variance is that of Value, from the scatter between chunks. It allows for
	// correlation between samples, but not for events that have yet to occur.
	Variance float64
	// Grain is about how far one more busy cycle or path could move Value.
	Grain float64
}

// leastGrain stands in for a variance that is too small for a float64.
const leastGrain = 1e-150

// DegreesOfFreedom returns those of the variance in the tally's estimates:
// one less than the number of chunks, discounted for their unequal sizes.
func (t *Tally) DegreesOfFreedom() float64 {
	if t.chunks < 2 {
		return 0
	}
	squares, _ := t.sampleSquares.big().Float64()
	return float64(t.samples)*float64(t.samples)/squares - 1
}

func (t *Tally) has(m link.Metric) bool { return t.samples > 0 && m.Validate() == nil }

// Thresholds returns the thresholds, in CUs and in rising order, at which the
// tally holds a metric's tail: every step up to 4,096, then thresholds at most
// 0.4% apart, and those of the [Config]. They end just past the largest sample
// or, for the rare engine, past the depth.
func (t *Tally) Thresholds(m link.Metric) []int64 {
	if !t.has(m) {
		return nil
	}
	rows := len(t.curves[indexOf(m)].rows)
	if !t.Weighted() {
		rows++
	}
	thresholds := make([]int64, 0, rows)
	for _, edge := range t.grid.edges(rows)[1:] {
		thresholds = append(thresholds, int64(edge)*t.step)
	}
	return thresholds
}

// Counted returns the thresholds, in CUs, that have an exact count only because
// the tally's [Config] listed them. A Config that lists these can extend the tally.
func (t *Tally) Counted() []int64 {
	thresholds := make([]int64, len(t.grid))
	for i, edge := range t.grid {
		thresholds[i] = int64(edge) * t.step
	}
	return thresholds
}

// Tail estimates P(X ≥ threshold) for a threshold in CUs. It reports false if
// the tally does not determine the count there; it never interpolates.
func (t *Tally) Tail(m link.Metric, threshold int64) (Estimate, bool) {
	if !t.has(m) {
		return Estimate{}, false
	}
	index, steps := indexOf(m), stepsOf(threshold, t.step)
	rows, row := t.curves[index].rows, t.grid.row(steps)
	if t.Weighted() {
		if row >= len(rows) || !t.grid.isEdge(steps) {
			return Estimate{}, false
		}
		e := t.estimate(rows[row].big(), t.envelope.unit(index, steps))
		e.Value = min(e.Value, 1)
		if e.Grain = t.envelope.grain(index, steps) / float64(t.samples); float64(steps) > t.envelope.certain(index) {
			e.Grain = max(e.Grain, leastGrain)
		}
		return e, true
	}
	var e Estimate
	if row < len(rows) {
		emptyBin := row+1 < len(rows) && rows[row].sum == rows[row+1].sum
		if !emptyBin && !t.grid.isEdge(steps) {
			return Estimate{}, false
		}
		e = t.estimate(rows[row].big(), 1)
		e.Count = int64(rows[row].sum.lo)
	}
	e.Grain = t.clump / float64(t.samples)
	return e, true
}

// Mean estimates the mean of a metric in CUs. It reports false for an empty
// tally or an unknown metric.
func (t *Tally) Mean(m link.Metric) (Estimate, bool) {
	if !t.has(m) {
		return Estimate{}, false
	}
	index, step := indexOf(m), float64(t.step)
	if t.Weighted() {
		e := t.estimate(t.curves[index].total, step*t.envelope.meanUnit(index))
		e.Grain = step * t.envelope.meanGrain(index) / float64(t.samples)
		return e, true
	}
	e := t.estimate(t.curves[index].total, step)
	e.Grain = e.Value * t.clump / float64(t.samples)
	return e, true
}

func (t *Tally) estimate(m bigMoments, unit float64) Estimate {
	ratio, scatter := m.ratio(t.samples, t.sampleSquares.big())
	// Residuals about a fitted ratio are too small by this factor.
	correction := 1 + 1/math.Max(t.DegreesOfFreedom(), 1)
	return Estimate{Value: ratio * unit, Variance: scatter * correction * unit * unit}
}
