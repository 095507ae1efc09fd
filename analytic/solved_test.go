package analytic

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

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
			if math.IsNaN(got) && v.Value < 1e-38 {
				continue
			}
			if !(math.Abs(got-v.Value) <= tolerances[ref.Method]*v.Value+5*v.StandardError) {
				t.Errorf("%s: %s at %d is %.10g, want %.10g", ref.Flags, v.Metric, v.Threshold, got, v.Value)
			}
		}
	}
}

// wantSame compares all values of two models, at thresholds from the shortest to far past a tail of 1e-38.
func wantSame(t rapid.TB, got, want *Model, metric link.Metric) {
	t.Helper()
	check := func(what string, got, want float64) {
		t.Helper()
		if !testkit.Close(got, want, 1e-7) && !math.IsNaN(want) && (want >= 1e-38 || !math.IsNaN(got) && got+want > 1e-100) {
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

func TestNewExactKeepsTheClosedForms(t *testing.T) {
	l := testkit.Flags("--arrival-prob 0.03 --blocklength 10 --error-prob 0.4 --max-attempts 2")
	forms, m := testkit.Must(New(l)), testkit.Must(NewExact(l))
	if m.Method(link.Delay) != ClosedForm || m.Tail(link.Delay, 900) != forms.Tail(link.Delay, 900) || m.Loss() != forms.Loss() {
		t.Errorf("the delay comes from %q", m.Method(link.Delay))
	}
	if m.Method(link.Age) != MarkovChain || forms.Method(link.Age) != "" || m.Method("other") != "" || !errors.Is(m.Covers("other"), errors.ErrUnsupported) {
		t.Errorf("the age comes from %q, and without the solver from %q", m.Method(link.Age), forms.Method(link.Age))
	}
	if _, err := NewExact(testkit.Flags("--period 10 --blocklength 10 --error-prob 0.1")); err == nil || errors.Is(err, errors.ErrUnsupported) {
		t.Errorf("an unstable link gives the error %v", err)
	}
}

func TestASolvedTailIsRightOrMissing(t *testing.T) {
	const unlimited, limited = "--period 25 --blocklength 10 --error-prob 0.2", " --deadline 5000"
	m := testkit.Must(NewExact(testkit.Flags(unlimited)))
	for _, metric := range link.Metrics() {
		previous := 1.0
		for threshold := int64(1); threshold < 1e12; threshold += 1 + threshold/100 {
			tail := m.Tail(metric, threshold)
			if tail > previous*(1+1e-12) || tail == 0 || math.IsNaN(tail) && previous > 1e-36 {
				t.Fatalf("%s: the tail at %d is %g, after %g", metric, threshold, tail, previous)
			}
			previous = tail
		}
	}
	// This link loses far less than its cut-off does.
	m = testkit.Must(NewExact(testkit.Flags(unlimited + limited)))
	if late, past := m.Tail(link.Delay, 5000), m.Tail(link.Delay, 5001); !math.IsNaN(m.Loss()) || !math.IsNaN(late) || past != 0 {
		t.Errorf("the loss is %g, and the tails at the deadline are %g and %g", m.Loss(), late, past)
	}
}

func TestADeterministicLinkHasThePhaseOfAnEmptyStart(t *testing.T) {
	// Every start finds a packet that is 1 CU old. A sender that began 1 CU later would always find one of 2 CUs.
	m := testkit.Must(NewExact(testkit.Flags("--period 2 --blocklength 4 --error-prob 0 --policy replace")))
	if got := [4]float64{m.Mean(link.Delay), m.Mean(link.PeakAge), m.Mean(link.Age), m.Loss()}; got != [4]float64{4, 8, 6.5, 0.5} || m.Tail(link.Age, 9) != 0 {
		t.Errorf("the means and the loss are %v", got)
	}
}

func TestADeadlineIsDroppedOnlyIfNoUnitCanReachIt(t *testing.T) {
	// A unit can wait for three others, and each of the four takes up to two attempts.
	const free = "--arrival-prob 0.3 --blocklength 2 --error-prob 0.5 --max-attempts 2 --buffer 3 "
	want := chainOf(testkit.Flags(free))
	for deadline, same := range map[string]bool{"14": false, "15": true, "1e9": true} {
		if got := chainOf(testkit.Flags(free + "--deadline " + deadline)); testkit.Close(got.Mean(link.Delay), want.Mean(link.Delay), 1e-12) != same {
			t.Errorf("a deadline of %s gives the mean %g, and none gives %g", deadline, got.Mean(link.Delay), want.Mean(link.Delay))
		}
	}
}

// The one link that another program has only simulated has too many states.
func TestTheSolverMeetsTheTimedReferenceValues(t *testing.T) {
	for _, ref := range testkit.TimedReferences() {
		began, m := time.Now(), testkit.Must(NewExact(ref.Link))
		err := m.Covers(link.Age)
		t.Logf("%s: %v", ref.Flags, time.Since(began))
		if (err == nil) != (ref.Method == "states") {
			t.Errorf("%s: %v", ref.Flags, err)
		}
		for _, v := range ref.Values {
			if got := valueOf(m, v); err == nil && (v.Value > 0 || ref.Link.CanLose()) && !testkit.Close(got, v.Value, 1e-7) {
				t.Errorf("%s: %s at %d is %.10g, want %.10g", ref.Flags, v.Metric, v.Threshold, got, v.Value)
			}
		}
	}
}
