package analytic

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
)

// chainOf returns a model that solves the chain even where there is a closed form.
func chainOf(l link.Link) *Model { return &Model{link: l, solved: newSolved(l)} }

func valueOf(m *Model, v testkit.Value) float64 {
	if v.Threshold == 0 {
		return m.Mean(v.Metric)
	}
	return m.Tail(v.Metric, v.Threshold)
}

func TestTheSolverMeetsTheReferenceValues(t *testing.T) {
	tolerances := map[string]float64{"states": 2e-8, "waits": 2e-8, "series": 1e-8, "chain": 2e-5, "overflow": 2e-5}
	for _, ref := range slices.Concat(testkit.SolvedReferences(), testkit.References()) {
		m := chainOf(ref.Link)
		if err := m.Covers(link.Age); err != nil {
			t.Errorf("%s: %v", ref.Flags, err)
			continue
		}
		for _, v := range ref.Values {
			got := valueOf(m, v)
			if math.IsNaN(got) && v.Value < 1e-32 {
				continue
			}
			if !(math.Abs(got-v.Value) <= tolerances[ref.Method]*v.Value+5*v.StandardError) {
				t.Errorf("%s: %s at %d is %.10g, want %.10g", ref.Flags, v.Metric, v.Threshold, got, v.Value)
			}
		}
	}
}

// wantSame compares all values of two models, at thresholds from the shortest to far past a tail of 1e-30.
func wantSame(t rapid.TB, got, want *Model, metric link.Metric) {
	t.Helper()
	check := func(what string, got, want float64) {
		t.Helper()
		if !testkit.Close(got, want, 1e-7) && !math.IsNaN(want) && (want >= 1e-32 || !math.IsNaN(got) && got+want > 1e-100) {
			t.Fatalf("%s, %s: got %.10g, want %.10g", metric, what, got, want)
		}
	}
	check("the mean", got.Mean(metric), want.Mean(metric))
	check("the loss", got.Loss(), want.Loss())
	for threshold := int64(1); threshold < 1e13; threshold += 1 + threshold/8 {
		tail := want.Tail(metric, threshold)
		if check(fmt.Sprint("the tail at ", threshold), got.Tail(metric, threshold), tail); !(tail > 1e-60) || metric == link.LateOrLost && tail == want.Loss() {
			break
		}
	}
}

func TestTheSolverMeetsTheClosedForms(t *testing.T) {
	testkit.CheckSlow(t, testkit.Size(60, 400), func(t *rapid.T) {
		l := testkit.DrawGeneral(t)
		l.BadErrorProb, l.GoodTime, l.BadTime = 0, 0, 0
		if places, _ := l.Buffer.Limit(); places > 1 {
			l.Buffer = link.Places(1)
		}
		if l.Period == 0 {
			l.Deadline = 0
		}
		forms, err := New(l)
		if err != nil || !isBounded(l) && l.Load() > 0.9 {
			t.Skip()
		}
		chain := chainOf(l)
		for _, metric := range link.Metrics() {
			if forms.Covers(metric) == nil {
				if err := chain.Covers(metric); err != nil {
					t.Fatalf("%+v: %v", l, err)
				}
				wantSame(t, chain, forms, metric)
			}
		}
	})
}
