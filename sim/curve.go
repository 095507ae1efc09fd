package sim

import (
	"math/big"

	"github.com/shortq/shortq/link"
)

// A curve holds one metric's sums over chunks.
type curve struct {
	metric link.Metric
	denominator
	rows  []moments // of the tail at each row of the grid, as far as it is not 0
	total bigMoments
}

// A denominator is what a metric was counted over. Each metric has its own, since
// one may be observed at every delivery and another at every arrival or step.
type denominator struct {
	chunks, samples int64
	sampleSquares   uint128 // Σ over chunks of samples²
}

// A chunkCurve is what one chunk observed of one metric.
type chunkCurve struct {
	metric  link.Metric
	samples uint64
	tails   []uint64 // samples at or above each row of the grid
	sum     uint128  // of all samples
}

func newCurve(metric link.Metric) curve { return curve{metric: metric, total: newBigMoments()} }

func (c *curve) grow(rows int) {
	if rows > len(c.rows) {
		c.rows = append(c.rows, make([]moments, rows-len(c.rows))...)
	}
}

func (c *curve) record(seen chunkCurve) {
	c.chunks++
	c.samples += int64(seen.samples)
	c.sampleSquares.add(product(seen.samples, seen.samples))
	c.grow(len(seen.tails))
	for row, x := range seen.tails {
		m := &c.rows[row]
		m.sum.add(uint128{lo: x})
		m.squares.add(product(x, x))
		m.cross.add(product(x, seen.samples))
	}
	sum, samples := seen.sum.big(), new(big.Int).SetUint64(seen.samples)
	c.total.add(bigMoments{sum: sum, squares: new(big.Int).Mul(sum, sum), cross: samples.Mul(samples, sum)})
}

func (c *curve) add(other *curve) {
	c.chunks += other.chunks
	c.samples += other.samples
	c.sampleSquares.add(other.sampleSquares)
	c.grow(len(other.rows))
	for row, m := range other.rows {
		c.rows[row].add(m)
	}
	c.total.add(other.total)
}

// freedom returns one less than the number of chunks, discounted for their
// unequal sizes: (Σn)²/Σn² − 1.
func (d denominator) freedom() float64 {
	if d.chunks < 2 || d.samples == 0 {
		return 0
	}
	squares, _ := d.sampleSquares.big().Float64()
	return float64(d.samples)*float64(d.samples)/squares - 1
}

// estimate returns the ratio of a sum to the samples, in the given unit.
func (d denominator) estimate(m bigMoments, unit float64) Estimate {
	ratio, scatter := m.ratio(d.samples, d.sampleSquares.big())
	// Residuals about a fitted ratio are too small by this factor.
	correction := 1 + 1/max(d.freedom(), 1)
	return Estimate{Value: ratio * unit, Variance: scatter * correction * unit * unit}
}
