package tally

import (
	"math"
	"slices"
	"sort"

	"github.com/shortq/shortq/link"
)

// The weights of importance splitting have no known bound. So the increments of its estimates
// come from the weights that have occurred.

const (
	// A hit or a tree is dominant if it has more than this share of the weight from its row up.
	dominantShare = 0.1
	// Below this share of the floor, the pilot run may have missed the main cause of a tail.
	unexploredShare = 1.0 / 8
)

// exploredFloor returns the floor, or the larger tail at which the pilot run had to stop.
func (t *Tally) exploredFloor() float64 { return max(t.Floor, t.frontier) }

// splittingRows returns the number of rows up to the first whose tail is below the floor.
func (t *Tally) splittingRows(c *curve) int {
	sums := &c.weights
	if c.metric == link.LateOrLost {
		sums = &t.curves[delayIndex].weights
	}
	return 1 + max(1, sort.Search(len(sums.rows), func(row int) bool { return sums.weight(row) < t.exploredFloor()*sums.all() }))
}

func (t *Tally) splittingTail(c *curve, steps uint64) (Estimate, bool) {
	sums, row := &c.weights, t.Grid.Row(steps)
	if !t.Grid.IsEdge(steps) && sums.at(row).sum.Cmp(sums.at(row+1).sum) != 0 {
		return Estimate{}, false
	}
	e := splittingEstimate(c, sums.at(row))
	peaks := &t.curves[peakIndex].weights
	switch {
	case c.metric != link.Age:
		e.Increment = t.heaviestShare(sums, steps)
	case peaks.weight(row) > 0:
		// Each peak age brings its own steps of the age. A step picked at random belongs to a peak
		// that brings twice the mean number.
		e.Increment = 2 * e.Value * t.heaviestShare(peaks, steps) * peaks.all() / peaks.weight(row)
	default:
		e.Increment = 2 * t.heaviestShare(peaks, steps) * max(1, t.Prior.Outage*peaks.all()/sums.all())
	}
	e.Increment = max(e.Increment, treeShare(e), carriedIncrement(c, row))
	// Entrance states are plain samples, and most of a tail can come from the least typical of them.
	e.Increment = max(e.Increment, min(1, 16*e.Value)/c.samples.Float())
	if e.Value < unexploredShare*t.exploredFloor() {
		e.Increment = max(e.Increment, unexploredShare*t.exploredFloor()/4)
	}
	return e, true
}

// treeShare returns what one tree adds to a tail. Its particles hit together, and the variance over the
// mean is the size of such a cluster.
func treeShare(e Estimate) float64 {
	if e.Value == 0 {
		return 0
	}
	return e.Variance / e.Value
}

// carriedIncrement returns the share of a tree at the first row, up to the given one, at which one tree
// is dominant. It is 0 if there is no such row. All deeper hits come from the few trees that got that far,
// and the next such tree may go much further.
func carriedIncrement(c *curve, row int) float64 {
	carried := c.derived.get(func() []float64 {
		shares, share := make([]float64, len(c.weights.rows)), 0.0
		for i, m := range c.weights.rows {
			if share == 0 {
				if e := splittingEstimate(c, m); treeShare(e) > dominantShare*e.Value {
					share = treeShare(e)
				}
			}
			shares[i] = share
		}
		return shares
	})
	return carried[min(row, len(carried)-1)]
}

// heaviestShare returns the most that one more hit at a threshold could add to the tail, as far
// as the hits so far show. A dominant hit at a lower threshold counts too: particles of its weight
// come so seldom that the next one may well go further.
func (t *Tally) heaviestShare(sums *weightSums, steps uint64) float64 {
	for i, h := range slices.Backward(sums.heaviest) {
		weight := math.Ldexp(h.Weight, ScaleOf(t.Floor))
		if h.Steps >= steps || i == 0 || weight > dominantShare*sums.weight(t.Grid.Row(h.Steps)) {
			return weight / sums.all()
		}
	}
	return 1
}

func splittingEstimate(c *curve, m bigMoments) Estimate {
	ratio, scatter := c.weights.ratio(m)
	return Estimate{Value: ratio, Variance: scatter * c.correction()}
}

func (t *Tally) splittingMean(c *curve) Estimate {
	e, step := splittingEstimate(c, c.weights.total), float64(t.Step)
	e.Value, e.Variance = e.Value*step, e.Variance*step*step
	hits := c.weights.heaviest
	if c.metric == link.Age {
		hits = t.curves[peakIndex].weights.heaviest
	}
	for _, h := range hits {
		sum := float64(h.Steps)
		if c.metric == link.Age {
			sum *= sum / 2 // the ages that lead up to the peak
		}
		e.Increment = max(e.Increment, step*sum*math.Ldexp(h.Weight, ScaleOf(t.Floor))/c.weights.all())
	}
	return e
}
