package splitting

import (
	"math"
	"slices"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/tally"
)

// scores are the weighted samples of one chunk.
type scores struct {
	canLose bool
	scale   int // see [tally.Weights]
	hits    uint64

	delays, peaks histogram
	// A delivery brings (peak + 1 − t)⁺ − (delay + 1 − t)⁺ steps with an age of t or more, as in package
	// collect. In the steady state, a unit's own delay serves as well as that of the unit before.
	ageSum             float64
	lost, heaviestLoss float64
}

// A histogram sums weights by the rows of a grid.
type histogram struct {
	grid  tally.Grid
	edges []uint64
	rows  []histogramRow
	sum   float64 // of the weighted values
}

type histogramRow struct {
	weight, heaviest float64
	excess           float64 // the weighted sum of the values minus the row's edge
}

func newScores(g tally.Grid, floor float64, canLose bool) *scores {
	return &scores{canLose: canLose, scale: tally.ScaleOf(floor), delays: histogram{grid: g}, peaks: histogram{grid: g}}
}

func (s *scores) deliver(p *particle, delay, peak int64) {
	s.hits++
	s.delays.add(uint64(delay), p.Weight)
	s.peaks.add(uint64(peak), p.Weight)
	s.ageSum += p.Weight * float64(peak-delay) * float64(delay+1+peak) / 2
}

func (s *scores) lose(p *particle, units float64) {
	s.lost += p.Weight * units
	s.heaviestLoss = max(s.heaviestLoss, p.Weight*units)
}

func (h *histogram) add(steps uint64, weight float64) {
	row := h.grid.Row(steps)
	if row >= len(h.rows) {
		h.rows = append(h.rows, make([]histogramRow, row+1-len(h.rows))...)
	}
	if row+1 >= len(h.edges) {
		h.edges = h.grid.Edges(min(2*row+2, tally.MostRows))
	}
	r := &h.rows[row]
	r.weight += weight
	r.heaviest = max(r.heaviest, weight)
	r.excess += weight * float64(steps-h.edges[row])
	h.sum += weight * float64(steps)
}

// drain empties the scores. samples is the size of the chunk, for its degrees of freedom.
func (s *scores) drain(samples uint64) []tally.ChunkCurve {
	delays, peaks := s.delays.weights(s.scale), s.peaks.weights(s.scale)
	curves := []tally.ChunkCurve{
		{Metric: link.Delay, Samples: samples, Weights: delays},
		{Metric: link.PeakAge, Samples: samples, Weights: peaks},
		{Metric: link.Age, Samples: samples, Weights: &tally.Weights{Scale: s.scale, Tails: s.ageTails(), Sum: s.ageSum}},
	}
	if s.canLose {
		offered := &tally.Weights{Scale: s.scale, Tails: slices.Clone(delays.Tails), Heaviest: delays.Heaviest}
		for row := range offered.Tails {
			offered.Tails[row] += s.lost
		}
		if s.lost > 0 {
			offered.Heaviest = offered.Heaviest.With(tally.Heaviest{{Steps: math.MaxUint64, Weight: s.heaviestLoss}})
		}
		curves = append(curves, tally.ChunkCurve{Metric: link.LateOrLost, Samples: samples, Weights: offered})
	}
	s.delays.rows, s.peaks.rows = s.delays.rows[:0], s.peaks.rows[:0]
	s.hits, s.delays.sum, s.peaks.sum, s.ageSum, s.lost, s.heaviestLoss = 0, 0, 0, 0, 0, 0
	return curves
}

// weights sums the tails from the top down, so that the lightest weights are not lost in the sums.
func (h *histogram) weights(scale int) *tally.Weights {
	w := &tally.Weights{Scale: scale, Tails: make([]float64, len(h.rows)+1), Sum: h.sum}
	heaviest := 0.0
	for row, r := range slices.Backward(h.rows) {
		w.Tails[row] = w.Tails[row+1] + r.weight
		if r.heaviest > heaviest {
			heaviest, w.Heaviest = r.heaviest, append(w.Heaviest, tally.Hit{Steps: h.edges[row], Weight: r.heaviest})
		}
	}
	return w
}

// ageTails returns the weighted steps in which the age is at or above each row.
func (s *scores) ageTails() []float64 {
	peaks, delays := &s.peaks, s.delays.rows
	tails := make([]float64, len(peaks.rows)+1)
	least := slices.IndexFunc(delays, func(r histogramRow) bool { return r.weight > 0 })
	rising := 0.0 // the weight of the ages that pass from this row to the next
	for row, r := range slices.Backward(peaks.rows) {
		if row < len(delays) {
			r.weight, r.excess = r.weight-delays[row].weight, r.excess-delays[row].excess
		}
		steps := rising*float64(peaks.edges[row+1]-peaks.edges[row]) + r.excess + r.weight
		rising += r.weight
		if row < least {
			steps = 0 // exactly, and not a rounding error
		}
		tails[row] = tails[row+1] + max(0, steps)
	}
	return tails
}
