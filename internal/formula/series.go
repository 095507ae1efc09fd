package formula

import (
	"math"
	"math/cmplx"
	"slices"
)

// seriesTerms is the length of a series. Each zero that cancels in a quotient may cost a term.
const seriesTerms = 12

// A series is the first terms of a Laurent series in h, the distance from the place of a derivative.
//
// A generating function is often 0/0 at 1, where its derivative is wanted. A series takes that limit
// with no step size to choose, whereas differences would miss a rare cause of long delays.
type series struct {
	low   int // the power of h in the first term
	terms []noisy
}

func constantSeries(v noisy) series {
	s := series{terms: make([]noisy, seriesTerms)}
	s.terms[0] = v
	return s
}

// noSeries is the result where a function has no series.
func noSeries() series { return series{terms: slices.Repeat([]noisy{notANumber()}, seriesTerms)} }

// end returns the first power whose term is not known.
func (s series) end() int { return s.low + len(s.terms) }

// term returns the coefficient of a power of h.
func (s series) term(power int) noisy {
	switch {
	case power < s.low:
		return noisy{}
	case power >= s.end():
		return notANumber()
	}
	return s.terms[power-s.low]
}

func (s series) isConstant() bool {
	return s.low == 0 && len(s.terms) > 0 && !slices.ContainsFunc(s.terms[1:], func(v noisy) bool { return v != noisy{} })
}

// trimmed drops the first terms while they are only rounding, up to some power.
func (s series) trimmed(upTo int) series {
	for len(s.terms) > 0 && s.low < upTo && s.terms[0].isRounding() {
		s = series{s.low + 1, s.terms[1:]}
	}
	return s
}

// regular returns a series with no negative powers, or noSeries at a pole.
func (s series) regular() series {
	if s = s.trimmed(0); s.low < 0 {
		return noSeries()
	}
	return s
}

func (s series) rounded(salt float64) series {
	terms := make([]noisy, len(s.terms))
	for i, v := range s.terms {
		terms[i] = v.rounded(salt + float64(i)/seriesTerms)
	}
	return series{s.low, terms}
}

func (s series) add(t series) series { return s.termwise(noisy.add, t) }
func (s series) sub(t series) series { return s.termwise(noisy.sub, t) }

func (s series) termwise(op func(a, b noisy) noisy, t series) series {
	result := series{low: min(s.low, t.low)}
	for power := result.low; power < min(s.end(), t.end()); power++ {
		result.terms = append(result.terms, op(s.term(power), t.term(power)))
	}
	return result
}

func (s series) mul(t series) series {
	product := series{s.low + t.low, make([]noisy, min(len(s.terms), len(t.terms)))}
	for i := range product.terms {
		for j := range i + 1 {
			if a, b := s.terms[j], t.terms[i-j]; i == 0 || a != (noisy{}) && b != (noisy{}) { // most factors are constants
				product.terms[i] = product.terms[i].add(a.mul(b))
			}
		}
	}
	return product
}

func (s series) div(t series) series {
	if t = t.trimmed(math.MaxInt); len(t.terms) == 0 {
		return noSeries()
	}
	quotient := series{s.low - t.low, make([]noisy, min(len(s.terms), len(t.terms)))}
	for i := range quotient.terms {
		rest := s.terms[i]
		for j := range i {
			rest = rest.sub(quotient.terms[j].mul(t.terms[i-j]))
		}
		quotient.terms[i] = rest.div(t.terms[0])
	}
	return quotient
}

// derivative returns the derivative in h of a regular series.
func (s series) derivative() (result series) {
	for power := 1; power < s.end(); power++ {
		result.terms = append(result.terms, s.term(power).times(float64(power)))
	}
	return result
}

// of returns f(t) for a regular t, given the series of f about t's first term. It uses Horner's rule.
func (s series) of(t series) series {
	known := min(s.end(), t.end(), seriesTerms)
	if known <= 0 {
		return noSeries()
	}
	distance, result := series{terms: make([]noisy, known)}, series{terms: make([]noisy, known)}
	for power := 1; power < known; power++ {
		distance.terms[power] = t.term(power)
	}
	for power := known - 1; power >= 0; power-- {
		result = result.mul(distance)
		result.terms[0] = s.term(power)
	}
	return result
}

// through returns f(s). taylor gives the coefficient of each power in f's Taylor series about x, from the one before it.
func (s series) through(taylor func(x noisy, power float64, before noisy) noisy) series {
	s = s.regular()
	f, before := series{terms: make([]noisy, seriesTerms)}, noisy{}
	for power := range f.terms {
		f.terms[power] = taylor(s.term(0), float64(power), before)
		before = f.terms[power]
	}
	return f.of(s)
}

func (s series) exp() series {
	return s.through(func(x noisy, power float64, before noisy) noisy {
		if power == 0 {
			return x.each(func(w wide) wide { return exp(w.narrow()) })
		}
		return before.times(1 / power)
	})
}

func (s series) log() series {
	return s.through(func(x noisy, power float64, before noisy) noisy {
		switch power {
		case 0:
			return x.each(func(w wide) wide { return widen(w.log()) })
		case 1:
			return exactly(widen(1)).div(x)
		}
		return before.div(x).times((1 - power) / power)
	})
}

func (s series) pow(t series) series {
	if !t.isConstant() {
		return s.log().mul(t).exp()
	}
	exponent := t.terms[0]
	if exponent[0].z == 0 {
		return constantSeries(exactly(widen(1)))
	}
	// A zero or a pole is taken out first, as h^low.
	s = s.trimmed(math.MaxInt)
	switch low := float64(s.low) * real(exponent[0].narrow()); {
	case cmplx.IsInf(exponent[0].z): // as in x^max_attempts with no limit
		if value := s.regular().term(0).with(wide.pow, exponent); value[0].z == 0 {
			return constantSeries(value)
		}
	case low >= 2*seriesTerms:
		return constantSeries(noisy{})
	case s.low == 0:
		return s.power(exponent)
	case isWhole(exponent[0]) && low > -2*seriesTerms:
		return series{int(low), series{0, s.terms}.power(exponent).terms}
	}
	return noSeries()
}

// power is pow for a series whose first term is not 0.
func (s series) power(exponent noisy) series {
	return s.through(func(x noisy, power float64, before noisy) noisy {
		if power == 0 {
			return x.with(wide.pow, exponent)
		}
		return before.mul(exponent.sub(exactly(widenReal(power - 1)))).div(x).times(1 / power)
	})
}

// erfc integrates the series of its derivative, which is −2/√π · exp(−x²).
func (s series) erfc() series {
	s = s.regular()
	slope := constantSeries(noisy{}).sub(s.mul(s)).exp().mul(s.derivative())
	result := series{terms: []noisy{s.term(0).each(erfc)}}
	for power := range slope.end() {
		result.terms = append(result.terms, slope.term(power).times(-2/math.SqrtPi/float64(power+1)))
	}
	return result
}
