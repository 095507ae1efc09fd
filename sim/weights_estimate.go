package sim

import (
	"math"
	"slices"
	"sort"

	"github.com/shortq/shortq/link"
)

// No envelope bounds the weights of split walkers, so the grains of their estimates come
// from the weights that have occurred.

const (
	// A hit stands out if it has more than this share of the weight from its row up.
	standsOut = 0.1
	// Below this share of the floor, the pilot may have missed the main cause of a tail.
	uncharted = 1.0 / 8
)

// reach returns the floor, as far as the pilot has explored it.
func (t *Tally) reach() float64 { return max(t.floor, t.frontier) }

// splitRows returns the rows up to the first that is past the floor.
func (t *Tally) splitRows(c *curve) int {
	sums := &c.weights
	if c.metric == link.LateOrLost {
		sums = &t.curves[delayIndex].weights
	}
	return 1 + max(1, sort.Search(len(sums.rows), func(row int) bool { return sums.weight(row) < t.reach()*sums.all() }))
}

func (t *Tally) splitTail(c *curve, steps uint64) (Estimate, bool) {
	sums, row := &c.weights, t.grid.row(steps)
	if !t.grid.isEdge(steps) && sums.at(row).sum.Cmp(sums.at(row+1).sum) != 0 {
		return Estimate{}, false
	}
	e := t.splitEstimate(c, sums.at(row))
	peaks := &t.curves[peakIndex].weights
	switch {
	case c.metric != link.Age:
		e.Grain = t.heaviestShare(sums, steps)
	case peaks.weight(row) > 0:
		// Each peak has its own part of the age, and a step picked at random is in twice the mean one.
		e.Grain = 2 * e.Value * t.heaviestShare(peaks, steps) * peaks.all() / peaks.weight(row)
	default:
		e.Grain = 2 * t.heaviestShare(peaks, steps) * max(1, t.guess.outage*peaks.all()/sums.all())
	}
	// The walkers of one tree hit together. Variance over mean is the size of such a clump.
	if e.Value > 0 {
		e.Grain = max(e.Grain, e.Variance/e.Value)
	}
	// The roots are plain samples, and the tail hangs on the least ordinary of them.
	e.Grain = max(e.Grain, min(1, 16*e.Value)/c.samples.float())
	if e.Value < uncharted*t.reach() {
		e.Grain = max(e.Grain, uncharted*t.reach()/4)
	}
	return e, true
}

// heaviestShare returns the most that one more hit at a threshold could add to the tail, as
// far as the hits so far show. One that stands out at a lower threshold counts too: walkers
// of its weight come so seldom that the next may well go further.
func (t *Tally) heaviestShare(sums *weightSums, steps uint64) float64 {
	for i, h := range slices.Backward(sums.heaviest) {
		weight := math.Ldexp(h.weight, scaleOf(t.floor))
		if h.steps >= steps || i == 0 || weight > standsOut*sums.weight(t.grid.row(h.steps)) {
			return weight / sums.all()
		}
	}
	return 1
}

func (t *Tally) splitEstimate(c *curve, m bigMoments) Estimate {
	ratio, scatter := c.weights.ratio(m)
	return Estimate{Value: ratio, Variance: scatter * c.correction()}
}

func (t *Tally) splitMean(c *curve) Estimate {
	e, step := t.splitEstimate(c, c.weights.total), float64(t.step)
	e.Value, e.Variance = e.Value*step, e.Variance*step*step
	hits := c.weights.heaviest
	if c.metric == link.Age {
		hits = t.curves[peakIndex].weights.heaviest
	}
	for _, h := range hits {
		sum := float64(h.steps)
		if c.metric == link.Age {
			sum *= sum / 2
		}
		e.Grain = max(e.Grain, step*sum*math.Ldexp(h.weight, scaleOf(t.floor))/c.weights.all())
	}
	return e
}
