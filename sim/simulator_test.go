package sim

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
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

// If this fails, stored results can no longer be extended: raise StreamVersion.
func TestStreamsAreFrozen(t *testing.T) {
	var got []string
	for _, engine := range engines {
		for _, mode := range testkit.Modes {
			tally := run(t, Config{Link: testkit.Paper(mode), Engine: engine, Seed: 1}, 10_000)
			mean, _ := tally.Mean(link.PeakAge)
			got = append(got, fmt.Sprintf("%d %.4f", tally.Packets(), mean.Value))
		}
	}
	want := []string{"10310 1190.2148", "10290 1144.1187", "10290 1205.4510", "10289 1158.0041", "16202 1219.7471", "14999 1151.1702"}
	if StreamVersion != 1 || !slices.Equal(got, want) {
		t.Errorf("stream version %d gives %#v", StreamVersion, got)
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

// Chunks of 256 packets at load 0.9 would show any start-up bias. The mean gap
// and the share of busy cycles follow from the inputs alone.
func TestSmallChunksAreUnbiased(t *testing.T) {
	l := testkit.AtLoad(link.Async, 0.9, 2, 0.5)
	for _, engine := range []Engine{Event, Tick} {
		s := simulator(t, Config{Link: l, Engine: engine})
		s.schedule.limit = smallestChunk
		tally, err := s.Run(t.Context(), 4e6)
		if err != nil {
			t.Fatal(err)
		}
		delay, _ := tally.Mean(link.Delay)
		peak, _ := tally.Mean(link.PeakAge)
		if !testkit.Close(peak.Value-delay.Value, 1/l.ArrivalProb, 0.002) {
			t.Errorf("%s: peak age less delay is %g, want %g", engine, peak.Value-delay.Value, 1/l.ArrivalProb)
		}
		if got, want := float64(tally.BusyCycles())/float64(tally.Samples()), (1-l.Load())/(1-l.ArrivalProb); !testkit.Close(got, want, 0.025) {
			t.Errorf("%s: %g of the packets open a busy cycle, want %g", engine, got, want)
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

func TestBudgetsRoundUpALittle(t *testing.T) {
	s := simulator(t, Config{Link: testkit.Paper(link.Sync)})
	for packets := int64(20_000); packets <= 1e15; packets = packets*3/2 + 1 {
		chunks := s.ChunksFor(packets)
		if got := s.PacketsIn(chunks); got < packets || s.PacketsIn(chunks-1) >= packets || got > packets+packets/32 {
			t.Errorf("%d packets become %d in %d chunks", packets, got, chunks)
		}
	}
	for _, engine := range engines {
		if got := run(t, Config{Link: testkit.Paper(link.Sync), Engine: engine}, 5000).Packets(); got < 5000 {
			t.Errorf("%s: %d packets for a budget of 5000", engine, got)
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

func TestBadConfigs(t *testing.T) {
	good := testkit.Paper(link.Sync)
	for _, c := range []Config{
		{}, {Link: good, Engine: "fast"}, {Link: good, Engine: Rare, Depth: 1e-101}, {Link: good, Engine: Rare, Depth: math.NaN()},
		{Link: link.Link{Mode: link.Sync, ArrivalProb: 0.007, Blocklength: 100, ErrorProb: 0.3}},
		{Link: link.Link{Mode: link.Sync, ArrivalProb: math.NaN(), Blocklength: 100}},
	} {
		if _, err := New(c); err == nil {
			t.Errorf("%+v is accepted", c)
		}
	}
}

func FuzzUnmarshalTally(f *testing.F) {
	f.Add(encode(f, new(Tally)))
	for _, engine := range engines {
		f.Add(encode(f, run(f, Config{Link: testkit.AtLoad(link.Sync, 0.5, 2, 0.1), Engine: engine, Thresholds: []int64{9999}}, 10)))
	}
	f.Add(encode(f, scored(map[int64]float64{2: 1, 4: 1e-9}, nil)))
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
