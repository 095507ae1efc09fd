package analytic

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
)

func TestThroughputAtTenDecibels(t *testing.T) {
	l := link.Link{Mode: link.Sync, Blocklength: 68, ErrorProb: 0.00649266372}
	exact, err := FeasibleArrivals(l, link.Delay, 500, 1e-3)
	if err != nil || !testkit.Close(100*exact.Max, 0.83484, 1e-5) {
		t.Errorf("exact: %+v, %v", exact, err)
	}
	bound, err := NetCalcArrivals(l, 500, 1e-3)
	if err != nil || !testkit.Close(100*bound.Max, 0.64291, 1e-5) {
		t.Errorf("network calculus: %+v, %v", bound, err)
	}
}

func TestFeasibleArrivalsAgreeWithAScan(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		l, metric := testkit.DrawLink(t, 0.5, 0.5, 200), rapid.SampledFrom(testkit.Metrics).Draw(t, "metric")
		threshold := int64(l.Blocklength) * rapid.Int64Range(1, 200).Draw(t, "frames")
		target := rapid.SampledFrom([]float64{0.3, 1e-3, 1e-9}).Draw(t, "target")
		got, err := FeasibleArrivals(l, metric, threshold, target)
		if err != nil {
			t.Fatal(err)
		}
		for load := 0.011; load < 1; load += 0.029 {
			at := testkit.AtLoad(l.Mode, load, l.Blocklength, l.ErrorProb)
			tail := model(t, at).Tail(metric, threshold)
			if inside := at.ArrivalProb >= got.Min && at.ArrivalProb <= got.Max; inside != (tail <= target) || !got.Feasible && tail < got.Violation*(1-1e-6) {
				t.Fatalf("%+v, but the tail at λ = %g is %g", got, at.ArrivalProb, tail)
			}
		}
	})
}
