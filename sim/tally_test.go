package sim

import (
	"bytes"
	"errors"
	"testing"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
)

func chunksOf(t *testing.T, c Config, first, end int64) *Tally {
	return testkit.Must(simulator(t, c).RunChunks(t.Context(), first, end, 1))
}

func TestTheAgeCanBeCountedLater(t *testing.T) {
	for _, l := range []link.Link{testkit.Paper(link.Sync), testkit.Flags("--mode async --period 7 --blocklength 10 --error-prob 0.3 --buffer 2")} {
		without, with := Config{Link: l}, Config{Link: l, Metrics: []link.Metric{link.Age}}
		tally := chunksOf(t, without, 0, 6)
		if (encode(t, tally)[0] == sharedFormat) != isPlain(l) {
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

// An engine that names a field among its abilities must also heed it.
func TestEveryModelledFieldMovesTheResults(t *testing.T) {
	const plain = "--mode sync --arrival-prob 0.05 --blocklength 4 --error-prob 0.3 "
	const bursty = "--bad-error-prob 0.8 --good-time 40 --bad-time 10 "
	changes := map[string][2]string{
		"mode": {"--arrival-prob 0.12 ", "--mode slotted"}, "arrival_prob": {"", "--arrival-prob 0.1"}, "blocklength": {"", "--blocklength 5"},
		"error_prob": {"", "--error-prob 0.15"}, "period": {"", "--arrival-prob 0 --period 20"}, "policy": {"", "--policy preempt"},
		"buffer": {"", "--buffer 0"}, "deadline": {"", "--deadline 8"}, "max_attempts": {"", "--max-attempts 1"},
		"feedback_delay": {"", "--feedback-delay 1"}, "false_ack": {"", "--false-ack 0.5"}, "false_nack": {"", "--false-nack 0.5"},
		"retry_error_probs": {"", "--retry-error-probs 0.7"}, "bad_error_prob": {bursty, "--bad-error-prob 0.1"},
		"good_time": {bursty, "--good-time 8"}, "bad_time": {bursty, "--bad-time 60"},
	}
	for engine, can := range abilities {
		tail := func(flags string) Estimate {
			packets := map[Engine]int64{Event: 3e4, Tick: 3e4, Rare: 2e6}[engine]
			l := testkit.Flags(plain + flags)
			s := simulator(t, Config{Link: l, Engine: engine})
			if s.layout.isSplit() {
				s, packets = misguided(t, l, never), 1e5
			}
			e, _ := testkit.Must(s.Run(t.Context(), packets)).Tail(link.Delay, 7)
			return e
		}
		for _, field := range can.fields {
			change, known := changes[field]
			if !known {
				t.Fatalf("this test does not change %s", field)
			}
			before, after := tail(change[0]), tail(change[0]+change[1])
			if (after.Value-before.Value)*(after.Value-before.Value) < 25*(after.Variance+before.Variance) {
				t.Errorf("%s: %s leaves the tail at %g, from %g", engine, field, after.Value, before.Value)
			}
		}
	}
}
