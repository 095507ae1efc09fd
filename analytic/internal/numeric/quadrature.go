package numeric

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/integrate/quad"
)

const nodeCount = 32

// Legendre returns the Gauss–Legendre nodes and weights on [0, 1].
var Legendre = sync.OnceValues(func() (nodes, weights []float64) {
	nodes, weights = make([]float64, nodeCount), make([]float64, nodeCount)
	quad.Legendre{}.FixedLocations(nodes, weights, 0, 1)
	return nodes, weights
})

// LogIntegral returns ln ∫ exp(logF) from low to high, for a logF with one peak,
// or −∞ if that peak is below negligible.
func LogIntegral(logF func(float64) float64, low, high, negligible float64) float64 {
	peak := Argmax(logF, low, high)
	top := logF(peak)
	if top < negligible {
		return math.Inf(-1)
	}
	nodes, weights := Legendre()
	sum := 0.0
	for _, end := range []float64{low, high} {
		span := Flank(logF, peak, top, end)
		for i, node := range nodes {
			sum += weights[i] * math.Abs(span) * math.Exp(logF(peak+node*span)-top)
		}
	}
	return top + math.Log(sum)
}

// Flank returns the signed distance from the peak, towards end, within which logF stays above
// top − 36. That distance may be a millionth of the way to end, so Flank bisects on its
// logarithm.
func Flank(logF func(float64) float64, peak, top, end float64) float64 {
	span := (end - peak) * math.Exp(0.01+Bisect(func(logShare float64) bool {
		return logF(peak+(end-peak)*math.Exp(logShare)) > top-36
	}, -30, 0, 12))
	if math.Abs(span) > math.Abs(end-peak) {
		return end - peak
	}
	return span
}
