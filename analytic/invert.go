package analytic

import (
	"errors"
	"fmt"
	"math"
	"math/bits"
	"math/cmplx"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"
)

// maxInvertedSteps bounds the time and the memory of an inversion.
const maxInvertedSteps = 1 << 19

// An Inversion holds the tails of a generating function, with their errors.
type Inversion struct {
	// Tails[k] is P(X ≥ k), and lies within Errors[k] of the truth. Both end
	// before the first k at which the error passes 0.1% of the tail.
	Tails, Errors []float64
	// Beyond is an upper limit on all the tails after those.
	Beyond float64
}

// Invert computes P(X ≥ k), for k up to steps or 2¹⁹, from g(s) = E[s^X] by
// contour integration. It never evaluates g at s = 1. The error says why, if g
// is not the generating function of a distribution on 0, 1, 2, ….
//
// A circle inside the unit circle is safe for any g, and gives tails down to about 1e-8. For
// deeper tails, Invert estimates the radius of convergence from how fast those first tails
// fall, and integrates on a larger circle. It keeps that result if the two circles agree
// wherever both are accurate.
func Invert(g func(s complex128) complex128, steps int) (Inversion, error) {
	if err := checkTotal(g); err != nil {
		return Inversion{}, err
	}
	steps = max(1, min(steps, maxInvertedSteps))
	size := 1 << bits.Len(uint(max(4*steps, 256)-1))
	inv, err := invertOn(g, -24/float64(size), size, steps)
	if err != nil {
		return Inversion{}, err
	}
	for k := 1; k <= steps; k++ {
		if mass := inv.Tails[k-1] - inv.Tails[k]; mass < -10*(inv.Errors[k-1]+inv.Errors[k]) {
			return Inversion{}, fmt.Errorf("it gives the value %d a negative probability, %.3g", k-1, mass)
		}
	}
	if last := inv.accurate() - 1; last < steps && last >= 2 {
		// Take the lesser of two slopes, since either can be too steep if the tail is a
		// staircase.
		slope := func(from int) float64 { return math.Log(inv.Tails[from]/inv.Tails[last]) / float64(last-from) }
		for _, share := range []float64{0.8, 0.5} {
			if inv.deepen(g, share*min(slope(0), slope(last/2)), steps) {
				break
			}
		}
	}
	n := inv.accurate()
	next := min(n, steps)
	return Inversion{inv.Tails[:n], inv.Errors[:n], math.Abs(inv.Tails[next]) + inv.Errors[next]}, nil
}

// accurate returns the number of leading tails that are good to 0.1%.
func (inv Inversion) accurate() int {
	for k, tail := range inv.Tails {
		if !(inv.Errors[k] <= 1e-3*tail) {
			return k
		}
	}
	return len(inv.Tails)
}

// deepen integrates on the circle of radius exp(logRadius), and replaces each tail for which
// that is more accurate. It reports false, and changes nothing, if the circle proves to lie
// outside the radius of convergence.
func (inv Inversion) deepen(g func(complex128) complex128, logRadius float64, steps int) bool {
	size := 1 << bits.Len(uint(max(4*steps, 256, int(min(150/max(logRadius, 1e-9), 4*maxInvertedSteps)))-1))
	deep, err := invertOn(g, logRadius, size, steps)
	if err != nil {
		return false
	}
	for k, tail := range deep.Tails {
		if !(math.Abs(tail-inv.Tails[k]) <= inv.Errors[k]+deep.Errors[k]) {
			return false
		}
	}
	for k, tail := range deep.Tails {
		if deep.Errors[k] < inv.Errors[k] {
			inv.Tails[k], inv.Errors[k] = tail, deep.Errors[k]
		}
	}
	return true
}

// invertOn integrates on two nearby circles. Their rounding and aliasing errors
// are unrelated, so their difference measures both.
func invertOn(g func(complex128) complex128, logRadius float64, size, steps int) (Inversion, error) {
	fft, shift := fourier.NewFFT(size), 2/float64(size)
	first, err := scaledTails(g, logRadius, fft)
	if err != nil {
		return Inversion{}, err
	}
	second, err := scaledTails(g, logRadius+shift, fft)
	if err != nil {
		return Inversion{}, err
	}
	noise := 1e-16
	for k := range steps {
		noise = max(noise, math.Abs(first[k]-second[k]*math.Exp(-shift*float64(k))))
	}
	// The end of the transform should be empty. Rounding errors show there too,
	// and so do negative powers of s.
	wrapped := floats.Norm(first[size-size/8:], math.Inf(1))
	if wrapped > 1e-6+100*noise || noise > 1e-4 {
		return Inversion{}, errors.New("it is no power series in s: it has a pole or a branch point inside the unit circle")
	}
	noise = max(noise, wrapped)
	inv := Inversion{Tails: make([]float64, steps+1), Errors: make([]float64, steps+1)}
	inv.Tails[0] = 1
	// Rounding in g moves G(1) off 1, which adds the same amount to every tail
	// on a circle inside s = 1. It grows with the mean.
	offset := 0.0
	if logRadius < 0 {
		offset = 1e-13 * (1 + floats.Norm(first[:steps], 1))
	}
	for k := range steps {
		scale := math.Exp(-logRadius * float64(k))
		inv.Tails[k+1] = first[k] * scale
		inv.Errors[k+1] = max(8*noise*scale+offset+1e-9*math.Abs(inv.Tails[k+1]), 1e-300)
	}
	return inv, nil
}

// scaledTails returns P(X > k)·radius^k, the coefficients of (1−g(s))/(1−s) on a circle.
func scaledTails(g func(complex128) complex128, logRadius float64, fft *fourier.FFT) ([]float64, error) {
	size := float64(fft.Len())
	values := make([]complex128, fft.Len()/2+1)
	for j := range values {
		s := cmplx.Exp(complex(logRadius, -2*math.Pi*float64(j)/size))
		values[j] = (1 - g(s)) / (1 - s) / complex(size, 0)
		if cmplx.IsNaN(values[j]) || cmplx.IsInf(values[j]) {
			return nil, fmt.Errorf("it is not finite at s = %.6g", s)
		}
	}
	return fft.Sequence(nil, values), nil
}

// checkTotal checks that g tends to 1 at s = 1, where g itself may be 0/0. By the mean value
// property, the mean of g over a small circle is its value at the centre. The circle must be
// small compared with the distance to the nearest pole, and large compared with rounding
// errors, so several radii are tried.
func checkTotal(g func(complex128) complex128) error {
	const points = 8
	previous, total, change := math.NaN(), math.NaN(), math.Inf(1)
	for radius := 1e-2; radius > 1e-12; radius /= 5 {
		mean := 0.0
		for j := range points {
			mean += real(g(1+cmplx.Rect(radius, 2*math.Pi*(float64(j)+0.5)/points))) / points
		}
		if math.Abs(mean-1) <= 1e-7+1e-15/radius {
			return nil
		}
		if d := math.Abs(mean-previous) / math.Abs(mean); d < change {
			total, change = mean, d
		}
		previous = mean
	}
	if !(change < 1e-3) {
		return errors.New("it has no limit of 1 at s = 1, so its probabilities do not add up to 1")
	}
	return fmt.Errorf("G(1) = %.7g, but probabilities must add up to 1", total)
}
