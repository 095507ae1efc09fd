package sim

import (
	"math/big"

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

func (c *curve) record(seen chunkCurve) {
	c.chunks++
	c.samples.add(uint128{lo: seen.samples})
	c.sampleSquares.add(product(seen.samples, seen.samples))
	if seen.weights != nil {
		c.weights.record(seen.weights)
	}
	c.grow(len(seen.tails))
	for row, x := range seen.tails {
		c.rows[row].record(x+seen.infinite, seen.samples)
	}
	if seen.infinite > 0 {
		for row := len(seen.tails); row <= len(c.rows); row++ {
			c.at(row).record(seen.infinite, seen.samples)
		}
	}
	c.total.record(seen.sum.big(), new(big.Int).SetUint64(seen.samples), new(big.Int))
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
func (d denominator) full() bool { return d.sampleSquares.hi >= 1<<63 }

// freedom returns one less than the number of chunks, discounted for their
// unequal sizes: (Σn)²/Σn² − 1.
func (d denominator) freedom() float64 {
	samples := d.samples.float()
	if d.chunks < 2 || samples == 0 {
		return 0
	}
	squares, _ := d.sampleSquares.big().Float64()
	return samples*samples/squares - 1
}

// estimate returns the ratio of a sum to the samples, in the given unit.
func (d denominator) estimate(m bigMoments, unit float64) Estimate {
	ratio, scatter := m.ratio(d.samples.big(), d.sampleSquares.big())
	return Estimate{Value: ratio * unit, Variance: scatter * d.correction() * unit * unit}
}

// correction is the factor by which residuals about a fitted ratio are too small.
func (d denominator) correction() float64 { return 1 + 1/max(d.freedom(), 1) }
