package numeric

import (
	"math"
	"testing"
)

// unimodal are functions on [−2, 5], each with the place of its minimum.
var unimodal = []struct {
	name   string
	f      func(float64) float64
	argmin float64
}{
	{"a parabola", func(x float64) float64 { return (x - 1) * (x - 1) }, 1},
	{"a kink", func(x float64) float64 { return max(3-x, 10*(x-3)) }, 3},
	{"rising throughout", func(x float64) float64 { return x }, -2},
	{"falling throughout", func(x float64) float64 { return -x }, 5},
	{"infinite on the right", func(x float64) float64 {
		if x > 0 {
			return math.Inf(1)
		}
		return math.Abs(x + 1)
	}, -1},
}

func TestGoldenSectionSearchesFindTheMinimum(t *testing.T) {
	for _, c := range unimodal {
		inside := func(x float64) float64 {
			if x <= -2 || x >= 5 {
				t.Errorf("%s: evaluated at %g", c.name, x)
			}
			return c.f(x)
		}
		if x, value := Minimize(inside, -2, 5, 1e-6); math.Abs(x-c.argmin) > 1e-6 || value != c.f(x) {
			t.Errorf("%s: Minimize gives %g at %g, want the minimum at %g", c.name, value, x, c.argmin)
		}
		if x := Argmax(func(x float64) float64 { return -inside(x) }, -2, 5); math.Abs(x-c.argmin) > 7*2e-9 {
			t.Errorf("%s: Argmax gives %g, want %g", c.name, x, c.argmin)
		}
	}
}

func TestMinimizeSmoothNeedsNoBracketAndFewCalls(t *testing.T) {
	for _, start := range []float64{-1, 0.5, 2} {
		calls := 0
		got := MinimizeSmooth(func(x float64) float64 { calls++; return math.Exp(x) - 2*x }, start, 0.4)
		if want := 2 - 2*math.Ln2; !(math.Abs(got.Y-want) < 1e-11) || calls > 16 {
			t.Errorf("from %g: %v after %d calls, want the value %v", start, got, calls, want)
		}
	}
}

func TestMinimizeSmoothFailsWithNaN(t *testing.T) {
	if got := MinimizeSmooth(func(x float64) float64 { return x }, 0, 1); !math.IsNaN(got.Y) {
		t.Errorf("a line is least at %v", got)
	}
	if got := MinimizeSmooth(func(x float64) float64 { return math.Abs(withGap(x)) }, 0, 1); !math.IsNaN(got.Y) {
		t.Errorf("a function with a gap is least at %v", got)
	}
}
