package formula

import (
	"math"
	"math/cmplx"
)

// A wide is the complex number z·2^e. Theorems are full of ratios of terms such
// as (1−εs)ⁿ, which by themselves underflow a float for n in the thousands.
type wide struct {
	z complex128
	e float64 // a whole number
}

func widen(z complex128) wide  { return wide{z, 0}.normal() }
func widenReal(x float64) wide { return widen(complex(x, 0)) }

// normal keeps z so far from the ends of the range that a product cannot reach them.
func (w wide) normal() wide {
	size := math.Abs(real(w.z)) + math.Abs(imag(w.z))
	if size > 1e-100 && size < 1e100 {
		return w
	}
	_, e := math.Frexp(size)
	return wide{scale(w.z, -float64(e)), w.e + float64(e)}
}

func scale(z complex128, e float64) complex128 {
	if e == 0 {
		return z
	}
	n := int(max(-4000, min(4000, e)))
	return complex(math.Ldexp(real(z), n), math.Ldexp(imag(z), n))
}

func (w wide) narrow() complex128 { return scale(w.z, w.e) }
func (w wide) isReal() bool       { return imag(w.z) == 0 }
func (w wide) sub(v wide) wide    { return w.add(wide{-v.z, v.e}) }

// mul keeps a real product real. A limit of none is infinite, and the complex
// product would have an imaginary part of 0·∞.
func (w wide) mul(v wide) wide {
	if w.isReal() && v.isReal() {
		return wide{complex(real(w.z)*real(v.z), 0), w.e + v.e}.normal()
	}
	return wide{w.z * v.z, w.e + v.e}.normal()
}

func (w wide) div(v wide) wide {
	if w.isReal() && v.isReal() {
		return wide{complex(real(w.z)/real(v.z), 0), w.e - v.e}.normal()
	}
	return wide{w.z / v.z, w.e - v.e}.normal()
}

func (w wide) add(v wide) wide {
	if w.z == 0 || v.z != 0 && w.e < v.e {
		w, v = v, w
	}
	return wide{w.z + scale(v.z, v.e-w.e), w.e}.normal()
}

func (w wide) log() complex128 { return cmplx.Log(w.z) + complex(w.e*math.Ln2, 0) }

func exp(z complex128) wide {
	if math.IsInf(real(z), -1) {
		return wide{}
	}
	e := math.Trunc(real(z)/(256*math.Ln2)) * 256
	return wide{cmplx.Exp(z - complex(e*math.Ln2, 0)), e}.normal()
}

func (w wide) pow(v wide) wide {
	power := v.narrow()
	switch {
	case power == 0:
		return widen(1)
	case w.z == 0 && real(power) > 0:
		return w
	case math.IsInf(real(power), 1) && cmplx.Abs(w.narrow()) < 1:
		return wide{}
	case !w.isReal() || !v.isReal():
		return exp(power * w.log())
	}
	// A real power is exact where it can be, so that floor(2^3) is 8.
	if x := math.Pow(real(w.z), real(power)); w.e == 0 && (math.Abs(x) > 1e-300 && math.Abs(x) < 1e300 || cmplx.IsInf(w.z) || cmplx.IsInf(power)) {
		return widenReal(x)
	}
	result := exp(power * w.log())
	if real(power) == math.Round(real(power)) {
		result.z = complex(real(result.z), 0) // a negative base leaves rounding in the other part
	}
	return result
}
