package analytic

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
)

func model(t rapid.TB, l link.Link) *Model {
	t.Helper()
	m, err := New(l)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestReferenceValues(t *testing.T) {
	for _, row := range testkit.ReadCSV(t, "testdata/tails.csv") {
		m, metric, threshold := model(t, row.Link()), link.Metric(row["metric"]), int64(row.Float("threshold_cu"))
		printed, _, _ := m.NetCalc(threshold)
		for _, c := range []struct {
			column         string
			got, tolerance float64
		}{
			{"exact", m.Tail(metric, threshold), 1e-9},
			{"mean_cu", m.Mean(metric), 1e-12},
			{"saddlepoint", m.Saddlepoint(metric, threshold), 1e-5},
			{"netcalc", printed, 1e-6},
		} {
			if row[c.column] != "" && !testkit.Close(c.got, row.Float(c.column), c.tolerance) {
				t.Errorf("%v: %s = %.15g", row, c.column, c.got)
			}
		}
	}
}

func TestTailsAgreeWithPrintedTheorems(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		m := model(t, testkit.DrawLink(t, 0.05, 0.95, 40))
		metric := rapid.SampledFrom(testkit.Metrics).Draw(t, "metric")
		step := m.link.Step()
		inv, err := Invert(func(s complex128) complex128 { return m.PGF(metric, s) }, min(4000, int(40*m.Mean(metric))/int(step)))
		if err != nil {
			t.Fatal(err)
		}
		if last := len(inv.Tails) - 1; inv.Tails[last] > 1e-6 && int64(last)*step < min(4000, int64(20*m.Mean(metric))) && !m.paper.neverQueues() {
			t.Fatalf("the inversion stops at step %d, tail %g", last, inv.Tails[last])
		}
		for k, tail := range inv.Tails {
			if exact := m.Tail(metric, int64(k)*step); math.Abs(tail-exact) > inv.Errors[k] {
				t.Fatalf("step %d: inverted %g ± %g, exact %g", k, tail, inv.Errors[k], exact)
			}
		}
	})
}

func TestTailsSumToMean(t *testing.T) {
	for _, l := range []link.Link{
		testkit.AtLoad(link.Sync, 0.999, 100_000, 0.3), testkit.AtLoad(link.Sync, 0.01, 100_000, 0.99),
		testkit.AtLoad(link.Async, 0.99, 7, 0.5), testkit.AtLoad(link.Async, 0.5, 1, 0),
	} {
		m := model(t, l)
		for _, metric := range testkit.Metrics {
			sum := 0.0
			for threshold, tail := l.Step(), 1.0; tail > 1e-14; threshold += l.Step() {
				tail = m.Tail(metric, threshold)
				sum += tail * float64(l.Step())
			}
			if !testkit.Close(sum, m.Mean(metric), 1e-10) {
				t.Errorf("%v %s: tails sum to %.15g, mean %.15g", l, metric, sum, m.Mean(metric))
			}
		}
	}
}

// At n = 1 the delay is geometric with ratio ε/(1−λ), which checks the matrix
// powers over up to 1e11 steps.
func TestTailAtHugeThresholds(t *testing.T) {
	for _, c := range []struct{ lambda, eps float64 }{{0x1p-29, 1 - 0x1p-27}, {0.25, 0.75 - 0x1p-12}, {0.5, 1e-200}} {
		for _, mode := range testkit.Modes {
			m := model(t, link.Link{Mode: mode, ArrivalProb: c.lambda, Blocklength: 1, ErrorProb: c.eps})
			logRatio := math.Log(c.eps) - math.Log1p(-c.lambda)
			steps := math.Floor(-600 / logRatio)
			if got, want := m.Tail(link.Delay, int64(steps)+1), math.Exp(steps*logRatio); !testkit.Close(got, want, 1e-9) {
				t.Errorf("%v at %g: %.12g, want %.12g", m.link, steps, got, want)
			}
		}
	}
}

func TestCurvesAreSaneAtTheLimits(t *testing.T) {
	for _, mode := range testkit.Modes {
		for _, n := range []int{1, 2, 100, 100_000} {
			for _, eps := range []float64{0, 1e-300, 1e-9, 0.5, 0.999} {
				for _, load := range []float64{0, 0.3, 0.999, 1 - 1e-9} {
					l := testkit.AtLoad(mode, load, n, eps)
					l.ArrivalProb = max(l.ArrivalProb, link.MinArrivalProb)
					checkSane(t, model(t, l))
				}
			}
		}
	}
}

func checkSane(t *testing.T, m *Model) {
	for _, metric := range testkit.Metrics {
		previous := 1.0
		for threshold := int64(1); threshold <= 1e12; threshold = 3*threshold + 1 {
			tail, saddle := m.Tail(metric, threshold), m.Saddlepoint(metric, threshold)
			printed, bulk, _ := m.NetCalc(threshold)
			if !(tail >= 0 && tail <= previous*(1+1e-12)) || !(saddle >= 0 && saddle < 2) || math.IsNaN(printed) || math.IsInf(bulk, 0) {
				t.Fatalf("%v %s at %d: tail %g after %g, saddlepoint %g, netcalc %g", m.link, metric, threshold, tail, previous, saddle, printed)
			}
			previous = tail
		}
	}
}

func TestTailIgnoresEarlierCalls(t *testing.T) {
	// In the second, thresholds 512 CUs apart share a slot in the cache of packet laws.
	for stride, l := range map[int64]link.Link{100: testkit.Paper(link.Sync), 128: testkit.AtLoad(link.Async, 0.5, 2000, 0.28)} {
		swept := model(t, l)
		for threshold := stride; threshold < 9000; threshold += stride {
			if got, want := swept.Tail(link.PeakAge, threshold), model(t, l).Tail(link.PeakAge, threshold); got != want {
				t.Fatalf("%v at %d: %v in a sweep, %v alone", l, threshold, got, want)
			}
		}
	}
}

func BenchmarkWorstTail(b *testing.B) {
	for b.Loop() {
		model(b, testkit.AtLoad(link.Async, 0.999, 100_000, 0.99)).Tail(link.PeakAge, 1e12)
	}
}
