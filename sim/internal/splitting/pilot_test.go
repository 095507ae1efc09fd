package splitting

import (
	"context"
	"errors"
	"reflect"
	"testing"
	"time"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/sim/internal/random"
	"github.com/shortq/shortq/sim/internal/simtest"
)

func TestACancelledPilotRunLeavesNoTrace(t *testing.T) {
	l := testkit.Flags("--period 25 --blocklength 10 --error-prob 0.2")
	w := New(l, 1e-12, random.Key{}).NewWorker(nil)
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Millisecond)
	defer cancel()
	if _, err := w.Simulate(ctx, 1e15, simtest.Streams(1)); !errors.Is(err, context.DeadlineExceeded) || w.engine.pilot != nil {
		t.Fatalf("error %v", err)
	}
	if !reflect.DeepEqual(simtest.Chunk(t, w, 100, 1), simtest.Chunk(t, New(l, 1e-12, random.Key{}).NewWorker(nil), 100, 1)) {
		t.Error("the next run differs")
	}
}

func TestAPilotRunGoesOnUntilItReachesTheFloor(t *testing.T) {
	testkit.Long(t)
	// This link takes more than the fewest iterations.
	e := New(testkit.Flags("--arrival-prob 0.35 --blocklength 10 --error-prob 0.3 --buffer 12"), 1e-12, random.Key{})
	if frontier := testkit.Must(e.runPilot(t.Context())).frontier; frontier > e.floor {
		t.Errorf("the pilot run ends at %g", frontier)
	}
}

func TestNoRareStateIsAnEntranceState(t *testing.T) {
	e := New(testkit.Flags("--period 6 --blocklength 5 --error-prob 1e-6 --buffer 1 --max-attempts 1 --mode sync"), 1e-12, random.Key{})
	m := &process{rules: &testkit.Must(e.runPilot(t.Context())).rules, admitted: []int64{0, 0}}
	isEntrance := func(arrival, lastDelivered int64, faults faultMemory) bool {
		p := particle{
			decision: switchesAtStart, step: arrival + 1, channelAt: arrival, lastDelivered: lastDelivered,
			head: 2, tail: 2, holds: true, held: held{arrival: arrival}, faults: faults,
		}
		m.apply(&p, false)
		return p.decision == ended
	}
	// Units form in all frames but 1, 7, 13, …, so a gap of two is typical only before 2, 8, 14, ….
	if !isEntrance(8, 6, faultMemory{}) || !isEntrance(9, 8, faultMemory{}) || isEntrance(10, 8, faultMemory{}) {
		t.Error("the entrance states are not the states that recur")
	}
	var faults faultMemory
	if m.rare.noteFailure(&faults, false, 1e-6); isEntrance(9, 8, faults) {
		t.Error("a start after a rare fault is an entrance state")
	}
}
