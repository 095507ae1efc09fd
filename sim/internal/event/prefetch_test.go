package event

import (
	"testing"

	"github.com/shortq/shortq/sim/internal/random"
	"github.com/shortq/shortq/sim/internal/simtest"
	"github.com/shortq/shortq/sim/internal/vector"
)

func TestAPrefetcherKeepsToItsStream(t *testing.T) {
	for _, k := range append(vector.Available(), nil) {
		for _, rate := range []float64{0, 0.5, 1e-3, 1e-7, 1e-9, 1e-12} {
			p, main := prefetcher{kernels: k}, simtest.Stream(3)
			if rate > 0 {
				p.gapSampler = random.NewGapSampler(rate)
			}
			p.reset(*main)
			spare, plainSpare := simtest.Stream(4), simtest.Stream(4)
			for i := range 20_000 {
				var got, want uint64
				if rate > 0 && i%3 > 0 {
					got, want = uint64(p.gap(spare)), p.gapSampler.Draw(main.Uint64(), plainSpare)
				} else {
					got, want = p.Uint64(), main.Uint64()
				}
				if got != want {
					t.Fatalf("rate %g, draw %d: %d, but the stream gives %d", rate, i, got, want)
				}
			}
		}
	}
}

func TestAHintIsRightOrAbsent(t *testing.T) {
	for _, probs := range [][]float64{{0.28}, {0.7, 0.5, 0.01, 0.8}, {0}, {0.6, 0.95}} {
		thresholds, s := newAttemptThresholds(new(sampler), probs...), simtest.Stream(5)
		var words [mostFastAttempts]uint64
		for range 10_000 {
			for i := range words {
				if words[i] = s.Uint64(); random.Below(s, 8) == 0 {
					words[i] = thresholds.values[i] + random.Below(s, 3) - 1
				}
			}
			if got, want := uint64(thresholds.hint(words[0], words[1], words[2])), thresholds.attempts(words[:]); got != want && (got != 0 || want <= 3) {
				t.Fatalf("%v: a hint of %d for %d attempts", probs, got, want)
			}
		}
	}
}
