package simtest

import (
	"context"
	"testing"
	"time"

	"github.com/shortq/shortq/sim/internal/plan"
	"github.com/shortq/shortq/sim/internal/random"
	"github.com/shortq/shortq/sim/internal/tally"
)

// Streams returns the streams of a seed.
func Streams(seed int64) random.Streams { return random.Key{}.Streams(seed) }

// Stream returns the main stream of a seed.
func Stream(seed int64) *random.Stream { return new(Streams(seed).Main) }

// A Worker is a worker of any engine.
type Worker interface {
	Simulate(ctx context.Context, packets uint64, streams random.Streams) (tally.Chunk, error)
}

// Chunk returns a worker's chunk for a seed. It is valid until the worker's next chunk.
func Chunk(t testing.TB, w Worker, packets uint64, seed int64) tally.Chunk {
	t.Helper()
	c, err := w.Simulate(t.Context(), packets, Streams(seed))
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// Run returns the tally of a worker's chunks for some packets.
func Run(t testing.TB, w Worker, l tally.Layout, s plan.Schedule, packets int64) *tally.Tally {
	t.Helper()
	sum := tally.New(l)
	for index := range s.ChunksFor(packets) {
		c, err := w.Simulate(t.Context(), uint64(s.Size(index)), random.Key(l.Key).Streams(index))
		if err != nil {
			t.Fatal(err)
		}
		sum.Record(c)
	}
	return sum
}

// Time returns how long a function takes.
func Time(f func()) time.Duration {
	start := time.Now()
	f()
	return time.Since(start)
}
