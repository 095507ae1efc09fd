package collect

import (
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/integer"
	"github.com/shortq/shortq/sim/internal/tally"
	"github.com/shortq/shortq/sim/internal/vector"
)

// An ageCounter counts the age in every step of a chunk, from the deliveries alone.
//
// After a delivery with delay d, the age is d+1, d+2, … up to the next peak age p. Of those
// values, (p+1−t)⁺ − (d+1−t)⁺ are at or above t, and all of them add up to (p² + p − d² − d)/2.
// So it does not matter which delay goes with which peak. Three things are enough, each for the
// peaks minus the delays: their number in each row of the grid, their sum in each row, and the
// sum of all their squares. These differences may wrap around; the counts that follow cannot.
//
// The histograms have the numbers. Below [tally.DenseSteps] a row has one value, so there the
// histograms give the sums and the squares too. The ageCounter holds them for the higher rows.
type ageCounter struct {
	grid    tally.Grid
	sums    []uint64 // by row
	squares integer.Uint128
	tails   []uint64 // drain's result
}

func newAgeCounter(g tally.Grid) *ageCounter {
	return &ageCounter{grid: g, sums: make([]uint64, tally.BinCount+len(g))}
}

// add takes the delay and the peak age of a delivery that the histograms count too.
func (a *ageCounter) add(delay, peak uint64) {
	if peak >= tally.DenseSteps {
		a.addHigh(delay, peak)
	}
}

func (a *ageCounter) addHigh(delay, peak uint64) {
	a.sums[a.grid.Row(peak)] += peak
	if delay >= tally.DenseSteps {
		a.sums[a.grid.Row(delay)] -= delay
	} else {
		delay = 0
	}
	a.squares.Add(integer.Product(peak-delay, peak+delay))
}

// addBlock takes the deliveries that a kernel has counted. Those that it has marked as high are
// the ones with a peak age of DenseSteps or more.
func (a *ageCounter) addBlock(b *vector.Block) {
	if len(a.grid) > 0 {
		for i := range b.High.All() {
			a.addHigh(uint64(b.Delays[i]), uint64(b.Delays[i]+b.Gaps[i]))
		}
		return
	}
	sums, squares := (*[tally.BinCount]uint64)(a.sums), uint64(0) // a block's squares fit 64 bits
	for i := range b.High.All() {
		delay := uint64(b.Delays[i])
		peak := delay + uint64(b.Gaps[i])
		sums[b.PeakBins[i]] += peak
		squares += peak * peak
		if delay >= tally.DenseSteps {
			sums[tally.BinOf(delay)] -= delay
			squares -= delay * delay
		}
	}
	a.squares.Add64(squares)
}

// drain empties the counter, given what the histograms held. The chunk's ages grow from the delay
// before its first sample, and none grows from its last delay. The tails that drain returns are
// valid until the next call.
func (a *ageCounter) drain(delays, peaks tally.ChunkCurve, before, last uint64) tally.ChunkCurve {
	a.tails = a.grid.AppendEdges(a.tails[:0], len(peaks.Tails))
	var number, sum uint64 // from a row up
	for row := len(a.tails) - 1; row >= 0; row-- {
		edge, above := a.tails[row], number
		number = peaks.Tails[row]
		if row < len(delays.Tails) {
			number -= delays.Tails[row]
		}
		if edge < tally.DenseSteps {
			sum += (number - above) * edge
			a.squares.Add(integer.SignedProduct(int64(number-above), edge*edge))
		} else {
			sum += a.sums[row]
			a.sums[row] = 0
		}
		a.tails[row] = sum - (edge-1)*number + stepsFrom(edge, last) - stepsFrom(edge, before)
	}

	steps := sum + last - before
	a.squares.Add(integer.SignedProduct(int64(last-before), last+before))
	a.squares.Add64(steps)
	curve := tally.ChunkCurve{Metric: link.Age, Samples: steps, Tails: a.tails, Sum: a.squares.Half()}
	a.squares = integer.Uint128{}
	return curve
}

// stepsFrom returns (value + 1 − edge)⁺.
func stepsFrom(edge, value uint64) uint64 { return max(value+1, edge) - edge }
