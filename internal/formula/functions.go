package formula

import (
	"math"
	"math/cmplx"
)

// An operation is an operator or a built-in function. One with a single operand gets it twice.
type operation struct {
	operands int
	apply    func(a, b wide) wide
	// exact says that it does no rounding of its own.
	exact bool
}

var (
	power     = &operation{operands: 2, apply: wide.pow}
	logarithm = unary(func(w wide) wide { return widen(w.log()) })

	operators = map[string]*operation{
		"+": {operands: 2, apply: wide.add}, "-": {operands: 2, apply: wide.sub},
		"*": {operands: 2, apply: wide.mul}, "/": {operands: 2, apply: wide.div},
		"^": power, "**": power,
	}
	functions = map[string]*operation{
		"exp":  unary(func(w wide) wide { return exp(w.narrow()) }),
		"log":  logarithm,
		"ln":   logarithm,
		"sqrt": unary(func(w wide) wide { return widen(cmplx.Sqrt(w.narrow())) }),
		"pow":  power, "power": power,

		"abs":   ofReals(1, func(w, _ wide) wide { return wide{complex(math.Abs(real(w.z)), 0), w.e} }),
		"floor": rounding(math.Floor),
		"ceil":  rounding(math.Ceil),
		"mod":   ofReals(2, remainder),
		"min":   choice(func(a, b float64) bool { return a <= b }),
		"max":   choice(func(a, b float64) bool { return a >= b }),
	}
)

// FunctionNames lists the built-in functions in a phrase.
func FunctionNames() string { return "exp, log, sqrt, pow, abs, floor, ceil, mod, min and max" }

func unary(f func(wide) wide) *operation {
	return &operation{operands: 1, apply: func(w, _ wide) wide { return f(w) }}
}

// ofReals returns an operation that has no value off the real line.
func ofReals(operands int, f func(a, b wide) wide) *operation {
	return &operation{operands: operands, exact: true, apply: func(a, b wide) wide {
		if !a.isReal() || !b.isReal() || cmplx.IsNaN(a.z) || cmplx.IsNaN(b.z) {
			return widenReal(math.NaN())
		}
		return f(a, b)
	}}
}

func rounding(round func(float64) float64) *operation {
	return ofReals(1, func(w, _ wide) wide { return widenReal(round(snap(real(w.narrow())))) })
}

// snap takes a value that misses a whole number only by the noise of floats, as 0.3/0.1
// does, for that number.
func snap(x float64) float64 {
	const noise = 1e-13
	if whole := math.Round(x); math.Abs(x-whole) <= noise*math.Abs(x) {
		return whole
	}
	return x
}

// remainder has the sign of the divisor, as in MATLAB and Python. It is NaN for a divisor of 0.
func remainder(dividend, divisor wide) wide {
	a, b := snap(real(dividend.narrow())), snap(real(divisor.narrow()))
	r := math.Mod(a, b)
	switch isWhole := a == math.Round(a) && b == math.Round(b); {
	case !isWhole && a != r && snap(a/b) == math.Round(a/b) && !math.IsNaN(r): // as for 0.3 and 0.1
		r = 0
	case r != 0 && (r < 0) != (b < 0):
		r += b
	}
	return widenReal(r)
}

func choice(prefersFirst func(a, b float64) bool) *operation {
	return ofReals(2, func(a, b wide) wide {
		if prefersFirst(real(a.narrow()), real(b.narrow())) {
			return a
		}
		return b
	})
}
