package sim

import (
	"crypto/sha256"
	"errors"
	"math/big"
	"slices"

	"github.com/shortq/shortq/link"
)

// A Tally holds what some chunks of one simulation have observed. Its size does
// not depend on their number. The zero Tally is empty and can be added to.
type Tally struct {
	layout

	chunks, packets, samples, cycles int64
	sampleSquares                    uint128 // Σ over chunks of samples²
	curves                           [2]curve
}

// A layout says what the integers of a tally mean.
type layout struct {
	key      [sha256.Size]byte // identifies the random streams
	step     int64
	grid     grid
	clump    float64
	envelope *envelope // the scale of the rare engine's weights, or nil
}

// Indices of the metrics in arrays of two.
const (
	delayIndex = iota
	peakIndex
)

func indexOf(m link.Metric) int {
	if m == link.PeakAge {
		return peakIndex
	}
	return delayIndex
}

// A curve holds one metric's sums over chunks.
type curve struct {
	rows  []moments // of the tail at each row of the grid, as far as it is not 0
	total bigMoments
}

// A chunk is the outcome of one independent piece of a run.
type chunk struct {
	packets, samples, cycles uint64
	curves                   [2]chunkCurve
}

type chunkCurve struct {
	tails []uint64 // samples at or above each row of the grid
	sum   uint128  // of all samples
}

func newTally(l layout) *Tally {
	return &Tally{layout: l, curves: [2]curve{{total: newBigMoments()}, {total: newBigMoments()}}}
}

func (c *curve) grow(rows int) {
	if rows > len(c.rows) {
		c.rows = append(c.rows, make([]moments, rows-len(c.rows))...)
	}
}

func (t *Tally) record(c chunk) {
	t.chunks++
	t.packets += int64(c.packets)
	t.samples += int64(c.samples)
	t.cycles += int64(c.cycles)
	t.sampleSquares.add(product(c.samples, c.samples))
	for i, seen := range c.curves {
		curve := &t.curves[i]
		curve.grow(len(seen.tails))
		for row, x := range seen.tails {
			m := &curve.rows[row]
			m.sum.add(uint128{lo: x})
			m.squares.add(product(x, x))
			m.cross.add(product(x, c.samples))
		}
		sum, samples := seen.sum.big(), new(big.Int).SetUint64(c.samples)
		curve.total.add(bigMoments{sum, new(big.Int).Mul(sum, sum), samples.Mul(samples, sum)})
	}
}

// Add adds other chunks of the same simulation to t. The caller sees to it
// that no chunk is in both.
func (t *Tally) Add(other *Tally) error {
	if other.step == 0 {
		return nil
	}
	if t.step == 0 {
		*t = *newTally(other.layout)
	}
	if t.key != other.key || !slices.Equal(t.grid, other.grid) {
		return errors.New("the tallies differ in their link, engine, seed, thresholds or stream version")
	}
	t.chunks += other.chunks
	t.packets += other.packets
	t.samples += other.samples
	t.cycles += other.cycles
	t.sampleSquares.add(other.sampleSquares)
	for i, theirs := range other.curves {
		curve := &t.curves[i]
		curve.grow(len(theirs.rows))
		for row, m := range theirs.rows {
			curve.rows[row].add(m)
		}
		curve.total.add(theirs.total)
	}
	return nil
}

// Chunks returns the number of independent chunks in the tally.
func (t *Tally) Chunks() int64 { return t.chunks }

// Packets returns the number of packets simulated.
func (t *Tally) Packets() int64 { return t.packets }

// Samples returns the number of observations of each metric: packets in async
// mode, bulks in sync mode, and weighted paths for the rare engine.
func (t *Tally) Samples() int64 { return t.samples }

// BusyCycles returns the number of independent stretches behind the samples:
// busy cycles, or the rare engine's paths.
func (t *Tally) BusyCycles() int64 { return t.cycles }

// Weighted reports whether the samples carry importance weights, as those of
// the rare engine do.
func (t *Tally) Weighted() bool { return t.envelope != nil }
