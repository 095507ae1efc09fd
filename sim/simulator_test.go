package sim

import (
	"bytes"
	"context"
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
)

var engines = []Engine{Event, Tick, Rare}

func simulator(t testing.TB, c Config) *Simulator {
	t.Helper()
	s, err := New(c)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func run(t testing.TB, c Config, packets int64) *Tally {
	t.Helper()
	tally, err := simulator(t, c).Run(t.Context(), packets)
	if err != nil {
		t.Fatal(err)
	}
	return tally
}

func encode(t testing.TB, tally *Tally) []byte {
	data, err := tally.MarshalBinary()
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestAnyPartitionGivesTheSameBytes(t *testing.T) {
	for _, engine := range engines {
		s := simulator(t, Config{Link: testkit.AtLoad(link.Async, 0.3, 50, 0.3), Engine: engine, Thresholds: []int64{4099}})
		var whole, sum Tally
		for i, part := range [][3]int64{{0, 70, 1}, {12, 70, 3}, {10, 70, 3}, {0, 10, 1}, {11, 70, 3}} {
			tally, err := s.RunChunks(t.Context(), part[0], part[1], part[2])
			var stored Tally
			if err = errors.Join(err, stored.UnmarshalBinary(encode(t, tally))); i == 0 {
				whole = *tally
			} else {
				err = errors.Join(err, sum.Add(&stored))
			}
			if err != nil {
				t.Fatal(err)
			}
		}
		if !bytes.Equal(encode(t, &whole), encode(t, &sum)) {
			t.Errorf("%s: the parts do not add up to the whole", engine)
		}
		if sum.Add(run(t, Config{Link: testkit.Paper(link.Async)}, 1)) == nil {
			t.Errorf("%s: another link's tally was added", engine)
		}
	}
}

func TestThresholdsAreCountedExactly(t *testing.T) {
	l := testkit.AtLoad(link.Async, 1e-3, 100, 0.28)
	plain := run(t, Config{Link: l}, 1e6)
	with := run(t, Config{Link: l, Thresholds: []int64{100_001, 100_002, 1e12 + 1}}, 1e6)
	if _, ok := plain.Tail(link.PeakAge, 100_001); ok {
		t.Error("a count inside a bin was made up")
	}
	if e, ok := plain.Tail(link.PeakAge, 1e12+1); !ok || e.Count != 0 {
		t.Errorf("past the largest sample: %+v, %v", e, ok)
	}
	thresholds := with.Thresholds(link.PeakAge)
	if !slices.Contains(thresholds, 100_001) || !slices.Contains(thresholds, 100_002) {
		t.Error("the requested thresholds have no rows")
	}
	for i, threshold := range thresholds {
		e, ok := with.Tail(link.PeakAge, threshold)
		if same, known := plain.Tail(link.PeakAge, threshold); !ok || known && same != e {
			t.Fatalf("at %d: %+v with extra thresholds, %+v without", threshold, e, same)
		}
		if i < 4096 && threshold != int64(i+1) || i >= 4096 && float64(threshold) > 1.005*float64(thresholds[i-1]) || (e.Count == 0) != (i == len(thresholds)-1) {
			t.Fatalf("row %d is at %d, with %d samples", i, threshold, e.Count)
		}
	}
}

func TestEndlessChunksCanBeCancelled(t *testing.T) {
	for _, engine := range engines {
		ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
		_, err := simulator(t, Config{Link: testkit.AtLoad(link.Sync, 1-1e-12, 100, 0.5), Engine: engine}).Run(ctx, 1e15)
		if cancel(); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("%s: error %v", engine, err)
		}
	}
}

func TestAnEndlessServiceCanBeCancelled(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	l := testkit.Flags("--arrival-prob 0.5 --blocklength 1 --buffer 0 --error-prob 0.99999999999 --bad-error-prob 1 --good-time 2 --bad-time 2")
	if _, err := simulator(t, Config{Link: l}).Run(ctx, 1); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("error %v", err)
	}
}

func TestEveryEngineMeetsItsBudget(t *testing.T) {
	for _, engine := range engines {
		if got := run(t, Config{Link: testkit.Paper(link.Sync), Engine: engine}, 5000).Packets(); got < 5000 {
			t.Errorf("%s: %d packets for a budget of 5000", engine, got)
		}
	}
}
