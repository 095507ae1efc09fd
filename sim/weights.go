package sim

import (
	"cmp"
	"math"
	"math/big"
	"slices"
)

// chunkWeights is what the walkers of one chunk found of one metric.
type chunkWeights struct {
	// Sums are rounded to multiples of 2^−scale, and then add up alike in any order.
	scale int
	// tails has the weight at or above each row. The first is the denominator, and the last
	// stands for all later rows.
	tails    []float64
	sum      float64 // of the values
	heaviest staircase
}

// scaleOf leaves twelve digits to a weight as small as the floor.
func scaleOf(floor float64) int { return 40 - math.Ilogb(floor) }

// weightSums are the moments of chunkWeights, in integers without a bound. That spares
// them a scale for each row, which only the pilot could know.
type weightSums struct {
	rows     []bigMoments // none before the first chunk
	total    bigMoments
	heaviest staircase
}

// A hit is one weighted sample.
type hit struct {
	steps  uint64
	weight float64
}

// A staircase has each hit that is heavier than all beyond it, from the furthest down.
type staircase []hit

func (f staircase) with(other staircase) (both staircase) {
	all := slices.Concat(f, other)
	slices.SortFunc(all, func(a, b hit) int { return cmp.Or(cmp.Compare(b.steps, a.steps), cmp.Compare(b.weight, a.weight)) })
	for _, h := range all {
		if len(both) == 0 || h.weight > both[len(both)-1].weight {
			both = append(both, h)
		}
	}
	return both
}

// grow makes at least some rows.
func (s *weightSums) grow(rows int) {
	if len(s.rows) == 0 {
		s.rows, s.total = append(s.rows, newBigMoments()), newBigMoments()
	}
	for len(s.rows) < rows {
		last := newBigMoments()
		last.add(s.rows[len(s.rows)-1])
		s.rows = append(s.rows, last)
	}
}

// at returns the tail at any row.
func (s *weightSums) at(row int) bigMoments { return s.rows[min(row, len(s.rows)-1)] }

func (s *weightSums) record(c *chunkWeights) {
	s.grow(len(c.tails))
	var x, all, scratch big.Int
	setFixed(&all, c.tails[0], c.scale)
	for row := range s.rows {
		if tail := c.tails[min(row, len(c.tails)-1)]; tail > 0 {
			s.rows[row].record(setFixed(&x, tail, c.scale), &all, &scratch)
		}
	}
	s.total.record(setFixed(&x, c.sum, c.scale), &all, &scratch)
	s.heaviest = s.heaviest.with(c.heaviest)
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
	s.heaviest = s.heaviest.with(other.heaviest)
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

// weight returns that at or above a row, in units of 2^−scale.
func (s *weightSums) weight(row int) float64 {
	if len(s.rows) == 0 {
		return 0
	}
	weight, _ := s.at(row).sum.Float64()
	return weight
}

func (s *weightSums) all() float64 { return s.weight(0) }

// ratio is [bigMoments.ratio] over the denominator, for numbers whose powers would overflow.
func (s *weightSums) ratio(m bigMoments) (ratio, scatter float64) {
	n := s.rows[0]
	square := new(big.Int).Mul(n.sum, n.sum)
	return quotient(m.sum, n.sum), quotient(m.residual(n.sum, n.squares), square.Mul(square, square))
}

func quotient(a, b *big.Int) float64 {
	q, _ := new(big.Float).SetPrec(53).Quo(new(big.Float).SetInt(a), new(big.Float).SetInt(b)).Float64()
	return q
}
