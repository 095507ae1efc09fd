package tilt

import (
	"math"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/integer"
	"github.com/shortq/shortq/sim/internal/tally"
)

// A histogram sums the ladders of one metric over the paths of a chunk.
type histogram struct {
	metric   link.Metric
	grid     tally.Grid
	least    uint64 // the tail is 1 up to here
	top      uint64
	units    []float64 // the fixed-point scale of each row
	meanUnit float64

	mass  []float64 // how far the summed estimate drops after each row
	sum   float64   // the area under the summed estimate, beyond the least value
	paths float64
	tails []uint64 // drain's result
}

func newHistogram(e *tally.Envelope, m link.Metric, g tally.Grid, top uint64) *histogram {
	h := &histogram{metric: m, grid: g, least: uint64(e.Least(m)), top: top, meanUnit: e.MeanUnit(m)}
	for _, edge := range g.Edges(g.Row(top) + 1) {
		h.units = append(h.units, e.Unit(m, edge))
	}
	h.mass, h.tails = make([]float64, len(h.units)), make([]uint64, len(h.units))
	return h
}

// add takes one path's estimate.
func (h *histogram) add(l ladder) {
	above := 0.0
	for i := len(l) - 1; i >= 0 && l[i].value > h.least; i-- {
		point := l[i]
		h.mass[h.grid.Row(min(point.value, h.top))] += point.weight - above
		h.sum += (point.weight - above) * float64(point.value-h.least)
		above = point.weight
	}
	h.paths++
}

// drain empties the histogram. It rounds the chunk's sums to integers, which then add up alike in
// any order. The tails are valid until the next call.
func (h *histogram) drain() tally.ChunkCurve {
	tail, leastRow := 0.0, h.grid.Row(h.least)
	for row := len(h.mass) - 1; row >= 0; row-- {
		tail += h.mass[row]
		if row <= leastRow {
			tail = h.paths
		}
		h.tails[row] = uint64(math.Round(max(tail, 0) / h.units[row]))
		h.mass[row] = 0
	}
	sum := math.Round((h.sum + h.paths*float64(h.least)) / h.meanUnit)
	curve := tally.ChunkCurve{Metric: h.metric, Samples: uint64(h.paths), Tails: h.tails, Sum: integer.Uint128{Lo: uint64(sum)}}
	h.sum, h.paths = 0, 0
	return curve
}
