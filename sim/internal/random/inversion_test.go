package random

import (
	"math"
	"testing"
)

func TestRoughLogIsWellWithinItsMargin(t *testing.T) {
	for _, exponent := range []int{-1, -2, -30, -1000} {
		for step := range 1 << 14 { // with both ends of every interval of the table
			low, high := 1+float64(step)/(1<<14), math.Nextafter(1+float64(step+1)/(1<<14), 0)
			for _, x := range []float64{math.Ldexp(low, exponent), math.Ldexp(high, exponent)} {
				if miss := math.Abs(roughLog(x) - math.Log(x)); !(miss < logMargin/10) {
					t.Fatalf("ln %g is off by %g", x, miss)
				}
			}
		}
	}
}

// Random numbers seldom come near a step of the result, so these are put there.
func TestAnInversionRoundsAsTheLogarithmDoes(t *testing.T) {
	for _, rate := range []float64{1.0 / (1 << 16), 1e-3, 1.0 / 200, -math.Log(0.9), 1, 40, math.Inf(1)} {
		for k := 0.0; k < 1e7; k += 1 + math.Floor(k/20) {
			for _, shift := range []float64{0, 2e-16, 1e-14, 1e-12, 3e-11, 9e-10, 1.1e-9, 1e-7, 0.3} {
				for _, u := range []float64{math.Exp(-k*min(rate, 50) - shift), math.Exp(-k*min(rate, 50) + shift)} {
					got, want := NewInversion(u).Geometric(rate, 1/rate), uint64(-math.Log(u)/rate)
					if u > 1e-300 && u < 1 && got != want {
						t.Fatalf("rate %g, u = %v: %d, want %d", rate, u, got, want)
					}
				}
			}
		}
	}
}
