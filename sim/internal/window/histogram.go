package window

import (
	"maps"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// A histogram counts the values in a stage of a pilot run.
type histogram map[int64]float64

// add keeps a histogram small, by leaving out new values once it has many.
func (h histogram) add(value int64) {
	const mostValues = 1 << 16
	if len(h) < mostValues || h[value] > 0 {
		h[value]++
	}
}

// distance returns the largest difference between the tails of two histograms.
func (h histogram) distance(other histogram) float64 {
	values, counts := h.sorted()
	otherValues, otherCounts := other.sorted()
	return stat.KolmogorovSmirnov(values, counts, otherValues, otherCounts)
}

func (h histogram) sorted() (values, counts []float64) {
	for _, value := range slices.Sorted(maps.Keys(h)) {
		values, counts = append(values, float64(value)), append(counts, h[value])
	}
	return values, counts
}
