package integer

import (
	"math"
	"math/big"
	"math/bits"
)

// A Uint128 holds a sum that outgrows 64 bits in a long run. Its arithmetic is modulo 2¹²⁸.
type Uint128 struct{ Hi, Lo uint64 }

// Product returns a·b.
func Product(a, b uint64) Uint128 {
	hi, lo := bits.Mul64(a, b)
	return Uint128{hi, lo}
}

// SignedProduct returns a·b, in two's complement if it is negative.
func SignedProduct(a int64, b uint64) Uint128 {
	p := Product(uint64(a), b)
	p.Hi -= b & uint64(a>>63)
	return p
}

// Add adds v to u.
func (u *Uint128) Add(v Uint128) {
	var carry uint64
	u.Lo, carry = bits.Add64(u.Lo, v.Lo, 0)
	u.Hi, _ = bits.Add64(u.Hi, v.Hi, carry)
}

// Add64 adds v to u.
func (u *Uint128) Add64(v uint64) { u.Add(Uint128{Lo: v}) }

// Subtract takes v from u.
func (u *Uint128) Subtract(v Uint128) {
	var borrow uint64
	u.Lo, borrow = bits.Sub64(u.Lo, v.Lo, 0)
	u.Hi -= v.Hi + borrow
}

// Times returns u·v.
func (u Uint128) Times(v uint64) Uint128 {
	p := Product(u.Lo, v)
	p.Hi += u.Hi * v
	return p
}

// Half returns u/2, rounded down.
func (u Uint128) Half() Uint128 { return Uint128{u.Hi >> 1, u.Hi<<63 | u.Lo>>1} }

// IsZero reports whether u is 0.
func (u Uint128) IsZero() bool { return u == Uint128{} }

// Float returns u as a float, to within a few roundings.
func (u Uint128) Float() float64 { return float64(u.Hi)*(1<<64) + float64(u.Lo) }

// NearestFloat returns the float that is nearest to u.
func (u Uint128) NearestFloat() float64 {
	if u.Hi == 0 {
		return float64(u.Lo)
	}
	// The last of the leading 64 bits stands for all the bits that follow, which can only break a tie.
	zeros := bits.LeadingZeros64(u.Hi)
	return math.Ldexp(float64(u.Hi<<zeros|u.Lo>>(64-zeros)|min(1, u.Lo<<zeros)), 64-zeros)
}

// Int64 returns u, or the largest int64 if that is less.
func (u Uint128) Int64() int64 {
	if u.Hi > 0 {
		return math.MaxInt64
	}
	return int64(min(u.Lo, math.MaxInt64))
}

// Big returns u as a new big integer.
func (u Uint128) Big() *big.Int {
	z := new(big.Int).SetUint64(u.Lo)
	if u.Hi != 0 {
		hi := new(big.Int).SetUint64(u.Hi)
		z.Add(z, hi.Lsh(hi, 64))
	}
	return z
}
