package formula

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"
)

// An operation is an operator or a built-in function. One with a single operand gets it twice.
type operation struct {
	operands int
	apply    func(a, b wide) wide
	// expand is apply for series. It is nil if the operation has no derivative.
	expand func(a, b series) series
	// exact says that it does no rounding of its own.
	exact bool
}

var (
	power     = &operation{operands: 2, apply: wide.pow, expand: series.pow}
	logarithm = unary(func(w wide) wide { return widen(w.log()) }, series.log)
	choose    = &operation{operands: 2, apply: ofReals(2, binomial).apply}
	both      = logical(func(a, b bool) bool { return a && b })
	either    = logical(func(a, b bool) bool { return a || b })
	// conditional takes a condition and two values. [Function.branch] chooses.
	conditional = &operation{operands: 3}

	operators = map[string]*operation{
		"+": {operands: 2, apply: wide.add, expand: series.add}, "-": {operands: 2, apply: wide.sub, expand: series.sub},
		"*": {operands: 2, apply: wide.mul, expand: series.mul}, "/": {operands: 2, apply: wide.div, expand: series.div},
		"^": power, "**": power,
		"<": comparison(-1), "<=": comparison(-1, 0), "==": comparison(0), ">=": comparison(0, 1), ">": comparison(1), "!=": comparison(-1, 1),
		"&&": both, "and": both, "||": either, "or": either,
	}
	functions = map[string]*operation{
		"exp": unary(func(w wide) wide { return exp(w.narrow()) }, series.exp),
		"log": logarithm, "ln": logarithm,
		"log2": scaled(1/math.Ln2, logarithm, 1), "log10": scaled(1/math.Ln10, logarithm, 1),
		"sqrt": unary(func(w wide) wide { return widen(cmplx.Sqrt(w.narrow())) }, func(s series) series { return s.pow(constantSeries(exactly(widen(0.5)))) }),
		"pow":  power, "power": power,
		"erfc": unary(erfc, series.erfc), "qfunc": scaled(0.5, unary(erfc, series.erfc), 1/math.Sqrt2),
		"binom": choose, "nchoosek": choose,

		"abs":   ofReals(1, func(w, _ wide) wide { return wide{complex(math.Abs(real(w.z)), 0), w.e} }),
		"floor": rounding(math.Floor),
		"ceil":  rounding(math.Ceil),
		"mod":   ofReals(2, remainder),
		"min":   choice(func(a, b float64) bool { return a <= b }),
		"max":   choice(func(a, b float64) bool { return a >= b }),
		ifName:  conditional, "ifelse": conditional, "where": conditional,
	}
)

// FunctionNames lists the built-in functions in a phrase.
func FunctionNames() string {
	return "exp, log, log2, log10, sqrt, pow, erfc, qfunc, binom, abs, floor, ceil, mod, min, max, if, sum and diff"
}

func unary(f func(wide) wide, expand func(series) series) *operation {
	return &operation{operands: 1, apply: func(w, _ wide) wide { return f(w) }, expand: func(s, _ series) series { return expand(s) }}
}

// scaled returns the function outer·f(inner·x).
func scaled(outer float64, f *operation, inner float64) *operation {
	a, b := widenReal(outer), widenReal(inner)
	return unary(func(w wide) wide { return a.mul(f.apply(b.mul(w), w)) },
		func(s series) series {
			return constantSeries(exactly(a)).mul(f.expand(constantSeries(exactly(b)).mul(s), s))
		})
}

// comparison returns the operation that is 1 if a − b has one of some signs, and otherwise 0. Values that
// differ only by the noise of floats are equal.
func comparison(signs ...int) *operation {
	return ofReals(2, func(a, b wide) wide {
		sign := cmp.Compare(real(a.sub(b).z), 0)
		if a == b || snap(real(a.div(b).narrow())) == 1 {
			sign = 0
		}
		return truth(slices.Contains(signs, sign))
	})
}

func logical(holds func(a, b bool) bool) *operation {
	return ofReals(2, func(a, b wide) wide { return truth(holds(a.z != 0, b.z != 0)) })
}

func truth(holds bool) wide {
	if holds {
		return widen(1)
	}
	return wide{}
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
