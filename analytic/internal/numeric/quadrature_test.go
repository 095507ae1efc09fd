package numeric

import (
	"math"
	"testing"
)

// The integral of exp(top − x²/(2σ²)) is exp(top)·σ·√(2π), even where exp(top) underflows.
func TestLogIntegralOfABell(t *testing.T) {
	for _, c := range []struct{ top, sigma float64 }{{0, 0.1}, {-1000, 0.1}, {0, 1e-5}} {
		logF := func(x float64) float64 { return c.top - x*x/(2*c.sigma*c.sigma) }
		want := c.top + math.Log(c.sigma*math.Sqrt(2*math.Pi))
		if got := LogIntegral(logF, -1, 3, LogNegligible); !(math.Abs(got-want) < 1e-11) {
			t.Errorf("%+v: %v, want %v", c, got, want)
		}
		if got := LogIntegral(logF, -1, 3, c.top+1); !math.IsInf(got, -1) {
			t.Errorf("%+v: a negligible peak gives %v", c, got)
		}
	}
}
