package tally

import (
	"slices"
	"sync"
)

// The rows of exponential tilting are unbiased one by one, but they need not fall. A path's weight
// can exceed 1, and its estimate of an age then rises where its gap ends. Each row is also rounded to
// a scale of its own. A true tail never rises, so each row is reported as the largest of the
// estimates from that row on. That moves a row by a small part of its standard error.
//
// The least of the earlier estimates would not do. Earlier rows have a coarser scale, and one that is
// rounded to 0 would erase all the rows after it.

// A runningMaximum holds those values for one curve. They are worked out when they are first read. A
// curve gets a new runningMaximum whenever its sums change.
type runningMaximum struct {
	once  sync.Once
	tails []float64
}

// fallingTail returns the largest estimate of exponential tilting from a row on, and at most 1.
func (t *Tally) fallingTail(c *curve, row int) float64 {
	m := c.maximum
	m.once.Do(func() {
		m.tails = make([]float64, len(c.rows))
		largest, samples := 0.0, c.samples.Float()
		for i, edge := range slices.Backward(t.Grid.Edges(len(c.rows))) {
			largest = max(largest, c.rows[i].sum.Float()/samples*t.Envelope.Unit(c.metric, edge))
			m.tails[i] = min(largest, 1)
		}
	})
	return m.tails[row]
}
