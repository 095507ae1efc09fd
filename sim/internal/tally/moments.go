package tally

import (
	"math/big"

	"github.com/shortq/shortq/sim/internal/integer"
)

// moments are the sums over chunks of x, x² and x·n, where x is what a chunk of n samples counted
// at one row. They give the ratio Σx/Σn and its variance.
type moments struct{ sum, squares, cross integer.Uint128 }

func (m *moments) record(x, samples uint64) {
	m.sum.Add64(x)
	m.squares.Add(integer.Product(x, x))
	m.cross.Add(integer.Product(x, samples))
}

func (m *moments) add(o moments) {
	m.sum.Add(o.sum)
	m.squares.Add(o.squares)
	m.cross.Add(o.cross)
}

// ratio gives the result of [bigMoments.ratio]. It needs big integers only for a very long run or
// for large weights.
func (m *moments) ratio(n, sampleSquares integer.Uint128) (ratio, scatter float64) {
	sum, size := m.sum.Float(), n.Float()
	// The residual is at most the sum of its positive terms, so the negative term may wrap around.
	if m.sum.Hi|n.Hi != 0 || m.squares.Float()*size*size+sum*sum*sampleSquares.Float() > 0x1p127 {
		return m.big().ratio(n.Big(), sampleSquares.Big())
	}
	residual := m.squares.Times(n.Lo).Times(n.Lo)
	residual.Add(sampleSquares.Times(m.sum.Lo).Times(m.sum.Lo))
	residual.Subtract(m.cross.Times(m.sum.Lo).Times(n.Lo).Times(2))
	return sum / size, residual.NearestFloat() / (size * size) / (size * size)
}

func (m *moments) big() bigMoments {
	return bigMoments{m.sum.Big(), m.squares.Big(), m.cross.Big()}
}

// bigMoments are moments without a bound, for sums of delays, ages and weights.
type bigMoments struct{ sum, squares, cross *big.Int }

func newBigMoments() bigMoments {
	return bigMoments{new(big.Int), new(big.Int), new(big.Int)}
}

func (m bigMoments) add(o bigMoments) {
	m.sum.Add(m.sum, o.sum)
	m.squares.Add(m.squares, o.squares)
	m.cross.Add(m.cross, o.cross)
}

// record adds the x of a chunk of n samples. It overwrites scratch.
func (m bigMoments) record(x, n, scratch *big.Int) {
	m.sum.Add(m.sum, x)
	m.squares.Add(m.squares, scratch.Mul(x, x))
	m.cross.Add(m.cross, scratch.Mul(x, n))
}

// residual returns Σ(x − r·n)²·(Σn)² for r = Σx/Σn, given Σn and Σn². The terms of the expanded
// square cancel to many digits, so they are combined as integers.
func (m bigMoments) residual(n, sampleSquares *big.Int) *big.Int {
	var total, term big.Int
	total.Mul(m.squares, n)
	total.Sub(&total, term.Lsh(term.Mul(m.sum, m.cross), 1))
	total.Mul(&total, n)
	return total.Add(&total, term.Mul(term.Mul(m.sum, m.sum), sampleSquares))
}

// ratio returns r = Σx/Σn and its scatter Σ(x − r·n)²/(Σn)², which is the variance of r before
// Bessel's correction.
func (m bigMoments) ratio(n, sampleSquares *big.Int) (ratio, scatter float64) {
	sum, _ := m.sum.Float64()
	residual, _ := m.residual(n, sampleSquares).Float64()
	size, _ := n.Float64()
	return sum / size, residual / (size * size) / (size * size)
}
