package random

import (
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/shortq/shortq/internal/testkit"
)

func TestBinomialHasItsMoments(t *testing.T) {
	s := testStream(1)
	for _, c := range []struct{ trials, prob float64 }{{5, 0.3}, {100, 0.9}, {1e12, 1e-10}, {1e12, 0.4}, {40, 1}} {
		draws := make([]float64, 20_000)
		for i := range draws {
			draws[i] = float64(Binomial(&s, int64(c.trials), c.prob))
		}
		mean, variance := stat.MeanVariance(draws, nil)
		want := c.trials * c.prob * (1 - c.prob)
		if !testkit.Within(mean, want/20_000, c.trials*c.prob, 4) || !testkit.Close(variance, want, 0.04) {
			t.Errorf("%+v: mean %g, variance %g", c, mean, variance)
		}
	}
}

func TestEachChunkAndPurposeHasAStreamOfItsOwn(t *testing.T) {
	first, second := Key{}.Streams(0), Key{}.Streams(1)
	seen := map[uint64]bool{}
	for i, s := range []Stream{first.Main, first.Spare, second.Main, second.Spare, Key{}.PilotStream(), Key{1}.Streams(0).Main, first.Main.Fork()} {
		if seen[s.Uint64()] = true; len(seen) != i+1 {
			t.Fatalf("stream %d repeats an earlier one", i)
		}
	}
	if first != (Key{}).Streams(0) {
		t.Error("a fork has moved its stream")
	}
}
