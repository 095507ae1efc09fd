package sim

import (
	"math/big"
	"slices"

	"github.com/shortq/shortq/link"
)

// A curve holds one metric's sums over chunks.
type curve struct {
	metric link.Metric
	denominator
	rows []moments // of the tail at each row of the grid, up to the largest finite sample
	// beyond is the tail past those rows. Only lost units, whose delay is infinite,
	// are there.
	beyond moments
	total  bigMoments
	// weights, in a split tally, stand in for all of these but the denominator.
	weights weightSums
}

// A denominator is what a metric was counted over. Each metric has its own, since
// one may be observed at every delivery and another at every arrival or step.
type denominator struct {
	chunks        int64
	samples       uint128 // a long run in light traffic has more than 2⁶⁴ steps
	sampleSquares uint128 // Σ over chunks of samples²
}

// A chunkCurve is what one chunk observed of one metric.
type chunkCurve struct {
	metric   link.Metric
	samples  uint64
	tails    []uint64 // finite samples at or above each row of the grid
	infinite uint64
	sum      uint128       // of all samples
	weights  *chunkWeights // or nil
}

func newCurve(metric link.Metric) curve { return curve{metric: metric, total: newBigMoments()} }

func (c *curve) grow(rows int) {
	c.rows = slices.Grow(c.rows, max(0, rows-len(c.rows)))
	for len(c.rows) < rows {
		c.rows = append(c.rows, c.beyond)
	}
}

// at returns the tail at any row.
func (c *curve) at(row int) *moments {
	if row < len(c.rows) {
		return &c.rows[row]
	}
	return &c.beyond
}

// record adds a chunk. Its tails are counts, unless they are sums of weights.
func (c *curve) record(seen chunkCurve, counts bool) {
	c.chunks++
	c.samples.add(uint128{lo: seen.samples})
	c.sampleSquares.add(product(seen.samples, seen.samples))
	if seen.weights != nil {
		c.weights.record(seen.weights)
	}
	c.grow(len(seen.tails))
	if counts && c.sampleSquares.hi == 0 {
		recordSmall(c.rows, seen.tails, seen.infinite, seen.samples)
	} else {
		for row, x := range seen.tails {
			c.rows[row].record(x+seen.infinite, seen.samples)
		}
	}
	if seen.infinite > 0 {
		for row := len(seen.tails); row <= len(c.rows); row++ {
			c.at(row).record(seen.infinite, seen.samples)
		}
	}
	c.total.record(seen.sum.big(), new(big.Int).SetUint64(seen.samples), new(big.Int))
}

// recordSmall is for sums that stay below 2⁶⁴. A short run spends more time here than in simulating.
func recordSmall(rows []moments, tails []uint64, infinite, samples uint64) {
	for row := range rows[:len(tails)] {
		m, x := &rows[row], tails[row]+infinite
		m.sum.lo += x
		m.squares.lo += x * x
		m.cross.lo += x * samples
	}
}

func (c *curve) add(other *curve) {
	c.chunks += other.chunks
	c.samples.add(other.samples)
	c.sampleSquares.add(other.sampleSquares)
	c.grow(len(other.rows))
	for row := range len(c.rows) + 1 {
		c.at(row).add(*other.at(row))
	}
	c.total.add(other.total)
	c.weights.add(&other.weights)
}

// full reports that the second moments are about to overflow. No row's exceed those
// of the denominator.
func (d *denominator) full() bool { return d.sampleSquares.hi >= 1<<63 }

// freedom returns one less than the number of chunks, discounted for their
// unequal sizes: (Σn)²/Σn² − 1.
func (d *denominator) freedom() float64 {
	samples := d.samples.float()
	if d.chunks < 2 || samples == 0 {
		return 0
	}
	return samples*samples/d.sampleSquares.nearest() - 1
}

// tail returns the ratio of a row's sum to the samples, in the given unit.
func (c *curve) tail(row int, unit float64) Estimate {
	ratio, scatter := c.at(row).ratio(c.samples, c.sampleSquares)
	return c.estimate(ratio, scatter, unit)
}

// mean does so for the total.
func (c *curve) mean(unit float64) Estimate {
	ratio, scatter := c.total.ratio(c.samples.big(), c.sampleSquares.big())
	return c.estimate(ratio, scatter, unit)
}

func (d *denominator) estimate(ratio, scatter, unit float64) Estimate {
	return Estimate{Value: ratio * unit, Variance: scatter * d.correction() * unit * unit}
}

// correction is the factor by which residuals about a fitted ratio are too small.
func (d *denominator) correction() float64 { return 1 + 1/max(d.freedom(), 1) }
