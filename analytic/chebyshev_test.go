package analytic

import (
	"math"
	"testing"
)

func TestChebyshevFitsOnlyWhatIsSmooth(t *testing.T) {
	fit := func(f func(float64) float64) *chebyshev {
		return newChebyshev(func(x float64) (float64, bool) { return f(x), true }, 1, 2, 1e-11)
	}
	logarithm := fit(math.Log)
	for x := 1.0; x <= 2; x += 1.0 / 64 {
		if got := logarithm.at(x); math.Abs(got-math.Log(x)) > 1e-12 {
			t.Errorf("ln %g is %.15g", x, got)
		}
	}
	for name, f := range map[string]func(float64) float64{
		"a kink":      func(x float64) float64 { return 1e-6 * math.Abs(x-1.5) },
		"a near pole": func(x float64) float64 { return 1 / (x - 0.9) },
		"an infinity": func(x float64) float64 { return math.Log(max(0, x-1.1)) },
	} {
		if fit(f) != nil {
			t.Errorf("a polynomial fits %s", name)
		}
	}
}
