package analytic

import (
	"math"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"
)

const chebyshevDegree = 16

// A chebyshev is the polynomial that equals a function at the Chebyshev points of an interval.
// For a function that is analytic there, its coefficients fall geometrically. The last ones then
// give the size of its error.
type chebyshev struct {
	middle, radius float64
	coefficients   [chebyshevDegree + 1]float64
}

// newChebyshev samples f from high to low. It returns nil as soon as f reports false, and also
// if the polynomial's estimated error is above the tolerance.
func newChebyshev(f func(float64) (float64, bool), low, high, tolerance float64) *chebyshev {
	c := &chebyshev{middle: (low + high) / 2, radius: (high - low) / 2}
	a := c.coefficients[:]
	for j := range a {
		y, ok := f(c.middle + c.radius*math.Cos(math.Pi*float64(j)/chebyshevDegree))
		if !ok {
			return nil
		}
		a[j] = y / chebyshevDegree
	}
	fourier.NewDCT(len(a)).Transform(a, a)
	a[0] /= 2
	a[chebyshevDegree] /= 2
	if estimatedError := floats.Norm(a[chebyshevDegree-2:], 1); !(estimatedError <= tolerance) {
		return nil
	}
	return c
}

// at evaluates the polynomial by Clenshaw's recurrence.
func (c *chebyshev) at(x float64) float64 {
	t := (x - c.middle) / c.radius
	var b1, b2 float64
	for j := chebyshevDegree; j > 0; j-- {
		b1, b2 = 2*t*b1+(c.coefficients[j]-b2), b1
	}
	return t*b1 + (c.coefficients[0] - b2)
}
