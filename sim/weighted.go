package sim

import (
	"math"

	"github.com/shortq/shortq/link"
)

// A weightedHistogram sums the rare engine's estimates of one metric's tail
// over the paths of a chunk.
type weightedHistogram struct {
	grid     grid
	certain  uint64 // the tail is 1 up to here
	top      uint64
	units    []float64 // the fixed-point scale of each row
	meanUnit float64

	mass  []float64 // how far the summed estimate drops after each row
	sum   float64   // the area under it
	paths float64
	tails []uint64 // drain's result
}

func newWeightedHistogram(e *envelope, metric int, g grid, top uint64) weightedHistogram {
	h := weightedHistogram{grid: g, certain: uint64(e.certain(metric)), top: top, meanUnit: e.meanUnit(metric)}
	for _, edge := range g.edges(g.row(top) + 1) {
		h.units = append(h.units, e.unit(metric, edge))
	}
	h.mass, h.tails = make([]float64, len(h.units)), make([]uint64, len(h.units))
	return h
}

// add takes one path's estimate.
func (h *weightedHistogram) add(rungs []rung) {
	above := 0.0
	for i := len(rungs) - 1; i >= 0 && rungs[i].value > h.certain; i-- {
		r := rungs[i]
		h.mass[h.grid.row(min(r.value, h.top))] += r.weight - above
		h.sum += (r.weight - above) * float64(r.value-h.certain)
		above = r.weight
	}
	h.paths++
}

// drain empties the histogram. It rounds a chunk's sums to integers, which then
// add up alike in any order. The tails are valid until the next call.
func (h *weightedHistogram) drain(metric link.Metric) chunkCurve {
	tail, certainRow := 0.0, h.grid.row(h.certain)
	for row := len(h.mass) - 1; row >= 0; row-- {
		tail += h.mass[row]
		if row <= certainRow {
			tail = h.paths
		}
		h.tails[row] = uint64(math.Round(max(tail, 0) / h.units[row]))
		h.mass[row] = 0
	}
	sum := math.Round((h.sum + h.paths*float64(h.certain)) / h.meanUnit)
	curve := chunkCurve{metric: metric, samples: uint64(h.paths), tails: h.tails, sum: uint128{lo: uint64(sum)}}
	h.sum, h.paths = 0, 0
	return curve
}
