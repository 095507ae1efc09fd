package tally

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/random"
)

// The shortcuts for small sums, on either side of where they end.
func TestARowIsTheSameInAnyWidth(t *testing.T) {
	testkit.CheckSlow(t, 2000, func(t *rapid.T) {
		counts, got, want := rapid.Bool().Draw(t, "counts"), newCurve(link.Delay), moments{}
		sizeBits, weightBits := rapid.IntRange(1, 58).Draw(t, "size bits"), rapid.IntRange(1, 58).Draw(t, "weight bits")
		s := random.Key{}.Streams(rapid.Int64().Draw(t, "seed")).Main
		for range rapid.IntRange(1, 20).Draw(t, "chunks") {
			samples, x := 1+random.Below(&s, 1<<sizeBits), random.Below(&s, 1<<weightBits)
			if counts {
				x = random.Below(&s, samples+1)
			}
			got.record(ChunkCurve{Samples: samples, Tails: []uint64{x}}, counts)
			want.record(x, samples)
		}
		ratio, scatter := got.rows[0].ratio(got.samples, got.sampleSquares)
		wantRatio, wantScatter := want.big().ratio(got.samples.Big(), got.sampleSquares.Big())
		if got.rows[0] != want || ratio != wantRatio || scatter != wantScatter {
			t.Fatalf("%v gives %g and %g, but %v gives %g and %g", got.rows[0], ratio, scatter, want, wantRatio, wantScatter)
		}
	})
}
