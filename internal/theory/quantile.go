package theory

import (
	"context"
	"math"
	"math/big"
	"sort"
	"strconv"

	"github.com/shortq/shortq/link"
)

// TailAbove returns 1 − level. It takes the level for the decimal number that was typed, since the
// rounding error of a level such as 0.999999999999 is a large share of its tail.
func TailAbove(level float64) float64 {
	typed, _ := new(big.Rat).SetString(strconv.FormatFloat(level, 'g', -1, 64)) // it parses its own output
	tail, _ := typed.Sub(big.NewRat(1, 1), typed).Float64()
	return tail
}

// Quantile returns the least t in CUs with P(X ≤ t) ≥ level. It is +Inf if too many units are lost
// for any t, and NaN if a tail that it needs is not known.
func (e Exact) Quantile(ctx context.Context, level float64) float64 {
	const longest = 1 << 53 // CUs
	limit := Tolerant(TailAbove(level))
	switch {
	case e.Missing != nil:
		return math.NaN()
	case e.metric == link.LateOrLost && e.Loss() > limit:
		return math.Inf(1)
	}
	// beyond returns P(X > steps). A level leaves a tail far above those that are negligible.
	beyond := func(steps int64) float64 {
		if tail := e.Tail(ctx, (steps+1)*e.step); !e.Method().IsNegligible(tail) || ctx.Err() != nil {
			return tail
		}
		return 0
	}
	below, above := int64(0), int64(1)
	for ; beyond(above) > limit; below, above = above, 2*above {
		if above*e.step > longest {
			return math.NaN()
		}
	}
	// A tail that is not known counts as low enough here, which leads the search back to known ones.
	steps := below + 1 + int64(sort.Search(int(above-below-1), func(i int) bool { return !(beyond(below+1+int64(i)) > limit) }))
	if math.IsNaN(beyond(steps)) {
		return math.NaN()
	}
	return float64(steps * e.step)
}
