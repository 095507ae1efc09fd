package sim

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/combin"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
)

var gapRates = []float64{1e-9, 1e-6, 1e-3, 0.002, 0.1, 0.7, 20}

var serviceLinks = []link.Link{
	testkit.Paper(link.Async), testkit.Paper(link.Sync),
	testkit.AtLoad(link.Sync, 0.98, 100_000, 0), testkit.AtLoad(link.Sync, 0.95, 3, 0.9), testkit.AtLoad(link.Sync, 1e-6, 100, 1e-20),
	testkit.AtLoad(link.Async, 0.5, 100_000, 0.999), testkit.AtLoad(link.Async, 0.5, 1, 0.99999),
}

func accurate(got, want float64) bool { return math.Abs(got-want) <= max(1e-9*want, 1e-18) }

func TestGapTableHoldsTheGeometricDistribution(t *testing.T) {
	for _, rate := range gapRates {
		g := newGapSampler(rate)
		var units [tableSize]uint64
		for column, entry := range g.table {
			cut := uint64(entry>>fractionLow)<<tieBits | g.ties[column]
			units[column] += cut
			units[uint16(entry)] += 1<<columnBits - cut
		}
		escape, width := math.Ldexp(float64(units[gapEscape]), -63), float64(g.width)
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

// attemptsProb is the probability that some packets need exactly some attempts.
func attemptsProb(packets, attempts uint64, errorProb float64) float64 {
	if packets == 0 && attempts == 0 {
		return 1
	}
	if packets == 0 || attempts < packets {
		return 0
	}
	ways := math.Round(combin.GeneralizedBinomial(float64(attempts-1), float64(packets-1)))
	return ways * math.Pow(1-errorProb, float64(packets)) * math.Pow(errorProb, float64(attempts-packets))
}

func sizeProb(l link.Link, packets uint64) float64 {
	n, prob := float64(l.Step()), 1.0
	for k := range packets {
		prob *= (n - float64(k)) / float64(k+1) * l.ArrivalProb / (1 - l.ArrivalProb)
	}
	return prob / math.Expm1(-n*math.Log1p(-l.ArrivalProb))
}

func TestServiceTableHoldsTheServiceDistribution(t *testing.T) {
	for _, l := range serviceLinks {
		s := newServiceSampler(inputsOf(l))
		slots := map[[2]uint64]float64{}
		for slot, steps := range s.steps {
			slots[[2]uint64{uint64(s.packets[slot]), uint64(steps) / s.attemptSteps}]++
		}
		for packets := uint64(1); packets <= 25; packets++ {
			for attempts := packets; attempts < 3000; attempts += 1 + attempts/50 {
				got, below := slots[[2]uint64{packets, attempts}]/tableSize, 0.0
				for i, o := range s.rest {
					if o.packets == packets && o.attempts <= attempts {
						share := (s.upTo[i] - below) / s.upTo[len(s.upTo)-1]
						got += slots[[2]uint64{}] / tableSize * share * attemptsProb(o.pending, attempts-o.attempts, l.ErrorProb)
					}
					below = s.upTo[i]
				}
				if want := sizeProb(l, packets) * attemptsProb(packets, attempts, l.ErrorProb); !accurate(got, want) || got == 0 && want > 1e-250 {
					t.Fatalf("%v: P(%d packets, %d attempts) = %.15g, want %.15g", l, packets, attempts, got, want)
				}
			}
		}
	}
}

// checkFit is a chi-squared test of draws against the probabilities of the cells
// 0, 1, …. All other cells, and those that expect few draws, are pooled.
func checkFit(t *testing.T, name string, draws int, draw func() uint64, probs []float64) {
	t.Helper()
	counts := make([]float64, len(probs))
	for range draws {
		if cell := draw(); cell < uint64(len(counts)) {
			counts[cell]++
		}
	}
	statistic, cells, restSeen, restExpected := 0.0, 0.0, float64(draws), float64(draws)
	for cell, prob := range probs {
		if expected := prob * float64(draws); expected >= 20 {
			statistic += (counts[cell] - expected) * (counts[cell] - expected) / expected
			cells, restSeen, restExpected = cells+1, restSeen-counts[cell], restExpected-expected
		}
	}
	statistic += (restSeen - restExpected) * (restSeen - restExpected) / max(restExpected, 1)
	if p := (distuv.ChiSquared{K: max(cells, 1)}).Survival(statistic); p < 1e-5 {
		t.Errorf("%s: χ² = %.1f on %.0f cells, p = %g", name, statistic, cells, p)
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
		g, main, spare := newGapSampler(rate), testStream(1), testStream(2)
		width := uint64(math.Ceil(0.01 / rate))
		checkFit(t, "table", 4e6, func() uint64 { return (g.draw(main.Uint64(), &spare) - 1) / width }, geometricCells(rate, width, 1500))
		checkFit(t, "logarithm", 3e5, func() uint64 { return spare.geometric(rate) / width }, geometricCells(rate, width, 1500))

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
		checkFit(t, "wedge", 2e5, func() uint64 {
			if gap := g.drawEscape(&spare) - 1; gap < g.blocks*g.width {
				return gap % g.width / (g.width / parts)
			}
			return parts
		}, probs)
	}
}

func TestTiesFollowTheLowBitsOfTheCut(t *testing.T) {
	g, spare := newGapSampler(0.1), testStream(1)
	const column = 100
	word := uint64(g.table[column]&^0xffff | column)
	checkFit(t, "tie", 1e5, func() uint64 { return g.draw(word, &spare) - column - 1 }, []float64{math.Ldexp(float64(g.ties[column]), -tieBits)})
}

func TestServicesBySampling(t *testing.T) {
	for _, l := range serviceLinks {
		const sizes = 12
		s, main, spare := newServiceSampler(inputsOf(l)), testStream(1), testStream(2)
		probs := make([]float64, sizes*5000)
		for cell := range uint64(len(probs)) {
			probs[cell] = sizeProb(l, cell%sizes) * attemptsProb(cell%sizes, cell/sizes+1, l.ErrorProb)
		}
		checkFit(t, "service", 3e6, func() uint64 {
			steps, packets := s.draw(main.Uint64(), &spare)
			return (steps/s.attemptSteps-1)*sizes + min(packets, sizes-1)
		}, probs)
	}
}
