package formula

import "math"

// erfc is the complementary error function. From 25 on, where a float would soon underflow, it uses
// the asymptotic series (Abramowitz and Stegun 7.1.23).
func erfc(w wide) wide {
	x := real(w.narrow())
	switch {
	case !w.isReal():
		return widenReal(math.NaN())
	case !(x > 25) || math.IsInf(x, 1):
		return widenReal(math.Erfc(x))
	}
	sum, term := 1.0, 1.0
	for m := 1.0; m < 8; m++ {
		term *= -(2*m - 1) / (2 * x * x)
		sum += term
	}
	return exp(complex(-x*x, 0)).mul(widenReal(sum / (x * math.SqrtPi)))
}

// binomial is the number of ways to choose k of n. It is 0 if k is not from 0 to n, and NaN for fractions.
func binomial(all, chosen wide) wide {
	const byProduct = 40
	n, k := snap(real(all.narrow())), snap(real(chosen.narrow()))
	switch {
	case n != math.Round(n) || k != math.Round(k) || math.IsInf(n, 0):
		return widenReal(math.NaN())
	case k < 0 || k > n:
		return wide{}
	}
	if k = min(k, n-k); k > byProduct {
		// Stirling's series, arranged so that nothing cancels for a large n.
		rest := func(x float64) float64 { return (1.0/12 - (1.0/360-1/(1260*x*x))/(x*x)) / x }
		return exp(complex(k*math.Log(n/k)-(n-k)*math.Log1p(-k/n)+math.Log(n/(2*math.Pi*k*(n-k)))/2+rest(n)-rest(k)-rest(n-k), 0))
	}
	product := widen(1)
	for i := 1.0; i <= k; i++ {
		product = product.mul(widenReal(n - k + i)).div(widenReal(i))
	}
	return product
}
