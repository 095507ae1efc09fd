package random

import (
	"math"
	"math/bits"

	"gonum.org/v1/gonum/stat/distuv"
)

// Words is any source of random words, such as a [Stream].
type Words interface{ Uint64() uint64 }

// Threshold returns the Bernoulli threshold of a probability: a random word is below the
// threshold with that probability, to within 2⁻⁶⁴.
func Threshold(prob float64) uint64 {
	if prob >= 1 {
		return math.MaxUint64
	}
	return uint64(prob * (1 << 64))
}

// Fraction turns a word into a multiple of 2⁻⁵³ in [0, 1).
func Fraction(word uint64) float64 { return float64(word>>11) / (1 << 53) }

// Uniform draws a number in (0, 1) that has 53 random bits however small it is. A comparison
// with a tiny probability then keeps its relative accuracy.
func Uniform(w Words) float64 {
	exponent := 1022
	for exponent > 128 {
		zeros := bits.LeadingZeros64(w.Uint64())
		exponent -= zeros
		if zeros < 64 {
			break
		}
	}
	return math.Float64frombits(uint64(exponent)<<52 | w.Uint64()>>12)
}

// UniformOf returns what [Uniform] makes of two words, if the first is not 0. A fast path that looks
// ahead at its words uses it.
func UniformOf(first, second uint64) float64 {
	return math.Float64frombits(uint64(1022-bits.LeadingZeros64(first))<<52 | second>>12)
}

// Below draws a uniform integer in [0, n), with a bias under n/2⁶⁴.
func Below(w Words, n uint64) uint64 {
	hi, _ := bits.Mul64(w.Uint64(), n)
	return hi
}

// geometricBlock is the largest mean of a geometric variate that one logarithm is accurate enough for.
const geometricBlock = 1 << 16

// Geometric draws k ≥ 0 with P(k ≥ j) = exp(−rate·j).
func Geometric(w Words, rate float64) uint64 {
	const block = geometricBlock
	if Inverts(rate) {
		return NewInversion(Uniform(w)).Geometric(rate, 1/rate)
	}
	// One logarithm has too few digits to give each of so many values its probability. So the
	// quotient and the remainder of k/block, which are independent, are drawn apart.
	for {
		if remainder := Below(w, block); Uniform(w) < math.Exp(-rate*float64(remainder)) {
			return Geometric(w, rate*block)*block + remainder
		}
	}
}

// Binomial draws the number of successes in some trials, in a time that hardly grows with the
// trials. Think of a uniform number for each trial. It draws the order statistic that is nearest
// to the mean, and goes on with the trials on one side of that (Devroye's recursive method).
//
// distuv.Binomial takes differences of ln Γ, which lose their digits at 1e12 trials.
func Binomial(s *Stream, trials int64, prob float64) (successes int64) {
	if prob > 0.5 {
		return trials - Binomial(s, trials, 1-prob)
	}
	if rank := int64(float64(trials) * prob); rank > 2 {
		statistic := distuv.Beta{Alpha: float64(rank), Beta: float64(trials + 1 - rank), Src: s}.Rand()
		if statistic > prob {
			return Binomial(s, rank-1, prob/statistic)
		}
		return rank + Binomial(s, trials-rank, (prob-statistic)/(1-statistic))
	}
	const longestGap = 1 << 60 // exceeds any number of trials, and fits an int64
	for rate := -math.Log1p(-prob); prob > 1e-18; successes++ {
		trials -= int64(min(Geometric(s, rate), longestGap)) + 1
		if trials < 0 {
			break
		}
	}
	return successes
}
