package sim

import (
	"bytes"
	"errors"
	"testing"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/tally"
)

func chunksOf(t *testing.T, c Config, first, end int64) *Tally {
	return testkit.Must(simulator(t, c).RunChunks(t.Context(), first, end, 1))
}

func TestTheAgeCanBeCountedLater(t *testing.T) {
	for _, l := range []link.Link{testkit.Paper(link.Sync), testkit.Flags("--mode async --period 7 --blocklength 10 --error-prob 0.3 --buffer 2")} {
		without, with := Config{Link: l}, Config{Link: l, Metrics: []link.Metric{link.Age}}
		tally := chunksOf(t, without, 0, 6)
		if (encode(t, tally)[0] == 1) != l.IsBasic() {
			t.Errorf("%v has format %d", l, encode(t, tally)[0])
		}
		for _, part := range [][2]int64{{0, 4}, {4, 6}} {
			if _, ok := tally.Mean(link.Age); ok || tally.Lacks(link.Age) != 6-part[0] {
				t.Errorf("%d chunks lack the age, and it has a mean: %v", tally.Lacks(link.Age), ok)
			}
			if err := errors.Join(tally.Recount(link.Age, chunksOf(t, with, part[0], part[1])), tally.UnmarshalBinary(encode(t, tally))); err != nil {
				t.Fatal(err)
			}
		}
		data := encode(t, tally)
		if !bytes.Equal(data, encode(t, chunksOf(t, with, 0, 6))) {
			t.Error("recounting gives other bytes than counting")
		}
		if tally.Recount(link.Age, chunksOf(t, with, 0, 1)) == nil {
			t.Error("a chunk is counted twice")
		}
		if err := tally.Add(chunksOf(t, without, 6, 8)); err != nil || !bytes.Equal(encode(t, tally), encode(t, chunksOf(t, without, 0, 8))) {
			t.Errorf("an age with gaps is kept: %v", err)
		}
		for cut := range data {
			if new(Tally).UnmarshalBinary(data[:cut]) == nil {
				t.Fatalf("the first %d bytes are read", cut)
			}
		}
	}
}

func TestStepsAreCountedPastAnInt64(t *testing.T) {
	l := link.Link{Mode: link.Async, ArrivalProb: 1e-9, Blocklength: 100}
	tally := run(t, Config{Link: l, Metrics: []link.Metric{link.Age}}, 1e5)
	before, _ := tally.Tail(link.Age, 1<<30)
	var err error
	for doublings := 0; err == nil; doublings++ {
		if after, _ := tally.Tail(link.Age, 1<<30); !testkit.Close(after.Value, before.Value, 1e-12) || after.Variance < 0 || after.Count < before.Count {
			t.Fatalf("after %d doublings: %+v, from %+v", doublings, after, before)
		}
		var twin Tally
		err = errors.Join(twin.Add(tally), tally.Add(&twin))
	}
	if steps := tally.Basis(link.Age).Samples; steps < 1e24 {
		t.Errorf("it ends at %g steps: %v", steps, err)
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

func TestTallyStaysSmallInTheLightestTraffic(t *testing.T) {
	tally := run(t, Config{Link: link.Link{Mode: link.Async, ArrivalProb: 1e-9, Blocklength: 100, ErrorProb: 0.28}}, 1e6)
	thresholds := tally.Thresholds(link.PeakAge)
	if last := thresholds[len(thresholds)-1]; last < 1e10 || len(thresholds) > 10_000 {
		t.Errorf("%d rows reach %d CUs", len(thresholds), last)
	}
}

func TestTheAgeOfTiltedPathsCanBeCountedLater(t *testing.T) {
	config := Config{Link: testkit.AtLoad(link.Async, 0.8, 10, 0.3), Engine: Rare}
	without := run(t, config, 1e5)
	config.Metrics = link.Metrics()
	with := run(t, config, 1e5)
	var stored Tally
	if err := errors.Join(without.Recount(link.Age, with), stored.UnmarshalBinary(encode(t, with))); err != nil || !bytes.Equal(encode(t, without), encode(t, &stored)) {
		t.Errorf("the tallies differ: %v", err)
	}
}

func FuzzUnmarshalTally(f *testing.F) {
	f.Add(encode(f, new(Tally)))
	for _, engine := range engines {
		f.Add(encode(f, run(f, Config{Link: testkit.AtLoad(link.Sync, 0.5, 2, 0.1), Engine: engine, Thresholds: []int64{9999}}, 10)))
	}
	weights := &tally.Weights{Scale: tally.ScaleOf(1e-14), Tails: []float64{1, 1, 1e-9, 0}, Sum: 1, Heaviest: tally.Heaviest{{Steps: 2, Weight: 1e-9}}}
	split := Tally{*tally.New(tally.Layout{Step: 1, Floor: 1e-14})}
	split.sums.Record(tally.Chunk{Curves: []tally.ChunkCurve{{Metric: link.Delay, Samples: 1, Weights: weights}, {Metric: link.PeakAge, Samples: 1, Weights: weights}}})
	f.Add(encode(f, &split))
	f.Fuzz(func(t *testing.T, data []byte) {
		var tally Tally
		if tally.UnmarshalBinary(data) != nil {
			return
		}
		for _, metric := range testkit.Metrics {
			tally.Mean(metric)
			for _, threshold := range tally.Thresholds(metric) {
				tally.Tail(metric, threshold)
			}
		}
		if err := new(Tally).UnmarshalBinary(encode(t, &tally)); err != nil {
			t.Errorf("the tally does not survive being written again: %v", err)
		}
	})
}
