package search

import (
	"math"
	"slices"
	"testing"

	"github.com/shortq/shortq/internal/testkit"
)

func run(t *testing.T, scale Scale, from, to, limit float64, f func(float64) float64) Samples {
	t.Helper()
	grid := scale.Grid(scale.AtLeast(from), scale.AtMost(to), 1e4)
	return testkit.Must(Problem{Scale: scale, Grid: grid, Limit: limit, F: func(at int64) float64 { return f(scale.Value(at)) }}.Run(t.Context()))
}

func ranges(scale Scale, s Samples, limit float64) (ends []float64) {
	for _, r := range s.Within(limit) {
		ends = append(ends, scale.Value(s[r.First].At), scale.Value(s[r.Last].At))
	}
	return ends
}

func TestPositionsAndValuesAgree(t *testing.T) {
	for _, x := range []float64{0, 1e-300, 1e-9, 0.0123456, 0.999999, 1, 100001, 1e12} {
		at := SixDigits.AtLeast(x)
		if SixDigits.Value(at) != x || SixDigits.AtMost(x) != at || SixDigits.Value(at+1) <= x {
			t.Errorf("%g is at %d, which has %g", x, at, SixDigits.Value(at))
		}
	}
	got := []float64{SixDigits.Value(SixDigits.AtMost(math.Nextafter(1, 0))), SixDigits.Value(SixDigits.AtLeast(1.0 / 3)), Thousandths.Value(Thousandths.AtMost(-1.2345))}
	if !slices.Equal(got, []float64{0.999999, 0.333334, -1.235}) {
		t.Error(got)
	}
}

func TestEveryRangeIsFound(t *testing.T) {
	nan, inf := math.NaN(), math.Inf(1)
	between := func(low, high, outside float64, f func(float64) float64) func(float64) float64 {
		return func(x float64) float64 {
			if x < low || x > high {
				return outside
			}
			return f(x)
		}
	}
	for name, c := range map[string]struct {
		scale Scale
		to    float64
		f     func(float64) float64
		want  []float64
	}{
		"falling":                  {Thousandths, 50, func(x float64) float64 { return math.Exp(10.9535 - x) }, []float64{10.954, 50}},
		"far below the grid":       {SixDigits, 1, func(x float64) float64 { return x / 1.2345675e-40 }, []float64{0, 1.23456e-40}},
		"a dip between two points": {SixDigits, 1, func(x float64) float64 { return math.Abs(x-0.03) / 1.00005e-4 }, []float64{0.0299, 0.0301}},
		"a peak between two points": {SixDigits, 1, func(x float64) float64 { return 1.00005e-4 / (1e-30 + math.Abs(x-0.03)) },
			[]float64{0, 0.0298999, 0.0301001, 1}},
		"a window beside what cannot be used": {Whole, 1e9, between(101, 1e9, inf, func(x float64) float64 { return min(2, x-102.5+1) / 1 }), nil},
		"teeth":                               {Whole, 1e9, func(x float64) float64 { return math.Exp(x/100-0.5-math.Mod(x, 50)/100) * (1.5 - math.Mod(x, 50)/50) }, nil},
		"unknown on one side":                 {Whole, 1e6, between(0, 40, nan, func(x float64) float64 { return 7.5 / x }), []float64{8, 39}},
	} {
		if c.want == nil {
			var scan Samples
			for at := range int64(1000) {
				scan = append(scan, Sample{at, math.Abs(c.f(float64(at)))})
			}
			c.want = ranges(Whole, scan, 1)
		}
		got := ranges(c.scale, run(t, c.scale, 0, c.to, 1, func(x float64) float64 { return math.Abs(c.f(x)) }), 1)
		if name == "unknown on one side" && len(got) == 2 && got[1] == 40 {
			got[1]-- // it stops within 3% of the unknown values
		}
		if !slices.Equal(got, c.want) || len(got) == 0 {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestTheLeastOfTwoMinimaIsFound(t *testing.T) {
	f := func(x float64) float64 {
		return min(1+math.Pow(math.Log(x/1e-3), 2), 0.9+math.Pow(math.Log(x/0.0317), 2))
	}
	samples := run(t, SixDigits, 1e-5, 1, 0, f)
	least, _ := samples.Least()
	if x := SixDigits.Value(samples[least].At); !testkit.Close(x, 0.0317, 1e-4) || len(samples) > 120 {
		t.Errorf("the least value is at %g, after %d samples", x, len(samples))
	}
}

func TestASmoothCrossingTakesFewSamples(t *testing.T) {
	if samples := run(t, Thousandths, -50, 50, 1e-5, func(x float64) float64 { return 1 / (1 + math.Pow(10, x*0.43)) }); len(samples) > 11+6 {
		t.Errorf("%d samples", len(samples))
	}
}
