package analytic

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
)

func TestSaddlepointThroughTheMean(t *testing.T) {
	for _, mode := range testkit.Modes {
		// In async mode the mean delay is 1091 exactly, so θ = 0 is among the cases.
		m := model(t, link.Link{Mode: mode, ArrivalProb: 0.009, Blocklength: 100, ErrorProb: 0.05})
		for _, metric := range testkit.Metrics {
			previous := 1.0
			for threshold := int64(301); threshold < 2000; threshold++ {
				got, exact := m.Saddlepoint(metric, threshold), m.Tail(metric, threshold)
				if !(got <= previous && got > exact/1.5 && got < exact*1.5) {
					t.Fatalf("%s %s at %d: %g after %g, exact %g", mode, metric, threshold, got, previous, exact)
				}
				previous = got
			}
		}
	}
}

// With n = 1 only an error makes a packet wait, so the saddle lies near ln(1/ε).
func TestSaddlepointFarFromTheOrigin(t *testing.T) {
	for _, mode := range testkit.Modes {
		for _, errorProb := range []float64{1e-20, 1e-90, 1e-150, 1e-300, 1e-320} {
			m := model(t, link.Link{Mode: mode, ArrivalProb: 0.3, Blocklength: 1, ErrorProb: errorProb})
			got, exact := m.Saddlepoint(link.Delay, 2), m.Tail(link.Delay, 2)
			if !(got >= exact/1.5 && got <= exact*1.5) {
				t.Errorf("%s at ε = %g: %g, exact %g", mode, errorProb, got, exact)
			}
		}
	}
}

func TestRepairedBoundHolds(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		l := testkit.DrawLink(t, 1e-4, 0.99, 1000)
		l = testkit.AtLoad(link.Sync, l.Load(), l.Blocklength, math.Pow(l.ErrorProb, float64(rapid.IntRange(1, 8).Draw(t, "power"))))
		m := model(t, l)
		for frames := int64(1); frames < 60; frames++ {
			threshold := frames * l.Step()
			if _, bulk, _ := m.NetCalc(threshold); bulk < m.Tail(link.Delay, threshold) {
				t.Fatalf("at %d frames the bound is %g and the tail %g", frames, bulk, m.Tail(link.Delay, threshold))
			}
		}
	})
}

func TestPrintedBoundFailsInLightTraffic(t *testing.T) {
	m := model(t, link.Link{Mode: link.Sync, ArrivalProb: 1e-4, Blocklength: 200, ErrorProb: 1e-6})
	if printed, _, _ := m.NetCalc(400); printed >= m.Tail(link.Delay, 400) {
		t.Errorf("the printed bound is %g, the tail %g", printed, m.Tail(link.Delay, 400))
	}
	if _, _, ok := model(t, testkit.Paper(link.Async)).NetCalc(400); ok {
		t.Error("there is a bound in async mode")
	}
}
