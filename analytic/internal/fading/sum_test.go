package fading

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

func TestEqualRatesGiveTheGammaLaw(t *testing.T) {
	for _, count := range []int{1, 2, 5, 30, MostAttempts} {
		s, law := sum(slices.Repeat([]float64{1}, count)), distuv.Gamma{Alpha: float64(count), Beta: 1}
		for _, share := range []float64{0.02, 0.3, 1, 2, 4} {
			x := share * float64(count)
			if got, want := s.density(x), law.Prob(x); math.Abs(got/want-1) > 1e-9 {
				t.Errorf("%d at %g: the density is %g, want %g", count, x, got, want)
			}
			if got, want := s.below(x), law.CDF(x); math.Abs(got/want-1) > 1e-9 {
				t.Errorf("%d at %g: the probability is %g, want %g", count, x, got, want)
			}
		}
	}
}

// partialFractions returns the density of a sum with distinct rates, in 4,000 bits.
func partialFractions(rates sum, x float64) float64 {
	number := func(v float64) *big.Float { return big.NewFloat(v).SetPrec(4000) }
	total := number(0)
	for i, rate := range rates {
		term := number(1) // exp(−rate·x), by its series at a 2⁶⁴th of that, and squaring
		small, power := number(-rate), number(1)
		small.Mul(small, number(x*0x1p-64))
		for n := 1.0; n < 80; n++ {
			term.Add(term, power.Quo(power.Mul(power, small), number(n)))
		}
		for range 64 {
			term.Mul(term, term)
		}
		term.Mul(term, number(rate))
		for j, other := range rates {
			if j != i {
				gap := number(other)
				term.Quo(term.Mul(term, number(other)), gap.Sub(gap, number(rate)))
			}
		}
		total.Add(total, term)
	}
	density, _ := total.Float64()
	return density
}

func TestDensityAgainstPartialFractions(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 60 {
		rates, decades := make(sum, 1+r.IntN(24)), []float64{0.1, 2, 9}[r.IntN(3)]
		for i := range rates {
			rates[i] = math.Pow(10, decades*r.Float64())
		}
		x := math.Pow(10, 1.5-7*r.Float64()*r.Float64()) / slices.Min(rates)
		x = min(x, 1e6/slices.Max(rates)*1e2)
		if got, want := rates.density(x), partialFractions(rates, x); !(math.Abs(got/want-1) < 1e-9) {
			t.Errorf("%v at %g: got %g, want %g", rates, x, got, want)
		}
	}
}

// Fading that hardly moves gives every attempt the same gain.
func TestStaticFadingHasOneEigenvalue(t *testing.T) {
	gains := gainsOf(1e-12, MostAttempts)
	if got, want := gains.below(1e-6), -math.Expm1(-1e-6/MostAttempts); math.Abs(got/want-1) > 1e-5 {
		t.Errorf("got %g, want %g", got, want)
	}
}
