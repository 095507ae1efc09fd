package fading

import (
	"math"
	"math/cmplx"
	"slices"
)

// A sum is that of independent exponential variables with these rates.
type sum []float64

// density returns the sum's density at x, to a relative 1e-9.
func (s sum) density(x float64) float64 { return s.invert(x, s) }

// below returns the probability that the sum is below x, likewise.
func (s sum) below(x float64) float64 { return min(1, s.invert(x, append(slices.Clip(s), 0))) }

// invert returns the inverse Laplace transform at x of the product of the sum's rates, over the product of the
// terms z + pole. It integrates along a parabola through the saddle point, on which the integrand hardly oscillates.
func (s sum) invert(x float64, poles []float64) float64 {
	saddle := saddlePoint(x, poles)
	logScale := saddle*x - math.Log(x)
	for _, rate := range s {
		logScale += math.Log(rate)
	}
	// Moved to the saddle point and scaled by x, the transform is that of exponentials whose means add up to 1.
	means := make([]float64, len(poles))
	var squares, cubes float64
	for i, pole := range poles {
		mean := 1 / (x * (saddle + pole))
		logScale += math.Log(x * mean)
		means[i], squares, cubes = mean, squares+mean*mean, cubes+mean*mean*mean
	}
	if logScale < -800 {
		return 0
	}

	// The parabola bends as the path of steepest descent does. The step is a quarter of the peak's width.
	bend, step := cubes/(3*squares), 0.25/math.Sqrt(squares)
	total := 0.5
	for y, size := step, 1.0; size > 1e-26; y += step {
		z, product := complex(-bend*y*y, y), complex(1, 0)
		for _, mean := range means {
			product *= complex(1+real(z)*mean, y*mean)
		}
		term := cmplx.Exp(z) * complex(1, 2*bend*y) / product
		total, size = total+real(term), real(term)*real(term)+imag(term)*imag(term)
	}
	return math.Exp(logScale) * total * step / math.Pi
}

// saddlePoint returns the z to the right of all poles at which Σ 1/(z + pole) is x. The reciprocal of that
// sum is concave, so Newton's method nears the root from the left.
func saddlePoint(x float64, poles []float64) float64 {
	z := 1/x - slices.Min(poles)
	for range 100 {
		var total, squares float64
		for _, pole := range poles {
			term := 1 / (z + pole)
			total, squares = total+term, squares+term*term
		}
		if total < x*(1+1e-6) {
			break
		}
		z += (1/x - 1/total) * total * total / squares
	}
	return z
}
