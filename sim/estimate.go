package sim

import "github.com/shortq/shortq/link"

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

// counted returns a metric's curve and its index, or false if it has no samples.
func (t *Tally) counted(m link.Metric) (c *curve, index int, ok bool) {
	index = t.indexOf(m)
	if index < 0 {
		return nil, 0, false
	}
	return &t.curves[index], index, t.curves[index].samples > 0
}

// Thresholds returns the thresholds, in CUs and in rising order, at which the
// tally holds a metric's tail: every step up to 4,096, then thresholds at most
// 0.4% apart, and those of the [Config]. They end just past the largest sample
// or, for the rare engine, past the depth.
func (t *Tally) Thresholds(m link.Metric) []int64 {
	c, _, ok := t.counted(m)
	if !ok {
		return nil
	}
	rows := len(c.rows)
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
	c, index, ok := t.counted(m)
	if !ok {
		return Estimate{}, false
	}
	steps := stepsOf(threshold, t.step)
	row := t.grid.row(steps)
	if t.Weighted() {
		if row >= len(c.rows) || !t.grid.isEdge(steps) {
			return Estimate{}, false
		}
		e := c.estimate(c.rows[row].big(), t.envelope.unit(index, steps))
		e.Value = min(e.Value, 1)
		e.Grain = t.envelope.grain(index, steps) / float64(c.samples)
		if float64(steps) > t.envelope.certain(index) {
			e.Grain = max(e.Grain, leastGrain)
		}
		return e, true
	}
	var e Estimate
	if row < len(c.rows) {
		emptyBin := row+1 < len(c.rows) && c.rows[row].sum == c.rows[row+1].sum
		if !emptyBin && !t.grid.isEdge(steps) {
			return Estimate{}, false
		}
		e = c.estimate(c.rows[row].big(), 1)
		e.Count = int64(c.rows[row].sum.lo)
	}
	e.Grain = t.clump / float64(c.samples)
	return e, true
}

// Mean estimates the mean of a metric in CUs. It reports false for an empty
// tally or an unknown metric.
func (t *Tally) Mean(m link.Metric) (Estimate, bool) {
	c, index, ok := t.counted(m)
	if !ok {
		return Estimate{}, false
	}
	step := float64(t.step)
	if t.Weighted() {
		e := c.estimate(c.total, step*t.envelope.meanUnit(index))
		e.Grain = step * t.envelope.meanGrain(index) / float64(c.samples)
		return e, true
	}
	e := c.estimate(c.total, step)
	e.Grain = e.Value * t.clump / float64(c.samples)
	return e, true
}
