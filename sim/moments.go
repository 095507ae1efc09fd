package sim

import (
	"math"
	"math/big"
	"math/bits"
)

// A uint128 holds sums that outgrow 64 bits in a long run.
type uint128 struct{ hi, lo uint64 }

func product(a, b uint64) uint128 {
	hi, lo := bits.Mul64(a, b)
	return uint128{hi, lo}
}

// signedProduct returns a·b modulo 2¹²⁸.
func signedProduct(a int64, b uint64) uint128 {
	p := product(uint64(a), b)
	p.hi -= b & uint64(a>>63)
	return p
}

func (u *uint128) add(v uint128) {
	var carry uint64
	u.lo, carry = bits.Add64(u.lo, v.lo, 0)
	u.hi, _ = bits.Add64(u.hi, v.hi, carry)
}

func (u *uint128) subtract(v uint128) {
	var borrow uint64
	u.lo, borrow = bits.Sub64(u.lo, v.lo, 0)
	u.hi -= v.hi + borrow
}

func (u uint128) half() uint128 { return uint128{u.hi >> 1, u.hi<<63 | u.lo>>1} }

func (u uint128) float() float64 { return float64(u.hi)*(1<<64) + float64(u.lo) }

// nearest is float with a single rounding.
func (u uint128) nearest() float64 {
	if u.hi == 0 {
		return float64(u.lo)
	}
	// The last of the leading 64 bits stands for all that follow, which can only break a tie.
	spare := bits.LeadingZeros64(u.hi)
	return math.Ldexp(float64(u.hi<<spare|u.lo>>(64-spare)|min(1, u.lo<<spare)), 64-spare)
}

// times returns u·v modulo 2¹²⁸.
func (u uint128) times(v uint64) uint128 {
	p := product(u.lo, v)
	p.hi += u.hi * v
	return p
}

// clipped returns the number, or the largest int64 if that is less.
func (u uint128) clipped() int64 {
	if u.hi > 0 {
		return math.MaxInt64
	}
	return int64(min(u.lo, math.MaxInt64))
}

func (u uint128) big() *big.Int {
	z := new(big.Int).SetUint64(u.lo)
	if u.hi != 0 {
		hi := new(big.Int).SetUint64(u.hi)
		z.Add(z, hi.Lsh(hi, 64))
	}
	return z
}

// moments are the sums over chunks of x, x² and x·n, where x is what a chunk
// of n samples counted at one row. They give the ratio Σx/Σn and its variance.
type moments struct{ sum, squares, cross uint128 }

func (m *moments) record(x, samples uint64) {
	m.sum.add(uint128{lo: x})
	m.squares.add(product(x, x))
	m.cross.add(product(x, samples))
}

func (m *moments) add(o moments) {
	m.sum.add(o.sum)
	m.squares.add(o.squares)
	m.cross.add(o.cross)
}

// ratio is [bigMoments.ratio], which it needs only for a very long run or large weights.
func (m *moments) ratio(n, sampleSquares uint128) (ratio, scatter float64) {
	sum, size := m.sum.float(), n.float()
	// The residual is at most the sum of its positive terms, so the others may wrap around.
	if m.sum.hi|n.hi != 0 || m.squares.float()*size*size+sum*sum*sampleSquares.float() > 0x1p127 {
		return m.big().ratio(n.big(), sampleSquares.big())
	}
	residual := m.squares.times(n.lo).times(n.lo)
	residual.add(sampleSquares.times(m.sum.lo).times(m.sum.lo))
	residual.subtract(m.cross.times(m.sum.lo).times(n.lo).times(2))
	return sum / size, residual.nearest() / (size * size) / (size * size)
}

func (m *moments) big() bigMoments {
	return bigMoments{m.sum.big(), m.squares.big(), m.cross.big()}
}

// bigMoments are moments without a bound, for sums of delays and ages.
type bigMoments struct{ sum, squares, cross *big.Int }

func newBigMoments() bigMoments {
	return bigMoments{new(big.Int), new(big.Int), new(big.Int)}
}

func (m bigMoments) add(o bigMoments) {
	m.sum.Add(m.sum, o.sum)
	m.squares.Add(m.squares, o.squares)
	m.cross.Add(m.cross, o.cross)
}

// record adds a chunk's x, of n samples. It overwrites scratch.
func (m bigMoments) record(x, n, scratch *big.Int) {
	m.sum.Add(m.sum, x)
	m.squares.Add(m.squares, scratch.Mul(x, x))
	m.cross.Add(m.cross, scratch.Mul(x, n))
}

// residual returns Σ(x − r·n)²·(Σn)² for r = Σx/Σn, given Σn and Σn². The terms of the
// expanded square cancel to many digits, so they are combined as integers.
func (m bigMoments) residual(n, sampleSquares *big.Int) *big.Int {
	var total, term big.Int
	total.Mul(m.squares, n)
	total.Sub(&total, term.Lsh(term.Mul(m.sum, m.cross), 1))
	total.Mul(&total, n)
	return total.Add(&total, term.Mul(term.Mul(m.sum, m.sum), sampleSquares))
}

// ratio returns r and Σ(x − r·n)²/(Σn)².
func (m bigMoments) ratio(n, sampleSquares *big.Int) (ratio, scatter float64) {
	sum, _ := m.sum.Float64()
	residual, _ := m.residual(n, sampleSquares).Float64()
	size, _ := n.Float64()
	return sum / size, residual / (size * size) / (size * size)
}
