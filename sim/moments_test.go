package sim

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
)

func TestARoundedSumIsTheNearestFloat(t *testing.T) {
	for shift := range 64 {
		// Ties to either side, and numbers that only their last bit keeps from being ties.
		for _, lead := range []uint64{1<<63 | 1<<10, 1<<63 | 3<<10, 1<<64 - 1, 12345} {
			for _, last := range []uint64{0, 1} {
				u := product(lead, 1<<shift)
				u.lo |= last
				if want, _ := u.big().Float64(); u.nearest() != want {
					t.Fatalf("%v is rounded to %x, not %x", u.big(), u.nearest(), want)
				}
			}
		}
	}
}

// The shortcuts for small sums, on either side of where they end.
func TestARowIsTheSameInAnyWidth(t *testing.T) {
	testkit.CheckSlow(t, 2000, func(t *rapid.T) {
		counts, got, want := rapid.Bool().Draw(t, "counts"), newCurve(link.Delay), moments{}
		sizeBits, weightBits := rapid.IntRange(1, 58).Draw(t, "size bits"), rapid.IntRange(1, 58).Draw(t, "weight bits")
		s := testStream(rapid.Int64().Draw(t, "seed"))
		for range rapid.IntRange(1, 20).Draw(t, "chunks") {
			samples, x := 1+s.below(1<<sizeBits), s.below(1<<weightBits)
			if counts {
				x = s.below(samples + 1)
			}
			got.record(chunkCurve{samples: samples, tails: []uint64{x}}, counts)
			want.record(x, samples)
		}
		ratio, scatter := got.rows[0].ratio(got.samples, got.sampleSquares)
		wantRatio, wantScatter := want.big().ratio(got.samples.big(), got.sampleSquares.big())
		if got.rows[0] != want || ratio != wantRatio || scatter != wantScatter {
			t.Fatalf("%v gives %g and %g, but %v gives %g and %g", got.rows[0], ratio, scatter, want, wantRatio, wantScatter)
		}
	})
}
