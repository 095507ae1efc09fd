package sim

import (
	"math"
	"slices"

	"github.com/shortq/shortq/link"
)

// scores are the weighted samples of one chunk.
type scores struct {
	canLose bool
	scale   int // see chunkWeights
	hits    uint64

	delays, peaks weightedRows
	// The age is (peak + 1 − t)⁺ − (delay + 1 − t)⁺ steps at or above t, as in ageCounter.
	// In the steady state a unit's own delay serves as well as that of the one before.
	ageSum             float64
	lost, heaviestLoss float64
}

// weightedRows is a histogram of weights.
type weightedRows struct {
	grid  grid
	edges []uint64
	rows  []weightedRow
	sum   float64 // of the values
}

type weightedRow struct {
	weight, heaviest float64
	excess           float64 // of the values over the row's edge
}

func newScores(g grid, floor float64, canLose bool) *scores {
	return &scores{canLose: canLose, scale: scaleOf(floor), delays: weightedRows{grid: g}, peaks: weightedRows{grid: g}}
}

func (s *scores) deliver(w *walker, delay, peak int64) {
	s.hits++
	s.delays.add(uint64(delay), w.Weight)
	s.peaks.add(uint64(peak), w.Weight)
	s.ageSum += w.Weight * float64(peak-delay) * float64(delay+1+peak) / 2
}

func (s *scores) lose(w *walker, units float64) {
	s.lost += w.Weight * units
	s.heaviestLoss = max(s.heaviestLoss, w.Weight*units)
}

func (h *weightedRows) add(steps uint64, weight float64) {
	row := h.grid.row(steps)
	if row >= len(h.rows) {
		h.rows = append(h.rows, make([]weightedRow, row+1-len(h.rows))...)
	}
	if row+1 >= len(h.edges) {
		h.edges = h.grid.edges(min(2*row+2, binCount-256))
	}
	r := &h.rows[row]
	r.weight += weight
	r.heaviest = max(r.heaviest, weight)
	r.excess += weight * float64(steps-h.edges[row])
	h.sum += weight * float64(steps)
}

// drain empties the scores. samples is the size of the chunk, for its degrees of freedom.
func (s *scores) drain(samples uint64) []chunkCurve {
	delays, peaks := s.delays.weights(s.scale), s.peaks.weights(s.scale)
	curves := []chunkCurve{
		{metric: link.Delay, samples: samples, weights: delays},
		{metric: link.PeakAge, samples: samples, weights: peaks},
		{metric: link.Age, samples: samples, weights: &chunkWeights{scale: s.scale, tails: s.ageTails(), sum: s.ageSum}},
	}
	if s.canLose {
		offered := &chunkWeights{scale: s.scale, tails: slices.Clone(delays.tails), heaviest: delays.heaviest}
		for row := range offered.tails {
			offered.tails[row] += s.lost
		}
		if s.lost > 0 {
			offered.heaviest = offered.heaviest.with(staircase{{math.MaxUint64, s.heaviestLoss}})
		}
		curves = append(curves, chunkCurve{metric: link.LateOrLost, samples: samples, weights: offered})
	}
	s.delays.rows, s.peaks.rows = s.delays.rows[:0], s.peaks.rows[:0]
	s.hits, s.delays.sum, s.peaks.sum, s.ageSum, s.lost, s.heaviestLoss = 0, 0, 0, 0, 0, 0
	return curves
}

// weights adds from the top down, so that the lightest are not lost in the sums.
func (h *weightedRows) weights(scale int) *chunkWeights {
	c := &chunkWeights{scale: scale, tails: make([]float64, len(h.rows)+1), sum: h.sum}
	heaviest := 0.0
	for row, r := range slices.Backward(h.rows) {
		c.tails[row] = c.tails[row+1] + r.weight
		if r.heaviest > heaviest {
			heaviest, c.heaviest = r.heaviest, append(c.heaviest, hit{h.edges[row], r.heaviest})
		}
	}
	return c
}

func (s *scores) ageTails() []float64 {
	peaks, delays := &s.peaks, s.delays.rows
	tails := make([]float64, len(peaks.rows)+1)
	least := slices.IndexFunc(delays, func(r weightedRow) bool { return r.weight > 0 })
	rising := 0.0 // the weight of the ages that pass from this row to the next
	for row, r := range slices.Backward(peaks.rows) {
		if row < len(delays) {
			r.weight, r.excess = r.weight-delays[row].weight, r.excess-delays[row].excess
		}
		steps := rising*float64(peaks.edges[row+1]-peaks.edges[row]) + r.excess + r.weight
		rising += r.weight
		if row < least {
			steps = 0 // and not a rounding error
		}
		tails[row] = tails[row+1] + max(0, steps)
	}
	return tails
}
