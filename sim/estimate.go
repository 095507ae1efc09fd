package sim

import "github.com/shortq/shortq/link"

// An Estimate is a tail probability or a mean, with what is known of its error.
// Package validate turns it into an interval.
type Estimate struct {
	Value float64
	// Count is the number of samples at or above the threshold. It is 0 for a
	// mean and for a weighted tally, and stops growing at the largest int64.
	Count int64
	// Variance is that of Value, from the scatter between chunks. It allows for
	// correlation between samples, but not for events that have yet to occur.
	Variance float64
	// Grain is about how far one more busy cycle or path could move Value.
	Grain float64
}

// leastGrain stands in for a variance that is too small for a float64.
const leastGrain = 1e-150

// A Basis is what the estimates of one metric rest on.
type Basis struct {
	// Samples is the metric's denominator: the number of its observations, or of the
	// rare engine's weighted paths.
	Samples float64
	// Chunks is the number of independent chunks that counted the metric.
	Chunks int64
	// DegreesOfFreedom are those of its variances: one less than the chunks,
	// discounted for their unequal sizes.
	DegreesOfFreedom float64
	// Spells is the number of bad spells that the channel has on average in a run of
	// this length, or 0 if it has no bad state.
	Spells float64
	// Floor is the smallest tail to which the rare engine's walkers were steered: a hundredth
	// of the depth or less, unless their pilot fell short. It is 0 for any other tally.
	Floor float64
}

// Basis returns that of a metric, which is zero if the tally has no samples of it.
func (t *Tally) Basis(m link.Metric) Basis {
	c, _, ok := t.counted(m)
	if !ok {
		return Basis{}
	}
	b := Basis{Samples: c.samples.float(), Chunks: c.chunks, DegreesOfFreedom: c.freedom(), Floor: t.reach()}
	if t.guess.packetsApart > 0 {
		b.Spells = float64(t.packets) / t.guess.packetsApart
	}
	return b
}

// counted returns a metric's curve and its index, or false if it has no samples. A
// link that cannot lose a unit stores only the delay, which is also [link.LateOrLost].
func (t *Tally) counted(m link.Metric) (c *curve, index int, ok bool) {
	index = t.indexOf(m)
	if index < 0 && m == link.LateOrLost {
		index = t.indexOf(link.Delay)
	}
	if index < 0 || t.curves[index].chunks < t.chunks {
		return nil, 0, false
	}
	c = &t.curves[index]
	return c, index, c.samples != uint128{} && (!t.isSplit() || c.weights.all() > 0)
}

// grain returns the share of a metric's samples that are in one clump.
func (t *Tally) grain(c *curve) float64 {
	switch c.metric {
	case link.LateOrLost:
		return t.guess.clump * t.guess.crowd / c.samples.float()
	case link.Age:
		// A step picked at random lies in a wait for a delivery of about twice the mean.
		return 2 * t.guess.clump / t.curves[delayIndex].samples.float()
	}
	return t.guess.clump / c.samples.float()
}

// Thresholds returns the thresholds, in CUs and in rising order, at which the
// tally holds a metric's tail: every step up to 4,096, then thresholds at most
// 0.4% apart, and those of the [Config]. They end just past the largest finite sample
// or, for the rare engine, past the depth.
func (t *Tally) Thresholds(m link.Metric) []int64 {
	c, _, ok := t.counted(m)
	if !ok {
		return nil
	}
	rows := max(1, len(c.rows))
	if t.isSplit() {
		rows = t.splitRows(c)
	} else if !t.Weighted() {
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
	if t.isSplit() {
		return t.splitTail(c, steps)
	}
	if t.Weighted() {
		if row >= len(c.rows) || !t.grid.isEdge(steps) {
			return Estimate{}, false
		}
		e := c.tail(row, t.envelope.unit(index, steps))
		e.Value = min(e.Value, 1)
		e.Grain = t.envelope.grain(index, steps) / c.samples.float()
		if float64(steps) > t.envelope.certain(index) {
			e.Grain = max(e.Grain, leastGrain)
		}
		return e, true
	}
	if row < len(c.rows) && c.at(row).sum != c.at(row+1).sum && !t.grid.isEdge(steps) {
		return Estimate{}, false
	}
	var e Estimate
	if tail := c.at(row); tail.sum != (uint128{}) {
		e = c.tail(row, 1)
		e.Count = tail.sum.clipped()
	}
	e.Grain = t.grain(c)
	return e, true
}

// Mean estimates the mean of a metric in CUs. It reports false for an empty
// tally, an unknown metric and [link.LateOrLost].
func (t *Tally) Mean(m link.Metric) (Estimate, bool) {
	c, index, ok := t.counted(m)
	if !ok || m == link.LateOrLost {
		return Estimate{}, false
	}
	step := float64(t.step)
	if t.isSplit() {
		return t.splitMean(c), true
	}
	if t.Weighted() {
		e := c.mean(step * t.envelope.meanUnit(index))
		e.Grain = step * t.envelope.meanGrain(index) / c.samples.float()
		return e, true
	}
	e := c.mean(step)
	if m == link.Age {
		e.Grain = max(e.Value, step*t.guess.outage) * t.grain(c)
	} else {
		e.Grain = max(e.Value, step*t.guess.wait) * t.guess.clump / c.samples.float()
	}
	return e, true
}
