package splitting

import (
	"errors"
	"testing"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/importance"
	"github.com/shortq/shortq/sim/internal/tally"
)

func weighing(weight float64) *particle {
	return &particle{Transition: importance.Transition{Weight: weight}}
}

// scored returns a tally of 40 chunks. Each has ten hits of every light sample, and the first has the
// heavy ones too. A sample is a delay with its weight.
func scored(light, heavy map[int64]float64) *tally.Tally {
	sum, s := tally.New(tally.Layout{Step: 1, Floor: 1e-14}), newScores(nil, 1e-14, false)
	for chunks := range 40 {
		for delay, weight := range light {
			for range 10 {
				s.deliver(weighing(weight), delay, delay+5)
			}
		}
		for delay, weight := range heavy {
			if chunks == 0 {
				s.deliver(weighing(weight), delay, delay+5)
			}
		}
		sum.Record(tally.Chunk{Curves: s.drain(1000)})
	}
	return sum
}

func TestIncrementsSayWhereWeightsCannotBeTrusted(t *testing.T) {
	light := map[int64]float64{10: 1, 20: 1e-9, 30: 1e-12, 40: 1e-16}
	increments := func(sum *tally.Tally, metric link.Metric, threshold int64) float64 {
		e, _ := sum.Tail(metric, threshold)
		return e.Value / e.Increment
	}
	sound, tainted := scored(light, nil), scored(light, map[int64]float64{15: 1e-3})
	for _, metric := range link.Metrics() {
		if got := increments(sound, metric, 27); got < 100 {
			t.Errorf("%s: 400 equal hits make %g increments", metric, got)
		}
		// The one heavy particle stopped short, and the next might not.
		if got := increments(tainted, metric, 27); got > 1 {
			t.Errorf("%s: a tail beyond a lone heavy hit has %g increments", metric, got)
		}
		if got := increments(sound, metric, 37); got > 1 {
			t.Errorf("%s: a tail far below the floor has %g increments", metric, got)
		}
	}

	// Many light hits from one tree are one cluster.
	s := newScores(nil, 1e-14, false)
	for range 100_000 {
		s.deliver(weighing(1e-12), 30, 35)
	}
	s.deliver(weighing(10), 10, 15)
	sound.Record(tally.Chunk{Curves: s.drain(1000)})
	if got := increments(sound, link.Delay, 27); got > 2 {
		t.Errorf("one cluster makes %g increments", got)
	}
}

func TestNothingIsResolvedBeyondThePilotsFrontier(t *testing.T) {
	short := scored(map[int64]float64{10: 1, 20: 1e-9}, nil)
	short.Record(tally.Chunk{Frontier: 1e-6, Curves: newScores(nil, 1e-14, false).drain(1000)})
	var stored, sum tally.Tally
	if err := errors.Join(stored.UnmarshalBinary(testkit.Must(short.MarshalBinary())), sum.Add(&stored)); err != nil {
		t.Fatal(err)
	}
	if e, _ := sum.Tail(link.Delay, 20); e.Value == 0 || e.Value > e.Increment || sum.Basis(link.Delay).Floor != 1e-6 {
		t.Errorf("%+v, with a floor of %g", e, sum.Basis(link.Delay).Floor)
	}
}
