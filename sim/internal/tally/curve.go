package tally

import (
	"math/big"
	"slices"
	"sync"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/integer"
)

// A curve holds one metric's sums over chunks.
type curve struct {
	metric link.Metric
	denominator
	rows []moments // of the tail at each row of the grid, up to the largest finite sample
	// beyond is the tail past those rows. It holds only lost units, whose delay is infinite.
	beyond moments
	total  bigMoments // of the samples' values, for the mean
	// Importance splitting fills weights in place of rows, beyond and total.
	weights weightSums
	// derived has a value for each row of weighted samples: see fallingTail and carriedIncrement.
	derived *rowCache
}

// A rowCache holds values that depend on many rows, and works them out when they are first read. A curve
// gets a new one whenever its sums change.
type rowCache struct {
	once   sync.Once
	values []float64
}

func (r *rowCache) get(workOut func() []float64) []float64 {
	r.once.Do(func() { r.values = workOut() })
	return r.values
}

// A denominator is what a metric was counted over. Each metric has its own, since one may be
// observed at every delivery and another at every arrival or step.
type denominator struct {
	chunks        int64
	samples       integer.Uint128 // a long run in light traffic has more than 2⁶⁴ steps
	sampleSquares integer.Uint128 // Σ over chunks of samples²
}

func newCurve(metric link.Metric) curve {
	return curve{metric: metric, total: newBigMoments(), weights: weightSums{rounded: new(rowCache)}, derived: new(rowCache)}
}

// grow makes sure that there are at least some rows.
func (c *curve) grow(rows int) {
	c.rows = slices.Grow(c.rows, max(0, rows-len(c.rows)))
	for len(c.rows) < rows {
		c.rows = append(c.rows, c.beyond)
	}
}

// at returns the moments of the tail at any row.
func (c *curve) at(row int) *moments {
	if row < len(c.rows) {
		return &c.rows[row]
	}
	return &c.beyond
}

// record adds a chunk. areCounts says that its tails are counts, and so none exceeds its samples.
func (c *curve) record(seen ChunkCurve, areCounts bool) {
	c.derived = new(rowCache)
	c.chunks++
	c.samples.Add64(seen.Samples)
	c.sampleSquares.Add(integer.Product(seen.Samples, seen.Samples))
	if seen.Weights != nil {
		c.weights.record(seen.Weights)
	}
	c.grow(len(seen.Tails))
	if areCounts && c.sampleSquares.Hi == 0 {
		recordSmall(c.rows, seen.Tails, seen.Infinite, seen.Samples)
	} else {
		for row, x := range seen.Tails {
			c.rows[row].record(x+seen.Infinite, seen.Samples)
		}
	}
	if seen.Infinite > 0 {
		for row := len(seen.Tails); row <= len(c.rows); row++ {
			c.at(row).record(seen.Infinite, seen.Samples)
		}
	}
	c.total.record(seen.Sum.Big(), new(big.Int).SetUint64(seen.Samples), new(big.Int))
}

// recordSmall is [moments.record] for rows whose sums stay below 2⁶⁴. A short run spends more time
// here than in simulating.
func recordSmall(rows []moments, tails []uint64, infinite, samples uint64) {
	for row := range rows[:len(tails)] {
		m, x := &rows[row], tails[row]+infinite
		m.sum.Lo += x
		m.squares.Lo += x * x
		m.cross.Lo += x * samples
	}
}

func (c *curve) add(other *curve) {
	c.derived = new(rowCache)
	c.chunks += other.chunks
	c.samples.Add(other.samples)
	c.sampleSquares.Add(other.sampleSquares)
	c.grow(len(other.rows))
	for row := range len(c.rows) + 1 {
		c.at(row).add(*other.at(row))
	}
	c.total.add(other.total)
	c.weights.add(&other.weights)
}

// full reports that the second moments are about to overflow. The denominator's are the largest.
func (d *denominator) full() bool { return d.sampleSquares.Hi >= 1<<63 }

// freedom returns the degrees of freedom of the variances: one less than the number of chunks,
// discounted for their unequal sizes. That is (Σn)²/Σn² − 1.
func (d *denominator) freedom() float64 {
	samples := d.samples.Float()
	if d.chunks < 2 || samples == 0 {
		return 0
	}
	return samples*samples/d.sampleSquares.NearestFloat() - 1
}

// tail estimates the ratio of a row's sum to the samples, given what a count of 1 stands for.
func (c *curve) tail(row int, unit float64) Estimate {
	ratio, scatter := c.at(row).ratio(c.samples, c.sampleSquares)
	return c.estimate(ratio, scatter, unit)
}

// mean estimates the ratio of the total to the samples, given what a value of 1 stands for.
func (c *curve) mean(unit float64) Estimate {
	ratio, scatter := c.total.ratio(c.samples.Big(), c.sampleSquares.Big())
	return c.estimate(ratio, scatter, unit)
}

func (d *denominator) estimate(ratio, scatter, unit float64) Estimate {
	return Estimate{Value: ratio * unit, Variance: scatter * d.correction() * unit * unit}
}

// correction returns Bessel's correction: the factor by which the squared residuals about a
// fitted ratio are too small.
func (d *denominator) correction() float64 { return 1 + 1/max(d.freedom(), 1) }
