package sim

import "github.com/shortq/shortq/link"

// splitFlag marks the counter of a bin that an extra edge cuts. The tuned loop
// sees the sign of the counter for free, and leaves such samples to add.
const splitFlag = 1 << 63

// A histogram counts the values of one metric in one chunk.
type histogram struct {
	bins  [binCount]uint64 // in a split bin, the values below its first extra edge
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
	bin := binOf(steps)
	if h.bins[bin]&splitFlag != 0 {
		if i := h.grid.extrasUpTo(steps) - 1; i >= 0 && binOf(h.grid[i]) == bin {
			h.extra[i]++
			return
		}
	}
	h.bins[bin]++
}

// drain empties a histogram that holds the given number of samples. The tails
// that it returns are valid until the next call.
func (h *histogram) drain(metric link.Metric, samples uint64) chunkCurve {
	curve := chunkCurve{metric: metric, samples: samples, sum: h.sum}
	tails, next := h.tails[:0], 0
	for bin := uint64(0); samples > 0; bin++ {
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
