package validate

import (
	"math"
	"slices"
	"testing"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
)

func simulate(t *testing.T, config sim.Config, packets int64) (tally *sim.Tally) {
	forSeeds(t, config, packets, 1, func(result *sim.Tally) { tally = result })
	return tally
}

func TestARunThatDriftsIsNotReliable(t *testing.T) {
	curve := curveOf(simulate(t, sim.Config{Link: testkit.AtLoad(link.Async, 0.5, 4, 0.3)}, 5e5), link.Delay)
	wasReliable := curve.Reliable()
	if curve.drift = 4.5; !wasReliable || curve.Reliable() {
		t.Errorf("reliable without a drift: %v, and with one: %v", wasReliable, curve.Reliable())
	}
}

func TestEveryEnginePassesTheTheorems(t *testing.T) {
	testkit.Long(t)
	for _, mode := range testkit.Modes {
		links := []link.Link{testkit.AtLoad(mode, 0.5, 4, 0.3), testkit.AtLoad(mode, 0.6, 1, 0), testkit.AtLoad(mode, 0.3, 1, 1e-9), testkit.AtLoad(mode, 0.7, 2, 0)}
		extremes := []link.Link{
			{Mode: mode, ArrivalProb: 1e-9, Blocklength: 100, ErrorProb: 0.28},
			{Mode: mode, ArrivalProb: 1e-9, Blocklength: 2},
			testkit.AtLoad(mode, 0.5, 100_000, 0.99),
			testkit.AtLoad(mode, 0.01, 3, 0.9999),
		}
		for engine, links := range map[sim.Engine][]link.Link{sim.Tick: links, sim.Event: slices.Concat(links, extremes), sim.Rare: slices.Concat(links, extremes)} {
			for _, l := range links {
				tally := simulate(t, sim.Config{Link: l, Engine: engine}, 5e5)
				for _, metric := range testkit.Metrics {
					if result := curveOf(tally, metric).Test(truth(t, l, metric)); result.Verdict(1e-5) != Pass {
						t.Errorf("%s %v %s: %+v", engine, l, metric, result)
					}
				}
			}
		}
	}
}

func TestRareEngineOnTheReferenceLinks(t *testing.T) {
	seen := map[link.Link]bool{}
	for _, row := range testkit.ReadCSV(t, "../analytic/testdata/tails.csv") {
		l := row.Link()
		if seen[l] {
			continue
		}
		seen[l] = true
		tally := simulate(t, sim.Config{Link: l, Engine: sim.Rare, Depth: 1e-30}, int64(3e5/(1-l.Load())))
		for _, metric := range testkit.Metrics {
			if result := curveOf(tally, metric).Test(truth(t, l, metric)); result.Verdict(1e-5) != Pass || result.ResolvedTo > 1e-30 {
				t.Errorf("%v %s: %+v", l, metric, result)
			}
		}
	}
}

// One step of these curves goes far past the depth, to where squares underflow.
func TestRareEngineOnTheSteepestCurves(t *testing.T) {
	testkit.Long(t)
	for _, errorProb := range []float64{1e-30, 1e-60, 1e-200} {
		l := link.Link{Mode: link.Async, ArrivalProb: 0.3, Blocklength: 1, ErrorProb: errorProb}
		curve := curveOf(simulate(t, sim.Config{Link: l, Engine: sim.Rare, Depth: 1e-100}, 1e6), link.Delay)
		if result := curve.Test(truth(t, l, link.Delay)); result.Verdict(1e-5) != Pass {
			t.Errorf("%v: %+v", l, result)
		}
	}
}

func TestUntrustworthyWeightsAreNoPass(t *testing.T) {
	l := link.Link{Mode: link.Async, ArrivalProb: 1e-9, Blocklength: 200}
	result := curveOf(simulate(t, sim.Config{Link: l, Engine: sim.Rare}, 1e5), link.Delay).Test(truth(t, l, link.Delay))
	if result.Verdict(0.001) != Inconclusive {
		t.Errorf("%+v", result)
	}
}

func TestTooFewCyclesAreInconclusiveUntilThereAreEnough(t *testing.T) {
	for _, c := range []struct {
		load    float64
		packets int64
	}{{0.1, 100}, {0.99, 1e5}} {
		config := sim.Config{Link: testkit.AtLoad(link.Async, c.load, 10, 0.3)}
		claim := truth(t, config.Link, link.Delay)
		result := curveOf(simulate(t, config, c.packets), link.Delay).Test(claim)
		if result.Verdict(0.001) != Inconclusive || result.PacketsNeeded <= float64(c.packets) {
			t.Fatalf("load %g: %+v", c.load, result)
		}
		if again := curveOf(simulate(t, config, int64(1.1*result.PacketsNeeded)), link.Delay).Test(claim); again.Verdict(0.001) != Pass {
			t.Errorf("load %g, with the packets asked for: %+v", c.load, again)
		}
	}
	if result := curveOf(new(sim.Tally), link.Delay).Test(Claim{Tail: func(int64) float64 { return 1 }}); result.Verdict(0.001) != Inconclusive {
		t.Errorf("no data: %+v", result)
	}
}

