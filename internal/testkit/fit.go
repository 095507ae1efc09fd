package testkit

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

// CheckFit is a chi-squared test of draws against the probabilities of the cells
// 0, 1, …. All other cells, and those that expect few draws, are pooled.
func CheckFit(t *testing.T, name string, draws int, draw func() uint64, probs []float64) {
	t.Helper()
	counts := make([]float64, len(probs))
	for range draws {
		if cell := draw(); cell < uint64(len(counts)) {
			counts[cell]++
		}
	}
	statistic, cells, restSeen, restExpected := 0.0, 0.0, float64(draws), float64(draws)
	for cell, prob := range probs {
		if expected := prob * float64(draws); expected >= 20 {
			statistic += (counts[cell] - expected) * (counts[cell] - expected) / expected
			cells, restSeen, restExpected = cells+1, restSeen-counts[cell], restExpected-expected
		}
	}
	statistic += (restSeen - restExpected) * (restSeen - restExpected) / max(restExpected, 1)
	if p := (distuv.ChiSquared{K: max(cells, 1)}).Survival(statistic); p < 1e-5 {
		t.Errorf("%s: χ² = %.1f on %.0f cells, p = %g", name, statistic, cells, p)
	}
}

// Within reports whether an estimate with some variance is within some standard errors of a value.
func Within(got, variance, want, sigmas float64) bool {
	return math.Abs(got-want) <= sigmas*math.Sqrt(variance)+1e-12*want
}
