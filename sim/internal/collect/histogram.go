package collect

import (
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/integer"
	"github.com/shortq/shortq/sim/internal/tally"
	"github.com/shortq/shortq/sim/internal/vector"
)

// SplitFlag marks the counter of a bin that an extra edge of the grid cuts. It is the sign bit,
// which a tuned loop sees at no cost.
const SplitFlag = 1 << 63

// A histogram counts the values of one metric in one chunk.
type histogram struct {
	bins  vector.Counts // a split bin has only the values below its first extra edge
	grid  tally.Grid
	extra []uint64 // the values from each extra edge to the next edge
	sum   integer.Uint128
	tails []uint64 // drain's result
}

func (h *histogram) setGrid(g tally.Grid) {
	h.grid, h.extra = g, make([]uint64, len(g))
	for _, edge := range g {
		h.bins[tally.BinOf(edge)] = SplitFlag
	}
}

// count puts a value in its bin. The caller adds it to the sum.
func (h *histogram) count(steps uint64) {
	bin := &h.bins[tally.BinOf(steps)]
	*bin++
	if *bin&SplitFlag != 0 {
		h.refileSplit(steps)
	}
}

// refile moves a value that its bin has counted to the extra edge that it belongs to, if any.
func (h *histogram) refile(steps uint64) {
	if h.bins[tally.BinOf(steps)]&SplitFlag != 0 {
		h.refileSplit(steps)
	}
}

func (h *histogram) refileSplit(steps uint64) {
	bin := tally.BinOf(steps)
	if i := h.grid.ExtrasUpTo(steps) - 1; i >= 0 && tally.BinOf(h.grid[i]) == bin {
		h.bins[bin]--
		h.extra[i]++
	}
}

// gatherSpares moves what a kernel has left in the spare counters to the bin of a value.
func (h *histogram) gatherSpares(steps uint64) {
	total := uint64(0)
	for _, count := range h.bins[tally.BinCount:] {
		total += count
	}
	clear(h.bins[tally.BinCount:])
	h.bins[tally.BinOf(steps)] += total
}

// drain empties a histogram that holds the given number of samples. The tails that it returns are
// valid until the next call.
func (h *histogram) drain(metric link.Metric, samples uint64) tally.ChunkCurve {
	curve := tally.ChunkCurve{Metric: metric, Samples: samples, Sum: h.sum}
	tails, next, firstSplit := h.tails[:0], 0, uint64(tally.BinCount)
	if len(h.grid) > 0 {
		firstSplit = tally.BinOf(h.grid[0])
	}
	tails, samples = appendTails(tails, h.bins[:firstSplit], samples)
	for bin := firstSplit; samples > 0; bin++ {
		tails = append(tails, samples)
		samples -= h.bins[bin] &^ SplitFlag
		h.bins[bin] &= SplitFlag
		if h.bins[bin] == 0 {
			continue
		}
		for ; samples > 0 && next < len(h.grid) && tally.BinOf(h.grid[next]) == bin; next++ {
			tails = append(tails, samples)
			samples -= h.extra[next]
			h.extra[next] = 0
		}
	}
	curve.Tails = tails
	h.tails, h.sum = tails, integer.Uint128{}
	return curve
}

// appendTails empties bins for as long as there are samples, and appends the tail at each bin.
// It also returns the samples that are left.
func appendTails(tails, bins []uint64, samples uint64) (_ []uint64, left uint64) {
	used := 0
	for left = samples; used < len(bins) && left > 0; used++ {
		bins[used], left = left, left-bins[used]
	}
	tails = append(tails, bins[:used]...)
	clear(bins[:used])
	return tails, left
}
