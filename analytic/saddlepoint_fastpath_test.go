package analytic

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
)

func checkInterpolation(t rapid.TB, m *paper, metric link.Metric, excess int64) (interpolated bool) {
	got, ok := m.interpolatedSaddlepoint(metric, excess)
	if want, _ := m.searchedSaddlepoint(metric, float64(excess)); ok && !testkit.Close(got, want, 3e-10) {
		t.Fatalf("%+v: the %s at an excess of %d has %.12g, want %.12g", m.link, metric, excess, got, want)
	}
	return ok
}

func TestInterpolationFollowsTheSearch(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		m := model(t, testkit.DrawLink(t, 1e-4, 0.9999, 1000)).paper
		for _, metric := range testkit.Metrics {
			for excess := int64(1); excess < 1<<24; excess += 1 + excess/5 {
				checkInterpolation(t, m, metric, excess)
			}
		}
	})
}

// Each link has thresholds at which the search stops a step sooner or later than at their neighbours.
func TestInterpolationFollowsTheSearchAtEveryThreshold(t *testing.T) {
	for _, l := range []link.Link{
		testkit.Paper(link.Async),
		testkit.AtLoad(link.Async, 0.5952556981056267, 14, 0.33503196924476963),
		testkit.AtLoad(link.Async, 0.2233807751366407, 84, 0.28),
		testkit.AtLoad(link.Async, 0.8652154358309045, 14, 2.3673566134602807e-06),
		testkit.AtLoad(link.Sync, 0.9899657368631247, 22, 5.001488744300306e-09),
	} {
		const last = 1 << 15
		m, interpolated := model(t, l).paper, 0
		for _, metric := range testkit.Metrics {
			for excess := int64(1); excess < last; excess++ {
				if checkInterpolation(t, m, metric, excess) {
					interpolated++
				}
			}
		}
		if l == testkit.Paper(link.Async) && interpolated < last {
			t.Errorf("only %d values of the paper's link are interpolated", interpolated)
		}
	}
}

func TestASaddlepointDependsOnItsThresholdAlone(t *testing.T) {
	l := testkit.Paper(link.Async)
	swept := model(t, l)
	for threshold := int64(20000); threshold > 0; threshold -= 37 {
		if got, want := swept.Saddlepoint(link.PeakAge, threshold), model(t, l).Saddlepoint(link.PeakAge, threshold); got != want {
			t.Fatalf("at %d: %.17g after other thresholds, and %.17g alone", threshold, got, want)
		}
	}
	if got := swept.Saddlepoint(link.Delay, math.MaxInt64); got != 0 {
		t.Errorf("the largest threshold has %g", got)
	}
}

func BenchmarkSaddlepoint(b *testing.B) {
	for b.Loop() {
		m := testkit.Must(New(testkit.Paper(link.Async)))
		for threshold := range int64(4096) {
			m.Saddlepoint(link.PeakAge, threshold)
		}
	}
}
