package analytic

import "math"

// A jet is the value of a function at a point, with its first two derivatives, for
// forward-mode automatic differentiation. gonum's hyperdual numbers would do, but they lack
// expm1 and log1p, which the accuracy here depends on.
type jet struct{ v, d1, d2 float64 }

func (a jet) add(b jet) jet       { return jet{a.v + b.v, a.d1 + b.d1, a.d2 + b.d2} }
func (a jet) plus(c float64) jet  { return jet{a.v + c, a.d1, a.d2} }
func (a jet) times(c float64) jet { return jet{a.v * c, a.d1 * c, a.d2 * c} }

func (a jet) mul(b jet) jet {
	return jet{a.v * b.v, a.d1*b.v + a.v*b.d1, a.d2*b.v + 2*a.d1*b.d1 + a.v*b.d2}
}

func (a jet) div(b jet) jet {
	v := a.v / b.v
	d1 := (a.d1 - v*b.d1) / b.v
	return jet{v, d1, (a.d2 - 2*d1*b.d1 - v*b.d2) / b.v}
}

// apply is the chain rule, given a function and its derivatives at a.v.
func (a jet) apply(f, f1, f2 float64) jet {
	return jet{f, f1 * a.d1, f2*a.d1*a.d1 + f1*a.d2}
}

func (a jet) exp() jet {
	e := math.Exp(a.v)
	return a.apply(e, e, e)
}

func (a jet) expm1() jet { return a.expm1Given(math.Exp(a.v)) }

// expm1Given saves the time of an exponential, for a caller that has e = exp(a.v).
func (a jet) expm1Given(e float64) jet { return a.apply(math.Expm1(a.v), e, e) }

func (a jet) log1p() jet {
	d1 := a.d1 / (1 + a.v)
	return jet{math.Log1p(a.v), d1, a.d2/(1+a.v) - d1*d1}
}

// exprel is (eˣ−1)/x, which is smooth through 0. It absorbs every 0/0 that the
// theorems have at s = 1.
func (a jet) exprel() jet {
	if math.Abs(a.v) < seriesBelow {
		return a.exprelGiven(math.NaN())
	}
	return a.exprelGiven(math.Exp(a.v))
}

// seriesBelow is the |x| below which exprel uses its Taylor series, and needs no exponential.
const seriesBelow = 0.02

// exprelGiven is exprel for a caller that has e = exp(a.v).
func (a jet) exprelGiven(e float64) jet {
	x := a.v
	if math.Abs(x) < seriesBelow {
		return a.apply(
			1+x*(1./2+x*(1./6+x*(1./24+x*(1./120+x*(1./720+x*(1./5040+x/40320)))))),
			1./2+x*(1./3+x*(1./8+x*(1./30+x*(1./144+x*(1./840+x/5760))))),
			1./3+x*(1./4+x*(1./10+x*(1./36+x*(1./168+x/960)))))
	}
	f := (e - 1) / x
	f1 := (e - f) / x
	return a.apply(f, f1, (e-2*f1)/x)
}
