package awgn

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/integrate/quad"
)

const nodeCount = 32

// legendre returns the Gauss–Legendre nodes and weights on [0, 1].
var legendre = sync.OnceValues(func() (nodes, weights []float64) {
	nodes, weights = make([]float64, nodeCount), make([]float64, nodeCount)
	quad.Legendre{}.FixedLocations(nodes, weights, 0, 1)
	return nodes, weights
})

// integrateExp returns ∫ exp(logF) from low to high, for a logF with one peak.
// The peak may be a millionth of the range wide, so each flank is found first.
func integrateExp(logF func(float64) float64, low, high float64) float64 {
	peak := argmax(logF, low, high)
	top := logF(peak)
	if top < -800 {
		return 0
	}
	nodes, weights := legendre()
	sum := 0.0
	for _, end := range []float64{low, high} {
		// Search in the logarithm of the distance from the peak.
		span := (end - peak) * math.Exp(0.01+bisect(func(logShare float64) bool {
			return logF(peak+(end-peak)*math.Exp(logShare)) > top-36
		}, -30, 0, 12))
		if math.Abs(span) > math.Abs(end-peak) {
			span = end - peak
		}
		for i, node := range nodes {
			sum += weights[i] * math.Abs(span) * math.Exp(logF(peak+node*span)-top)
		}
	}
	return math.Exp(top + math.Log(sum))
}

// argmax returns the peak of a unimodal function, by golden-section search.
func argmax(f func(float64) float64, low, high float64) float64 {
	const long = math.Phi - 1
	left, right := high-long*(high-low), low+long*(high-low)
	fLeft, fRight := f(left), f(right)
	for range 42 {
		if fLeft < fRight {
			low, left, fLeft = left, right, fRight
			right = low + long*(high-low)
			fRight = f(right)
		} else {
			high, right, fRight = right, left, fLeft
			left = high - long*(high-low)
			fLeft = f(left)
		}
	}
	return (low + high) / 2
}

// bisect returns the last point, from low towards high, at which holds is true.
func bisect(holds func(float64) bool, low, high float64, halvings int) float64 {
	for range halvings {
		if middle := (low + high) / 2; holds(middle) {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}
