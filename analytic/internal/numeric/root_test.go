package numeric

import (
	"math"
	"testing"
)

// increasing are functions on [0, 2], each with its root.
var increasing = []struct {
	name string
	f    func(float64) float64
	root float64
}{
	{"a parabola", func(x float64) float64 { return x*x - 2 }, math.Sqrt2},
	{"a steep exponential", func(x float64) float64 { return math.Exp(40*x) - 2 }, math.Ln2 / 40},
	{"a jump", func(x float64) float64 { return math.Copysign(1, x-0.3) }, 0.3},
}

// withGap changes sign across x = 1, but is NaN within 0.4 of it.
func withGap(x float64) float64 { return (x*x - 1) / math.Sqrt(math.Abs(x-1)-0.4) }

func TestBisectEndsWhereTheConditionHolds(t *testing.T) {
	for _, c := range []struct{ limit, want float64 }{{0.7, 11.0 / 16}, {-1, 0}, {2, 15.0 / 16}} {
		if got := Bisect(func(x float64) bool { return x < c.limit }, 0, 1, 4); got != c.want {
			t.Errorf("the last sixteenth below %g is %g, want %g", c.limit, got, c.want)
		}
	}
}

func TestLastInsideNeverEndsOutside(t *testing.T) {
	for _, c := range increasing {
		if x := LastInside(c.f, 0, 2, 1e-9); c.f(x) > 0 || math.Abs(x-c.root) > 1e-9 {
			t.Errorf("%s, from below: %v, want %v", c.name, x, c.root)
		}
		negated := func(x float64) float64 { return -c.f(x) }
		if x := LastInside(negated, 2, 0, 1e-9); negated(x) > 0 || math.Abs(x-c.root) > 1e-9 {
			t.Errorf("%s, from above: %v, want %v", c.name, x, c.root)
		}
	}
	if x := LastInside(func(float64) float64 { return -1 }, 0, 2, 1e-9); x != 2 {
		t.Errorf("a function that is negative throughout ends at %g, want 2", x)
	}
}

func TestRoot(t *testing.T) {
	root := func(f func(float64) float64) float64 { return Root(f, Point{0, f(0)}, Point{2, f(2)}, 1e-9) }
	for _, c := range increasing {
		if x := root(c.f); !(math.Abs(x-c.root) <= 2e-9) {
			t.Errorf("%s: %v, want %v", c.name, x, c.root)
		}
	}
	if x := root(withGap); !math.IsNaN(x) {
		t.Errorf("a function with a gap is 0 at %g", x)
	}
	if x := root(math.Exp); !math.IsNaN(x) {
		t.Errorf("a positive function is 0 at %g", x)
	}
}
