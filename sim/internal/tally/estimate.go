package tally

import (
	"github.com/shortq/shortq/link"
)

// An Estimate is a tail probability or a mean, with what is known of its error.
type Estimate struct {
	Value    float64
	Count    int64   // the samples at or above the threshold; 0 for a mean or for weighted samples
	Variance float64 // of Value, from the scatter between chunks; see also missedVariance
	// Increment is about how far one more cluster of samples, or one more path, could move Value.
	Increment float64
}

// leastIncrement stands in for a variance that is too small for a float64.
const leastIncrement = 1e-150

// A Basis is what the estimates of one metric rest on. sim.Basis explains the fields.
type Basis struct {
	Samples          float64
	Chunks           int64
	DegreesOfFreedom float64
	BadSojourns      float64
	Floor            float64
	Drift            float64
}

// Basis returns the basis of a metric, which is zero if the tally has no samples of it.
func (t *Tally) Basis(m link.Metric) Basis {
	c, ok := t.counted(m)
	if !ok {
		return Basis{}
	}
	b := Basis{Samples: c.samples.Float(), Chunks: c.chunks, DegreesOfFreedom: c.freedom(), Floor: t.exploredFloor(), Drift: t.drift()}
	if t.Prior.PacketsPerSojourn > 0 {
		b.BadSojourns = float64(t.packets) / t.Prior.PacketsPerSojourn
	}
	return b
}

// counted returns a metric's curve, or false if the metric has no samples. A link that cannot
// lose a unit stores only the delay, which is then [link.LateOrLost] too.
func (t *Tally) counted(m link.Metric) (c *curve, ok bool) {
	index := t.indexOf(m)
	if index < 0 && m == link.LateOrLost {
		index = t.indexOf(link.Delay)
	}
	if index < 0 || t.curves[index].chunks < t.chunks {
		return nil, false
	}
	c = &t.curves[index]
	return c, !c.samples.IsZero() && (!t.isSplitting() || c.weights.all() > 0)
}

// clusterShare returns the share of a metric's samples that are in one cluster.
func (t *Tally) clusterShare(c *curve) float64 {
	switch c.metric {
	case link.LateOrLost:
		return t.Prior.ClusterSize * t.Prior.Overload / c.samples.Float()
	case link.Age:
		// A step picked at random lies between deliveries that are about twice the mean apart.
		return 2 * t.Prior.ClusterSize / t.curves[delayIndex].samples.Float()
	}
	return t.Prior.ClusterSize / c.samples.Float()
}

// Thresholds returns the thresholds, in CUs, at which the tally holds a metric's tail.
func (t *Tally) Thresholds(m link.Metric) []int64 {
	c, ok := t.counted(m)
	if !ok {
		return nil
	}
	rows := max(1, len(c.rows))
	if t.isSplitting() {
		rows = t.splittingRows(c)
	} else if !t.Weighted() {
		rows++
	}
	return t.inCUs(t.Grid.Edges(rows)[1:])
}

// ExtraThresholds returns the extra edges of the grid, in CUs.
func (t *Tally) ExtraThresholds() []int64 { return t.inCUs(t.Grid) }

func (t *Tally) inCUs(edges []uint64) []int64 {
	thresholds := make([]int64, len(edges))
	for i, edge := range edges {
		thresholds[i] = int64(edge) * t.Step
	}
	return thresholds
}

// Tail estimates P(X ≥ threshold) for a threshold in CUs. It reports false if the tally does not
// determine the tail there.
func (t *Tally) Tail(m link.Metric, threshold int64) (Estimate, bool) {
	c, ok := t.counted(m)
	if !ok {
		return Estimate{}, false
	}
	switch steps := StepsOf(threshold, t.Step); {
	case t.isSplitting():
		return t.splittingTail(c, steps)
	case t.Weighted():
		return t.tiltedTail(c, steps)
	default:
		e, ok := t.countedTail(c, steps)
		e.Variance += missedVariance(e, t.missedEpisodes(c.metric, threshold))
		return e, ok
	}
}

func (t *Tally) countedTail(c *curve, steps uint64) (Estimate, bool) {
	row := t.Grid.Row(steps)
	if row < len(c.rows) && c.at(row).sum != c.at(row+1).sum && !t.Grid.IsEdge(steps) {
		return Estimate{}, false
	}
	var e Estimate
	if tail := c.at(row); !tail.sum.IsZero() {
		e = c.tail(row, 1)
		e.Count = tail.sum.Int64()
	}
	e.Increment = t.clusterShare(c)
	return e, true
}

func (t *Tally) tiltedTail(c *curve, steps uint64) (Estimate, bool) {
	row := t.Grid.Row(steps)
	if row >= len(c.rows) || !t.Grid.IsEdge(steps) {
		return Estimate{}, false
	}
	e := c.tail(row, t.Envelope.Unit(c.metric, steps))
	e.Value = t.fallingTail(c, row)
	e.Increment = t.Envelope.increment(c.metric, steps) / c.samples.Float()
	if float64(steps) > t.Envelope.Least(c.metric) {
		e.Increment = max(e.Increment, leastIncrement)
	}
	return e, true
}

// Mean estimates the mean of a metric in CUs. It reports false if there is none.
func (t *Tally) Mean(m link.Metric) (Estimate, bool) {
	c, ok := t.counted(m)
	if !ok || m == link.LateOrLost {
		return Estimate{}, false
	}
	step := float64(t.Step)
	if t.isSplitting() {
		return t.splittingMean(c), true
	}
	if t.Weighted() {
		e := c.mean(step * t.Envelope.MeanUnit(m))
		e.Increment = step * t.Envelope.meanIncrement(m) / c.samples.Float()
		return e, true
	}
	e := c.mean(step)
	if m == link.Age {
		e.Increment = max(t.rise(link.PeakAge, e.Value), step*t.Prior.Outage) * t.clusterShare(c)
	} else {
		e.Increment = max(t.rise(m, e.Value), step*t.Prior.Wait) * t.Prior.ClusterSize / c.samples.Float()
	}
	return e, true
}

// rise returns the CUs by which one more cluster may raise each of its samples. In general that is their mean.
//
// Where many sources take turns, a cluster has them all, and a retry holds each up by only a small part of its age. So on
// a shared link whose faults are common, the rise is that of the largest sample of a metric. The cluster must still allow for a few
// runs of errors in which each attempt costs one source a whole turn.
func (t *Tally) rise(m link.Metric, mean float64) float64 {
	const runs = 8
	c, ok := t.counted(m)
	if isShared := t.indexOf(Starts[0]) >= 0 || t.indexOf(Starts[1]) >= 0; !ok || !isShared || t.Prior.PacketsPerDeviation > 0 {
		return mean
	}
	largest := float64(t.Grid.Edges(len(c.rows) + 1)[len(c.rows)])
	return min(mean, max(float64(t.Step)*(largest-c.mean(1).Value), mean*runs*t.Prior.Wait/t.Prior.ClusterSize))
}
