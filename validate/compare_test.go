package validate

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
)

func TestFormulasAgainstTheirDefinitions(t *testing.T) {
	for _, count := range []float64{3, 10, 1000} {
		low, high := poissonLimits(count, 1.959964)
		exactLow, exactHigh := distuv.Gamma{Alpha: count, Beta: 1}.Quantile(0.025), distuv.Gamma{Alpha: count + 1, Beta: 1}.Quantile(0.975)
		if !testkit.Close(low, exactLow, 0.03) || !testkit.Close(high, exactHigh, 0.003) {
			t.Errorf("a count of %g has the limits %g and %g, want %g and %g", count, low, high, exactLow, exactHigh)
		}
	}
	if got := simes([]float64{0.5, 0.03, 0.02, 0.9}); !testkit.Close(got, 0.06, 1e-12) {
		t.Errorf("Simes' rule gives %g", got)
	}
	// For b close to a the deviance is (b − a)²/a.
	if near, far := poissonDeviance(1e12, 1e12+1e4), poissonDeviance(1, math.E); !testkit.Close(near, 1e-4, 1e-6) || !testkit.Close(far, 2*(math.E-2), 1e-12) {
		t.Errorf("the deviances are %g and %g", near, far)
	}
}

// With n = 1 and no errors a peak age is a gap plus one CU, so the samples are
// independent, and the binomial formulas are the right answer.
func independent(t *testing.T) (curve *Curve, exact Claim) {
	l := link.Link{Mode: link.Async, ArrivalProb: 0.02, Blocklength: 1}
	return curveOf(simulate(t, sim.Config{Link: l}, 1e7), link.PeakAge), truth(t, l, link.PeakAge)
}

func TestIndependentSamplesGetBinomialAnswers(t *testing.T) {
	curve, _ := independent(t)
	for _, threshold := range []int64{5, 25, 50, 200} {
		interval, _ := curve.Tail(threshold)
		spread := math.Sqrt(interval.Value * (1 - interval.Value) / curve.samples)
		for _, half := range []float64{interval.High - interval.Value, interval.Value - interval.Low, interval.RelativeHalfWidth() * interval.Value} {
			// The scatter of the chunks gives a standard error to about 8%.
			if !testkit.Close(half, 1.96*spread, 0.25) {
				t.Errorf("at %d: %+v, for a standard error of %g", threshold, interval, spread)
			}
		}
		for _, off := range []float64{-3, 3} {
			claimed := interval.Value - off*spread
			result := curve.Test(Claim{Thresholds: []int64{threshold}, Tail: func(int64) float64 { return claimed }})
			sigmas := result.Worst.Sigmas
			if !testkit.Close(sigmas, off, 0.25) || !testkit.Close(result.PValue, twoSided(math.Abs(sigmas), curve.freedom), 0.05) {
				t.Errorf("at %d, %g standard errors off: %+v", threshold, off, result)
			}
		}
	}
}

func TestTheResultNamesItsWorstRowAndItsDepth(t *testing.T) {
	curve, exact := independent(t)
	result := curve.Test(Claim{Tail: func(threshold int64) float64 {
		if threshold == 100 {
			return 1.01 * exact.Tail(threshold)
		}
		return exact.Tail(threshold)
	}})
	if result.Verdict(0.001) != Fail || result.Worst.Threshold != 100 {
		t.Errorf("%+v", result)
	}
	e, _ := curve.tally.Tail(link.PeakAge, 1)
	if increments := result.ResolvedTo / e.Grain; increments < 10 || increments > 10/0.98 {
		t.Errorf("resolved to %g increments", increments)
	}
}

func TestTheMeanGetsItsShareOfTheErrorRate(t *testing.T) {
	curve, exact := independent(t)
	mean, _ := curve.tally.Mean(link.PeakAge)
	claim := Claim{Mean: mean.Value - 4*math.Sqrt(mean.Variance)}
	result := curve.Test(claim)
	if !testkit.Close(result.Worst.Sigmas, 4, 0.01) || !testkit.Close(result.PValue, 5*twoSided(4, curve.freedom), 0.1) {
		t.Errorf("a mean that is 4 standard errors off: %+v", result)
	}

	claim = scaledAt(exact, 1.003, 100)
	alone := curve.Test(claim).PValue
	claim.Mean = mean.Value
	if got := curve.Test(claim).PValue; !testkit.Close(got, alone/0.8, 1e-12) {
		t.Errorf("beside a true mean, p = %g becomes %g", alone, got)
	}
}

func TestOneImpossibleSampleFails(t *testing.T) {
	curve, _ := independent(t)
	stored := curve.storedRows().thresholds
	largest := stored[len(stored)-2]
	for name, claim := range map[string]Claim{
		"no tail":      {Thresholds: []int64{largest}, Tail: func(int64) float64 { return 0 }},
		"no error":     {Thresholds: []int64{50}, Tail: func(int64) float64 { return 0.4 }, Error: func(int64) float64 { return math.NaN() }},
		"next to none": {Thresholds: []int64{largest}, Tail: func(int64) float64 { return 1e-15 }},
	} {
		if result := curve.Test(claim); result.Verdict(1e-6) != Fail {
			t.Errorf("%s: %+v", name, result)
		}
	}
	for _, confidence := range []float64{0, 1, math.NaN()} {
		if _, err := NewCurve(curve.tally, link.Delay, confidence); err == nil {
			t.Errorf("a confidence of %g is accepted", confidence)
		}
	}
}

// However samples cluster, k times the expected hits have a probability of at most 1/k.
func TestMarkovsInequalityCapsThePValue(t *testing.T) {
	l := testkit.Paper(link.Async)
	curve := curveOf(simulate(t, sim.Config{Link: l}, 1e6), link.Delay)
	first, _ := curve.tally.Tail(link.Delay, 1020)
	second, _ := curve.tally.Tail(link.Delay, 1080)
	const k = 1e9
	for name, claim := range map[string]Claim{
		"at a row": {Thresholds: []int64{1020}, Tail: func(int64) float64 { return first.Value / k }},
		"between two": {Thresholds: []int64{1020, 1080}, Tail: func(threshold int64) float64 {
			if threshold == 1020 {
				return second.Value + (first.Value-second.Value)/k
			}
			return second.Value
		}},
	} {
		if p := curve.Test(claim).PValue; p > 4.01/k {
			t.Errorf("%s: p = %g", name, p)
		}
	}
	if e, _ := curve.tally.Tail(link.Delay, 1300); e.Count < 2 {
		t.Fatalf("only %d hits", e.Count)
	} else if p, _ := curve.compareCount(e, e.Value/50, false); p > 2.0/50*(1+1e-9) {
		t.Errorf("a few hits, where a fiftieth was claimed: p = %g", p)
	}
}

func TestOnlyAPValueThatIsDoubledIsRoundedUp(t *testing.T) {
	curve := curveOf(simulate(t, sim.Config{Link: testkit.Paper(link.Async)}, 1e6), link.Delay)
	first, _ := curve.tally.Tail(link.Delay, 1020)
	rounded := false
	for off := 1e-4; off < 0.1; off *= 1.2 {
		p, _ := curve.compareCount(first, first.Value*(1+off), false)
		doubled, _ := curve.compareCount(first, first.Value*(1+off), true)
		if min(1, 2*p) != min(1, 2*doubled) {
			t.Errorf("a claim that is %g too high: p = %g, and %g where it is doubled", off, p, doubled)
		}
		rounded = rounded || p < doubled
	}
	if !rounded {
		t.Error("the two never differ")
	}
}
