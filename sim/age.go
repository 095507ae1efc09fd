package sim

import (
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/vector"
)

// An ageCounter counts the age in every step of a chunk, from the deliveries alone.
//
// After a delivery with delay d the age is d+1, d+2, … up to the next peak age p.
// Of those values, (p+1−t)⁺ − (d+1−t)⁺ are at or above t, and they add up to
// (p² + p − d² − d)/2. So it does not matter which delay goes with which peak. It is enough
// to know the number and the sum of the peaks less those of the delays, for each row of the
// grid, and their squares in all. These may wrap around; the counts that come from them cannot.
//
// The histograms have the numbers. Below denseSteps a row has one value, so they have the rest too.
type ageCounter struct {
	grid    grid
	sums    []uint64 // by row
	squares uint128
	tails   []uint64 // drain's result
}

func newAgeCounter(g grid) *ageCounter {
	return &ageCounter{grid: g, sums: make([]uint64, binCount+len(g))}
}

// add takes the delay and the peak age of a delivery that the histograms count too.
func (a *ageCounter) add(delay, peak uint64) {
	if peak >= denseSteps {
		a.addHigh(delay, peak)
	}
}

func (a *ageCounter) addHigh(delay, peak uint64) {
	a.sums[a.grid.row(peak)] += peak
	if delay >= denseSteps {
		a.sums[a.grid.row(delay)] -= delay
	} else {
		delay = 0
	}
	a.squares.add(product(peak-delay, peak+delay))
}

// addBlock takes the deliveries that a kernel has counted, with denseSteps − 1 as its floor.
func (a *ageCounter) addBlock(b *vector.Block) {
	if len(a.grid) > 0 {
		for i := range b.High.All() {
			a.addHigh(uint64(b.Delays[i]), uint64(b.Delays[i]+b.Gaps[i]))
		}
		return
	}
	sums, squares := (*[binCount]uint64)(a.sums), uint64(0) // a block's times are short enough
	for i := range b.High.All() {
		delay := uint64(b.Delays[i])
		peak := delay + uint64(b.Gaps[i])
		sums[b.PeakBins[i]] += peak
		squares += peak * peak
		if delay >= denseSteps {
			sums[binOf(delay)] -= delay
			squares -= delay * delay
		}
	}
	a.squares.add(uint128{lo: squares})
}

// addDraws takes the deliveries that a queue goes through, from a unit with some delay on.
func (a *ageCounter) addDraws(delay uint64, draws []draw) {
	for _, d := range draws {
		peak := max(delay, d.gap) + d.service
		delay = peak - d.gap
		a.add(delay, peak)
	}
}

// drain empties the counter, given what the histograms held. Ages grow from the delay
// before the first that was counted, and not from the last. The tails that it returns are
// valid until the next call.
func (a *ageCounter) drain(delays, peaks chunkCurve, before, last uint64) chunkCurve {
	a.tails = a.grid.appendEdges(a.tails[:0], len(peaks.tails))
	var number, sum uint64 // from a row up
	for row := len(a.tails) - 1; row >= 0; row-- {
		edge, above := a.tails[row], number
		number = peaks.tails[row]
		if row < len(delays.tails) {
			number -= delays.tails[row]
		}
		if edge < denseSteps {
			sum += (number - above) * edge
			a.squares.add(signedProduct(int64(number-above), edge*edge))
		} else {
			sum += a.sums[row]
			a.sums[row] = 0
		}
		a.tails[row] = sum - (edge-1)*number + stepsFrom(edge, last) - stepsFrom(edge, before)
	}

	steps := sum + last - before
	a.squares.add(signedProduct(int64(last-before), last+before))
	a.squares.add(uint128{lo: steps})
	curve := chunkCurve{metric: link.Age, samples: steps, tails: a.tails, sum: a.squares.half()}
	a.squares = uint128{}
	return curve
}

// stepsFrom returns (value + 1 − edge)⁺.
func stepsFrom(edge, value uint64) uint64 { return max(value+1, edge) - edge }
