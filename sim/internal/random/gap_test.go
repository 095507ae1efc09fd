package random

import (
	"math"
	"testing"

	"github.com/shortq/shortq/internal/testkit"
)

func testStream(seed int64) Stream { return Key{}.Streams(seed).Main }

var gapRates = []float64{1e-9, 1e-6, 1e-3, 0.002, 0.1, 0.7, 20}

func TestGapTableHoldsTheGeometricDistribution(t *testing.T) {
	for _, rate := range gapRates {
		g := NewGapSampler(rate)
		var units [TableSize]uint64
		for column, entry := range g.table {
			threshold := uint64(entry>>FractionLow)<<tieBits | g.ties[column]
			units[column] += threshold
			units[uint16(entry)] += 1<<columnBits - threshold
		}
		escape, width := math.Ldexp(float64(units[Escape]), -63), float64(g.width)
		if want := math.Exp(-rate * width * float64(g.blocks)); escape == 0 || !testkit.Close(escape*g.tailShare, want, 1e-12) {
			t.Errorf("rate %g: the tail has mass %g, want %g", rate, escape*g.tailShare, want)
		}

		// The shapes that drawEscape gives a wedge's position and block.
		wedge := func(position float64) float64 { return math.Exp(-rate*position) - flatShare*math.Exp(-rate*(width-1)) }
		wedgeSum := 0.0
		for position := range g.width {
			wedgeSum += wedge(float64(position))
		}
		for block := range g.blocks {
			start := float64(block) * width
			blockShare := math.Exp(-rate*start) * math.Expm1(-rate*width) / math.Expm1(-rate*width*float64(g.blocks))
			for _, position := range []float64{0, math.Floor(width / 3), width - 1} {
				got := math.Ldexp(float64(units[block]), -63)/width + escape*(1-g.tailShare)*blockShare*wedge(position)/wedgeSum
				if want := -math.Expm1(-rate) * math.Exp(-rate*(start+position)); !testkit.Close(got, want, 1e-9) {
					t.Fatalf("rate %g: P(gap = %g) = %.15g, want %.15g", rate, start+position+1, got, want)
				}
			}
		}
	}
}

// geometricCells returns the probabilities of cells of some values each.
func geometricCells(rate float64, width uint64, cells int) []float64 {
	probs := make([]float64, cells)
	for i := range probs {
		probs[i] = math.Exp(-rate*float64(width)*float64(i)) * -math.Expm1(-rate*float64(width))
	}
	return probs
}

func TestGapsBySampling(t *testing.T) {
	for _, rate := range gapRates {
		g, main, spare := NewGapSampler(rate), testStream(1), testStream(2)
		width := uint64(math.Ceil(0.01 / rate))
		testkit.CheckFit(t, "table", 4e6, func() uint64 { return (g.Draw(main.Uint64(), &spare) - 1) / width }, geometricCells(rate, width, 1500))
		testkit.CheckFit(t, "logarithm", 3e5, func() uint64 { return Geometric(&spare, rate) / width }, geometricCells(rate, width, 1500))

		// The wedges are too thin to show above, so they are sampled alone.
		parts := min(g.width, 8)
		probs, sum := make([]float64, parts), 0.0
		for position := range g.width {
			excess := math.Exp(rate*float64(g.width-1-position)) - flatShare
			probs[position/(g.width/parts)] += excess
			sum += excess
		}
		for i := range probs {
			probs[i] *= (1 - g.tailShare) / sum
		}
		testkit.CheckFit(t, "wedge", 2e5, func() uint64 {
			if gap := g.drawEscape(&spare) - 1; gap < g.blocks*g.width {
				return gap % g.width / (g.width / parts)
			}
			return parts
		}, probs)
	}
}

func TestTiesFollowTheLowBitsOfTheThreshold(t *testing.T) {
	g, spare := NewGapSampler(0.1), testStream(1)
	const column = 100
	word := uint64(g.table[column]&^0xffff | column)
	testkit.CheckFit(t, "tie", 1e5, func() uint64 { return g.Draw(word, &spare) - column - 1 }, []float64{math.Ldexp(float64(g.ties[column]), -tieBits)})
}
