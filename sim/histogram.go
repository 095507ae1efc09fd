package sim

import (
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/vector"
)

// splitFlag marks the counter of a bin that an extra edge cuts. The tuned loop
// sees the sign of the counter for free, and leaves such samples to add.
const splitFlag = 1 << 63

// A histogram counts the values of one metric in one chunk.
type histogram struct {
	bins  vector.Counts // in a split bin, the values below its first extra edge
	grid  grid
	extra []uint64 // the values from each extra edge to the next edge
	sum   uint128
	tails []uint64 // drain's result
}

func (h *histogram) setGrid(g grid) {
	h.grid, h.extra = g, make([]uint64, len(g))
	for _, edge := range g {
		h.bins[binOf(edge)] = splitFlag
	}
}

func (h *histogram) add(steps uint64) {
	h.sum.add(uint128{lo: steps})
	h.count(steps)
}

// count is add for a caller that sees to the sum.
func (h *histogram) count(steps uint64) {
	bin := &h.bins[binOf(steps)]
	*bin++
	if *bin&splitFlag != 0 {
		h.refileSplit(steps)
	}
}

// refile moves a value that its bin has counted to the extra edge that it belongs to, if any.
func (h *histogram) refile(steps uint64) {
	if h.bins[binOf(steps)]&splitFlag != 0 {
		h.refileSplit(steps)
	}
}

func (h *histogram) refileSplit(steps uint64) {
	bin := binOf(steps)
	if i := h.grid.extrasUpTo(steps) - 1; i >= 0 && binOf(h.grid[i]) == bin {
		h.bins[bin]--
		h.extra[i]++
	}
}

// gatherSpares moves what the spare counters hold to the bin of a value.
func (h *histogram) gatherSpares(steps uint64) {
	total := uint64(0)
	for _, count := range h.bins[binCount:] {
		total += count
	}
	clear(h.bins[binCount:])
	h.bins[binOf(steps)] += total
}

// drain empties a histogram that holds the given number of samples. The tails
// that it returns are valid until the next call.
func (h *histogram) drain(metric link.Metric, samples uint64) chunkCurve {
	curve := chunkCurve{metric: metric, samples: samples, sum: h.sum}
	tails, next, whole := h.tails[:0], 0, uint64(binCount) // the bins before the first that is split
	if len(h.grid) > 0 {
		whole = binOf(h.grid[0])
	}
	tails, samples = appendTails(tails, h.bins[:whole], samples)
	for bin := whole; samples > 0; bin++ {
		tails = append(tails, samples)
		samples -= h.bins[bin] &^ splitFlag
		h.bins[bin] &= splitFlag
		if h.bins[bin] == 0 {
			continue
		}
		for ; samples > 0 && next < len(h.grid) && binOf(h.grid[next]) == bin; next++ {
			tails = append(tails, samples)
			samples -= h.extra[next]
			h.extra[next] = 0
		}
	}
	curve.tails = tails
	h.tails, h.sum = tails, uint128{}
	return curve
}

// appendTails empties bins for as long as there are samples, and returns those that are left.
func appendTails(tails, bins []uint64, samples uint64) (_ []uint64, left uint64) {
	used := 0
	for left = samples; used < len(bins) && left > 0; used++ {
		bins[used], left = left, left-bins[used]
	}
	tails = append(tails, bins[:used]...)
	clear(bins[:used])
	return tails, left
}
