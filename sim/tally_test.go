package sim

import (
	"bytes"
	"errors"
	"testing"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
)

// withMetric returns some chunks of a run, in each of which another metric was
// observed 10 times: 3 times at 2 steps, and otherwise at 1.
func withMetric(t *testing.T, metric link.Metric, first, end int64) *Tally {
	tally, err := simulator(t, Config{Link: testkit.Paper(link.Sync)}).RunChunks(t.Context(), first, end, 1)
	if err != nil {
		t.Fatal(err)
	}
	for range end - first {
		tally.curveFor(metric).record(chunkCurve{samples: 10, tails: []uint64{10, 10, 3}, sum: uint128{lo: 13}})
	}
	return tally
}

func TestEachMetricHasItsOwnDenominator(t *testing.T) {
	forward, backward := withMetric(t, "a", 0, 4), withMetric(t, "b", 4, 6)
	if err := errors.Join(forward.Add(withMetric(t, "b", 4, 6)), backward.Add(withMetric(t, "a", 0, 4))); err != nil {
		t.Fatal(err)
	}
	data, decoded := encode(t, forward), new(Tally)
	if !bytes.Equal(data, encode(t, backward)) || data[0] != separateFormat {
		t.Errorf("the bytes depend on the order of adding, or have format %d", data[0])
	}
	if err := decoded.UnmarshalBinary(data); err != nil {
		t.Fatal(err)
	}
	tail, _ := decoded.Tail("a", 200)
	mean, _ := decoded.Mean("b")
	if got := decoded.Basis("a"); got != (Basis{Samples: 40, Chunks: 4, DegreesOfFreedom: 3}) || tail.Value != 0.3 || tail.Count != 12 || mean.Value != 130 {
		t.Errorf("basis %+v, tail %+v, mean %+v", got, tail, mean)
	}

	plain, _ := simulator(t, Config{Link: testkit.Paper(link.Sync)}).RunChunks(t.Context(), 0, 6, 1)
	got, _ := decoded.Tail(link.PeakAge, 500)
	if want, _ := plain.Tail(link.PeakAge, 500); got != want || encode(t, plain)[0] != sharedFormat {
		t.Errorf("beside other metrics the peak age is %+v, and alone %+v", got, want)
	}
	if _, ok := plain.Tail("a", 200); ok || plain.Basis("a") != (Basis{}) {
		t.Error("a metric that was not counted has a tail")
	}
	for cut := range data {
		if new(Tally).UnmarshalBinary(data[:cut]) == nil {
			t.Fatalf("the first %d bytes are read", cut)
		}
	}
}

func TestTalliesOfOtherRunsAreNotAdded(t *testing.T) {
	base := Config{Link: testkit.Paper(link.Async), Engine: Rare}
	for name, change := range map[string]func(*Config){
		"seed": func(c *Config) { c.Seed++ }, "engine": func(c *Config) { c.Engine = Event },
		"depth": func(c *Config) { c.Depth = 1e-20 }, "thresholds": func(c *Config) { c.Thresholds = []int64{5001} },
	} {
		other := base
		change(&other)
		if run(t, base, 1).Add(run(t, other, 1)) == nil {
			t.Errorf("a tally with another %s is added", name)
		}
	}
}

// An engine that names a field among its abilities must also heed it.
func TestEveryModelledFieldMovesTheResults(t *testing.T) {
	base := testkit.AtLoad(link.Sync, 0.3, 4, 0.3)
	for engine, can := range abilities {
		tail := func(l link.Link) Estimate {
			e, _ := run(t, Config{Link: l, Engine: engine}, map[Engine]int64{Event: 1e6, Tick: 2e5, Rare: 5e6}[engine]).Tail(link.Delay, 7)
			return e
		}
		before := tail(base)
		changed := map[string]link.Link{}
		for name, change := range map[string]func(*link.Link){
			"mode": func(l *link.Link) { l.Mode = link.Async }, "arrival_prob": func(l *link.Link) { l.ArrivalProb *= 2 },
			"blocklength": func(l *link.Link) { l.Blocklength++ }, "error_prob": func(l *link.Link) { l.ErrorProb /= 2 },
		} {
			l := base
			change(&l)
			changed[name] = l
		}
		for _, field := range can.fields {
			l, known := changed[field]
			if !known {
				t.Fatalf("this test does not change %s", field)
			}
			if after := tail(l); (after.Value-before.Value)*(after.Value-before.Value) < 25*(after.Variance+before.Variance) {
				t.Errorf("%s: %s leaves the tail at %g, from %g", engine, field, after.Value, before.Value)
			}
		}
	}
}