func TestClaims(t *testing.T) {
	l := testkit.Paper(link.Async)
	curve := curveOf(simulate(t, sim.Config{Link: l}, 1e6), link.Delay)
	exact := truth(t, l, link.Delay)
	times := func(factor float64) func(int64) float64 {
		return func(threshold int64) float64 { return factor * exact.Tail(threshold) }
	}
	at := []int64{300, 500}
	for _, c := range []struct {
		name       string
		claim      Claim
		want       Verdict
		impossible bool
	}{
		{"subset", Claim{Tail: exact.Tail, Thresholds: at}, Pass, false},
		{"too high", Claim{Tail: times(1.1), Thresholds: at}, Fail, false},
		{"too high, within its rounding", Claim{Tail: times(1.1), Thresholds: at, Error: times(0.1)}, Pass, false},
		{"all rounding", Claim{Tail: times(1), Thresholds: at, Error: times(2)}, Inconclusive, false},
		{"all rounding, near 1", Claim{Tail: times(70), Thresholds: at[1:], Error: times(70)}, Inconclusive, false},
		{"only a mean", Claim{Mean: exact.Mean}, Inconclusive, false},
		{"only a wrong mean", Claim{Mean: 1.1 * exact.Mean}, Fail, false},
		{"upper bound", Claim{Tail: times(3), Thresholds: at, UpperBound: true}, Pass, false},
		{"broken upper bound", Claim{Tail: times(0.9), Thresholds: at, UpperBound: true}, Fail, false},
		{"trivial upper bound", Claim{Tail: times(1000), Thresholds: at, UpperBound: true}, Inconclusive, false},
		{"lower bound", Claim{Tail: times(0.5), Thresholds: at, LowerBound: true}, Pass, false},
		{"broken lower bound", Claim{Tail: times(1.1), Thresholds: at, LowerBound: true}, Fail, false},
		{"trivial lower bound", Claim{Tail: times(0), Thresholds: at, LowerBound: true}, Inconclusive, false},
		{"both bounds", Claim{Tail: times(0.5), Thresholds: at, LowerBound: true, UpperBound: true}, Fail, false},
		{"mean above its lower bound", Claim{Tail: exact.Tail, Mean: 0.9 * exact.Mean, LowerBound: true}, Pass, false},
		{"mean below its lower bound", Claim{Tail: exact.Tail, Mean: 1.01 * exact.Mean, LowerBound: true}, Fail, false},
		{"out of reach", Claim{Tail: exact.Tail, Thresholds: []int64{3000}}, Inconclusive, false},
		{"only certainty", Claim{Tail: exact.Tail, Thresholds: []int64{50}}, Inconclusive, false},
		{"wrong mean", Claim{Tail: exact.Tail, Mean: 1.01 * exact.Mean}, Fail, false},
		{"mean not a number", Claim{Tail: exact.Tail, Mean: math.NaN()}, Fail, false},
		{"not a number", Claim{Tail: times(math.NaN()), Thresholds: at}, Fail, false},
		{"zero tail", Claim{Tail: times(0), Thresholds: []int64{1100}}, Fail, true},
		{"no mass between", Claim{Tail: func(int64) float64 { return exact.Tail(1050) }, Thresholds: []int64{1020, 1080}}, Fail, true},
	} {
		if result := curve.Test(c.claim); result.Verdict(0.001) != c.want || result.Worst.Impossible != c.impossible {
			t.Errorf("%s: %+v", c.name, result)
		}
	}
	if verdict := curve.Test(Claim{Tail: times(0.5)}).Verdict(0); verdict == Pass {
		t.Error("a wrong claim passes at an unset level")
	}
}

func TestNoHitsGiveAPositiveUpperLimit(t *testing.T) {
	got, ok := curveOf(simulate(t, sim.Config{Link: testkit.Paper(link.Sync)}, 1e5), link.Delay).Tail(1e9)
	if !ok || got.Value != 0 || got.Low != 0 || got.High < 3e-5 || got.High > 2e-4 {
		t.Errorf("%+v, %v", got, ok)
	}
}
