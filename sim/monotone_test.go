package sim_test

import (
	"testing"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
)

func TestATiltedTailNeverRises(t *testing.T) {
	for name, flags := range map[string]string{
		"weights above 1":   "--blocklength 48 --error-prob 0.25 --arrival-prob 0.0094",
		"rounded rows":      "--blocklength 69 --error-prob 0.015 --arrival-prob 0.0023",
		"rows rounded to 0": "--blocklength 2 --error-prob 1e-11 --arrival-prob 1e-9",
	} {
		t.Run(name, func(t *testing.T) {
			s := testkit.Must(sim.New(sim.Config{Link: testkit.Flags(flags), Engine: sim.Rare, Seed: 1, Depth: 1e-40, Metrics: link.Metrics()}))
			tally := testkit.Must(s.Run(t.Context(), 1e4))
			for _, metric := range link.Metrics() {
				before := 1.0
				for _, threshold := range tally.Thresholds(metric) {
					e, _ := tally.Tail(metric, threshold)
					if e.Value > before {
						t.Fatalf("%s rises from %g to %g at %d", metric, before, e.Value, threshold)
					}
					before = e.Value
				}
			}
			if e, _ := tally.Tail(link.Delay, 3*int64(testkit.Flags(flags).Blocklength)); e.Value == 0 {
				t.Error("the tail of three attempts is 0")
			}
		})
	}
}

func TestATiltedTailFollowsTheChunksThatAreAddedAfterItWasRead(t *testing.T) {
	s := testkit.Must(sim.New(sim.Config{Link: testkit.Paper(link.Async), Engine: sim.Rare}))
	tally, whole := testkit.Must(s.RunChunks(t.Context(), 0, 4, 1)), testkit.Must(s.RunChunks(t.Context(), 0, 8, 1))
	early, _ := tally.Tail(link.Delay, 500)
	if err := tally.Add(testkit.Must(s.RunChunks(t.Context(), 4, 8, 1))); err != nil {
		t.Fatal(err)
	}
	got, _ := tally.Tail(link.Delay, 500)
	if want, _ := whole.Tail(link.Delay, 500); got != want || got == early {
		t.Errorf("got %+v after %+v, want %+v", got, early, want)
	}
}
