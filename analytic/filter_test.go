package analytic

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/shortq/shortq/internal/testkit"
)

// With feedback, a block that was worked out too early would read coefficients that are not final.
func TestBlocksGiveThePlainFiltersCoefficients(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	draw := func(length int) series {
		x := make(series, length)
		for k := range x {
			x[k] = random.Float64()
		}
		return x
	}
	for _, first := range []int{0, 1, shortestBlock, 100, longestBlock + 1} {
		for _, stride := range []int{1, shortestBlock, 333, longestBlock + 7} {
			f := lattice{draw(5), first, stride}
			if first == 0 {
				f.weights[0] = 0
			}
			floats.Scale(1/floats.Sum(f.weights), f.weights)
			x := draw(5 * longestBlock)
			got, want := append(series{}, x...).withFeedback(f.filter()), x.withFeedback(f.plainFilter())
			for k := range want {
				if !testkit.Close(got[k], want[k], 1e-12) {
					t.Fatalf("first power %d, stride %d: coefficient %d is %g, want %g", first, stride, k, got[k], want[k])
				}
			}
		}
	}
}
