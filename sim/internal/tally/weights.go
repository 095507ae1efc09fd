package tally

import (
	"cmp"
	"math"
	"math/big"
	"slices"
)

// Weights are what importance splitting found of one metric in one chunk.
type Weights struct {
	// Sums are rounded to multiples of 2^−Scale, and then add up alike in any order.
	Scale int
	// Tails has the weight at or above each row. The first is the denominator, and the last stands
	// for all later rows.
	Tails    []float64
	Sum      float64 // of the weighted values
	Heaviest Heaviest
}

// ScaleOf returns the scale that leaves twelve digits to a weight as small as a floor.
func ScaleOf(floor float64) int { return 40 - math.Ilogb(floor) }

// A Hit is one weighted sample.
type Hit struct {
	Steps  uint64
	Weight float64
}

// Heaviest lists each hit that is heavier than all hits of a larger value, by falling value.
type Heaviest []Hit

// With returns the heaviest of the hits of two lists.
func (h Heaviest) With(other Heaviest) (both Heaviest) {
	all := slices.Concat(h, other)
	slices.SortFunc(all, func(a, b Hit) int { return cmp.Or(cmp.Compare(b.Steps, a.Steps), cmp.Compare(b.Weight, a.Weight)) })
	for _, hit := range all {
		if len(both) == 0 || hit.Weight > both[len(both)-1].Weight {
			both = append(both, hit)
		}
	}
	return both
}

// weightSums are the moments of [Weights] over chunks, in big integers. Integers of a fixed width
// would need a scale for each row, which only the pilot run could know.
type weightSums struct {
	rows     []bigMoments // empty before the first chunk
	total    bigMoments
	heaviest Heaviest
	rounded  *rowCache // the sum of each row as a float
}

// grow makes sure that there are at least some rows, whose sums are about to change.
func (s *weightSums) grow(rows int) {
	s.rounded = new(rowCache)
	if len(s.rows) == 0 {
		s.rows, s.total = append(s.rows, newBigMoments()), newBigMoments()
	}
	for len(s.rows) < rows {
		last := newBigMoments()
		last.add(s.rows[len(s.rows)-1])
		s.rows = append(s.rows, last)
	}
}

// at returns the moments of the tail at any row.
func (s *weightSums) at(row int) bigMoments { return s.rows[min(row, len(s.rows)-1)] }

func (s *weightSums) record(w *Weights) {
	s.grow(len(w.Tails))
	var x, all, scratch big.Int
	setFixed(&all, w.Tails[0], w.Scale)
	for row := range s.rows {
		if tail := w.Tails[min(row, len(w.Tails)-1)]; tail > 0 {
			s.rows[row].record(setFixed(&x, tail, w.Scale), &all, &scratch)
		}
	}
	s.total.record(setFixed(&x, w.Sum, w.Scale), &all, &scratch)
	s.heaviest = s.heaviest.With(w.Heaviest)
}

func (s *weightSums) add(other *weightSums) {
	if len(other.rows) == 0 {
		return
	}
	s.grow(len(other.rows))
	for row := range s.rows {
		s.rows[row].add(other.at(row))
	}
	s.total.add(other.total)
	s.heaviest = s.heaviest.With(other.heaviest)
}

// setFixed sets z to the whole part of x·2^scale.
func setFixed(z *big.Int, x float64, scale int) *big.Int {
	fraction, exponent := math.Frexp(x)
	z.SetUint64(uint64(fraction * (1 << 53)))
	shift := exponent - 53 + scale
	if shift < 0 {
		return z.Rsh(z, uint(-shift))
	}
	return z.Lsh(z, uint(shift))
}

// weight returns the weight at or above a row, in units of 2^−scale.
func (s *weightSums) weight(row int) float64 {
	if len(s.rows) == 0 {
		return 0
	}
	weights := s.rounded.get(func() []float64 {
		weights := make([]float64, len(s.rows))
		for i, m := range s.rows {
			weights[i], _ = m.sum.Float64()
		}
		return weights
	})
	return weights[min(row, len(weights)-1)]
}

func (s *weightSums) all() float64 { return s.weight(0) }

// ratio is [bigMoments.ratio] with the whole weight as the denominator, for numbers whose powers
// would overflow a float64.
func (s *weightSums) ratio(m bigMoments) (ratio, scatter float64) {
	n := s.rows[0]
	square := new(big.Int).Mul(n.sum, n.sum)
	return quotient(m.sum, n.sum), quotient(m.residual(n.sum, n.squares), square.Mul(square, square))
}

func quotient(a, b *big.Int) float64 {
	q, _ := new(big.Float).SetPrec(53).Quo(new(big.Float).SetInt(a), new(big.Float).SetInt(b)).Float64()
	return q
}
