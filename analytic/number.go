package analytic

import (
	"math"
	"math/big"
)

// A number is a multiple-precision real. With enough digits the closed forms can be evaluated
// as they are written, although their terms cancel near s = 1. The zero value of the type
// stands for a sum that diverges, and propagates as NaN does.
type number struct{ *big.Float }

func (a number) diverges() bool { return a.Float == nil }

// constant returns x with as many digits as a has.
func (a number) constant(x float64) number {
	if a.diverges() {
		return a
	}
	return number{new(big.Float).SetPrec(a.Prec()).SetFloat64(x)}
}

func (a number) float() float64 {
	if a.diverges() {
		return math.NaN()
	}
	x, _ := a.Float64()
	return x
}

// log returns the natural logarithm, even beyond the range of a float64.
func (a number) log() float64 {
	if a.diverges() {
		return math.NaN()
	}
	mantissa := number{new(big.Float)}
	exponent := a.MantExp(mantissa.Float)
	return math.Log(mantissa.float()) + float64(exponent)*math.Ln2
}

// apply returns op(a, b), and keeps its size within 2^±farthest. A larger result diverges, and
// a smaller result is 0.
func (a number) apply(op func(z, x, y *big.Float) *big.Float, b number) number {
	const farthest = 1 << 28
	if a.diverges() || b.diverges() {
		return number{}
	}
	z := op(new(big.Float), a.Float, b.Float)
	if exponent := z.MantExp(nil); exponent > farthest {
		return number{}
	} else if exponent < -farthest {
		return a.constant(0)
	}
	return number{z}
}

// plus returns a + b. It drops a term that is too small to matter, since big.Float would line
// up digits that are millions of places apart.
func (a number) plus(b number) number {
	if !a.diverges() && !b.diverges() && a.Sign() != 0 && b.Sign() != 0 {
		if apart, digits := a.MantExp(nil)-b.MantExp(nil), int(a.Prec()); apart > digits {
			return a
		} else if apart < -digits {
			return b
		}
	}
	return a.apply((*big.Float).Add, b)
}

func (a number) minus(b number) number {
	if b.diverges() {
		return b
	}
	return a.plus(number{new(big.Float).Neg(b.Float)})
}

func (a number) times(b number) number { return a.apply((*big.Float).Mul, b) }

func (a number) over(b number) number {
	if b.diverges() || b.Sign() == 0 {
		return number{}
	}
	return a.apply((*big.Float).Quo, b)
}

// complement returns 1 − a.
func (a number) complement() number { return a.constant(1).minus(a) }

// geometricSum returns 1 + a + a² + … = 1/(1 − a). It diverges for a ≥ 1.
func (a number) geometricSum() number {
	rest := a.complement()
	if rest.diverges() || rest.Sign() < 0 {
		return number{}
	}
	return a.constant(1).over(rest)
}

func (a number) pow(n int64) number {
	switch {
	case n == 0:
		return a.constant(1)
	case n == 1:
		return a
	case n%2 == 1:
		return a.pow(n - 1).times(a)
	}
	half := a.pow(n / 2)
	return half.times(half)
}

// A ring is a type with sums and products: [number] or [rounds].
type ring[T any] interface {
	plus(T) T
	times(T) T
	constant(float64) T
}

// dividedDifference returns (xⁿ − yⁿ)/(x − y), the sum of xⁱyʲ over i + j = n − 1. It also
// returns xⁿ and yⁿ. It works by repeated squaring, and never subtracts, so nothing cancels
// where x is near y.
func dividedDifference[T ring[T]](x, y T, n int64) (sum, xn, yn T) {
	switch {
	case n == 0:
		return x.constant(0), x.constant(1), x.constant(1)
	case n%2 == 1:
		sum, xn, yn = dividedDifference(x, y, n-1)
		return sum.times(x).plus(yn), xn.times(x), yn.times(y)
	}
	sum, xn, yn = dividedDifference(x, y, n/2)
	return sum.times(xn.plus(yn)), xn.times(xn), yn.times(yn)
}
