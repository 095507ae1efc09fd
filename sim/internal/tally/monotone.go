package tally

import "slices"

// The rows of exponential tilting are unbiased one by one, but they need not fall. A path's weight
// can exceed 1, and its estimate of an age then rises where its gap ends. Each row is also rounded to
// a scale of its own. A true tail never rises, so each row is reported as the largest of the
// estimates from that row on. That moves a row by a small part of its standard error.
//
// The least of the earlier estimates would not do. Earlier rows have a coarser scale, and one that is
// rounded to 0 would erase all the rows after it.

// fallingTail returns the largest estimate of exponential tilting from a row on, and at most 1.
func (t *Tally) fallingTail(c *curve, row int) float64 {
	return c.derived.get(func() []float64 {
		tails, largest, samples := make([]float64, len(c.rows)), 0.0, c.samples.Float()
		for i, edge := range slices.Backward(t.Grid.Edges(len(c.rows))) {
			largest = max(largest, c.rows[i].sum.Float()/samples*t.Envelope.Unit(c.metric, edge))
			tails[i] = min(largest, 1)
		}
		return tails
	})[row]
}
