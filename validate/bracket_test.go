package validate

import (
	"slices"
	"testing"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
)

// scaledAt returns a claim at some thresholds that is off by a factor at the last.
func scaledAt(exact Claim, factor float64, thresholds ...int64) Claim {
	return Claim{Thresholds: thresholds, Tail: func(threshold int64) float64 {
		if threshold == thresholds[len(thresholds)-1] {
			return factor * exact.Tail(threshold)
		}
		return exact.Tail(threshold)
	}}
}

func TestRowsBetweenCountsAreTested(t *testing.T) {
	l := testkit.Paper(link.Async)
	exact := truth(t, l, link.PeakAge)
	for _, engine := range []sim.Engine{sim.Event, sim.Rare} {
		curve := curveOf(simulate(t, sim.Config{Link: l, Engine: engine}, 2e6), link.PeakAge)
		if _, stored := curve.Tail(5000); stored {
			t.Fatal("5000 has a row of its own")
		}
		before, _ := curve.Tail(4992)
		after, _ := curve.Tail(5008)
		if low, high, ok := curve.Bracket(5000); !ok || low != after.Low || high != before.High {
			t.Errorf("%s: the bracket is %g to %g, between %v and %v", engine, low, high, before, after)
		}
		for _, c := range []struct {
			factor      float64
			want, bound Verdict
		}{{1, Pass, Pass}, {1.1, Fail, Pass}, {0.9, Fail, Fail}, {0, Fail, Fail}} {
			claim := scaledAt(exact, c.factor, 1000, 5000)
			if result := curve.Test(claim); result.Verdict(0.001) != c.want || result.Tested != 2 {
				t.Errorf("%s, times %g: %+v", engine, c.factor, result)
			}
			claim.UpperBound = true
			if result := curve.Test(claim); result.Verdict(0.001) != c.bound {
				t.Errorf("%s, times %g as a bound: %+v", engine, c.factor, result)
			}
		}
	}
}

// At n = 5000 most delays are exactly 5000, which lies between the rows 4992 and 5008.
func TestAWideBracketConfirmsNothing(t *testing.T) {
	l := testkit.AtLoad(link.Async, 0.1, 5000, 0.1)
	exact := truth(t, l, link.Delay)
	curve := curveOf(simulate(t, sim.Config{Link: l}, 1e6), link.Delay)
	for factor, want := range map[float64]Verdict{1: Inconclusive, 3: Inconclusive, 0.5: Fail} {
		result := curve.Test(scaledAt(exact, factor, 4000, 5001))
		if result.Verdict(0.001) != want || !slices.Equal(result.Skipped, []int64{5001}) {
			t.Errorf("times %g: %+v", factor, result)
		}
	}
	if result := curve.Test(Claim{Tail: exact.Tail, Thresholds: []int64{5000, 5001, 5002, 8192}}); result.Verdict(0.001) != Inconclusive {
		t.Errorf("true rows on both sides of the jump: %+v", result)
	}
	bound := Claim{Thresholds: []int64{5001, 8192}, UpperBound: true, Tail: func(threshold int64) float64 { return 6 * exact.Tail(threshold) }}
	if result := curve.Test(bound); result.Verdict(0.001) != Pass {
		t.Errorf("a bound above the whole bracket: %+v", result)
	}
}

func TestRowsBeyondTheDepth(t *testing.T) {
	l := testkit.Paper(link.Async)
	exact := truth(t, l, link.Delay)
	curve := curveOf(simulate(t, sim.Config{Link: l, Engine: sim.Rare}, 5e5), link.Delay)
	for factor, want := range map[float64]Verdict{1: Inconclusive, 1e-9: Inconclusive, 1e30: Fail} {
		if result := curve.Test(scaledAt(exact, factor, 500, 8000)); result.Verdict(0.001) != want {
			t.Errorf("times %g: %+v", factor, result)
		}
	}
}

// Deep in a tail, neighbouring counts differ widely through sampling noise alone.
func TestSamplingNoiseMakesNoBracketWide(t *testing.T) {
	l := link.Link{Mode: link.Async, ArrivalProb: 1e-3, Blocklength: 1}
	curve := curveOf(simulate(t, sim.Config{Link: l}, 1e6), link.PeakAge)
	r := row{allowed: span{1e-6, 1e-6}, bracket: bracket{most: sim.Estimate{Value: 8e-6, Grain: 1e-6}, least: sim.Estimate{Value: 4e-6, Grain: 1e-6}}}
	if curve.tooWide(r) {
		t.Error("8 hits and 4 are taken for a jump")
	}
	claim := truth(t, l, link.PeakAge)
	for threshold := range int64(20_000) {
		claim.Thresholds = append(claim.Thresholds, threshold)
	}
	if result := curve.Test(claim); result.Verdict(0.001) != Pass || result.Tested != 20_000 {
		t.Errorf("%+v", result)
	}
}
