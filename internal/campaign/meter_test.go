package campaign

import (
	"math"
	"testing"
	"time"

	"github.com/shortq/shortq/internal/scenario/loader"
	"github.com/shortq/shortq/internal/store"
	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/sim"
)

func planOf(t *testing.T, keys map[string]string) *store.Plan {
	t.Helper()
	keys["mode"], keys["arrival_prob"], keys["blocklength"], keys["error_prob"] = "async", "0.01", "10", "0.2"
	return &store.Plan{Sweep: *testkit.Must(loader.Load(t.Context(), "", keys, loader.ForRun))}
}

func TestEachPointHasItsOwnCost(t *testing.T) {
	m, quick, slow := newMeter(planOf(t, map[string]string{}), 2, time.Time{}), &workLeft{packets: 1e6}, &workLeft{packets: 1e6}
	m.enrol(quick, effort{1e9, 1}, false)
	m.enrol(slow, effort{1e3, 1}, false)
	if got := m.read().SecondsLeft; !testkit.Close(got, 1000.001/2, 1e-9) {
		t.Errorf("%g seconds are left", got)
	}
}

func TestAPilotRunIsNoBasisForTheTimeLeft(t *testing.T) {
	m, left := newMeter(planOf(t, map[string]string{"engine": "rare"}), 1, time.Time{}), &workLeft{packets: 1e6 + 2e3}
	m.enrol(left, effort{1e3, 20}, false)
	m.count(left, time.Now().Add(-time.Minute), effort{1e3, 20})
	if got := m.read().SecondsLeft; got >= 0 {
		t.Errorf("after the pilot, %g seconds are left", got)
	}
	m.count(left, time.Now().Add(time.Second), effort{1e3, 0.01})
	if got := m.read().SecondsLeft; !testkit.Close(got, 10, 1e-9) {
		t.Errorf("after the next job, %g seconds are left", got)
	}
	m.revise(left, math.Inf(1))
	m.deadline = time.Now().Add(time.Hour)
	if p := m.read(); !p.AtMost || p.SecondsLeft > 3600 {
		t.Errorf("with only max_time to go by: %+v", p)
	}
}

func TestThePacketsLeftNeedABasis(t *testing.T) {
	for _, c := range []struct {
		keys  map[string]string
		known bool
	}{
		{map[string]string{"packets": "1e9"}, true},
		{map[string]string{"packets": "1e9", "engine": "rare"}, true},
		{map[string]string{"engine": "rare"}, false},
		{map[string]string{"engine": "rare", "precision": "0.001", "packets": "1e12"}, false},
		{map[string]string{"precision": "0.001", "thresholds": "20"}, true},
		{map[string]string{"precision": "0.001", "thresholds": "2000", "metric": "delay", "packets": "1e12"}, false}, // with no hits
	} {
		plan := planOf(t, c.keys)
		g := testkit.Must(newGoal(plan, plan.Points[0]))
		part := &store.Part{Tally: testkit.Must(testkit.Must(sim.New(g.config)).RunChunks(t.Context(), 0, 64, 1))}
		part.Next = 64
		if got := new(task).estimate(g, part); math.IsInf(got, 1) == c.known {
			t.Errorf("%v: %g packets are left", c.keys, got)
		}
	}
}
