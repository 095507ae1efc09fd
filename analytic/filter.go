package analytic

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// A series holds the first coefficients of a generating function. Its operations only add and
// multiply positive numbers, so even the smallest coefficient keeps its relative accuracy.
type series []float64

// A lattice is a polynomial in s with evenly spaced powers: the sum of
// weights[j]·s^(first + j·stride).
type lattice struct {
	weights       []float64
	first, stride int
}

func (f lattice) power(j int) int { return f.first + j*f.stride }

// scaled returns the lattice with each weight times a function of its power.
func (f lattice) scaled(by func(power int) float64) lattice {
	weights := make([]float64, len(f.weights))
	for j, weight := range f.weights {
		weights[j] = weight * by(f.power(j))
	}
	return lattice{weights, f.first, f.stride}
}

func (x series) times(f lattice) series {
	y := make(series, len(x))
	for from := 0; from < len(x); from += longestBlock {
		f.addProduct(y[from:min(from+longestBlock, len(x))], x, from)
	}
	return y
}

// A block of coefficients is short enough to stay in the cache while the weights pass over it,
// and long enough to repay a call for each weight.
const shortestBlock, longestBlock = 16, 1 << 11

// addProduct adds to a block the coefficients of the lattice times x, from the power from on.
func (f lattice) addProduct(block, x series, from int) {
	to := from + len(block)
	for j, weight := range f.weights {
		if f.power(j) >= to {
			break
		}
		if start := max(from, f.power(j)); weight > 0 {
			floats.AddScaled(block[start-from:], weight, x[start-f.power(j):to-f.power(j)])
		}
	}
}

// plus adds y to x in place, and returns x.
func (x series) plus(y series) series {
	floats.Add(x, y)
	return x
}

// A filter multiplies a series by a function with no constant term, one coefficient
// at a time. It is called with k = 0, 1, 2, … in turn, and reads only x[:k].
type filter func(x series, k int) float64

// through returns the series x multiplied by a filter's function.
func (x series) through(f filter) series {
	y := make(series, len(x))
	for k := range y {
		y[k] = f(x, k)
	}
	return y
}

// withFeedback divides x in place by 1 − F(s), where F is the sum of some filters. That is the
// recursion y = x + F·y.
func (x series) withFeedback(loops ...filter) series {
	for k := range x {
		for _, loop := range loops {
			x[k] += loop(x, k)
		}
		x[k] = flushed(x[k])
	}
	return x
}

// flushed returns 0 in place of a number that is nearly denormal, since arithmetic on denormal
// numbers is slow.
func flushed(x float64) float64 {
	if x < vanishing {
		return 0
	}
	return x
}

// filter returns the filter that multiplies by the lattice, whose weight at the power 0 must
// be 0. With a lowest power of m, the next m coefficients of the product need only x[:k], so
// it works them out as one block.
func (f lattice) filter() filter {
	f = f.withoutConstant()
	if f.first < shortestBlock {
		return f.plainFilter()
	}
	block := make(series, min(f.first, longestBlock))
	from := -len(block)
	return func(x series, k int) float64 {
		if k == from+len(block) {
			from = k
			clear(block)
			f.addProduct(block, x, from)
		}
		return block[k-from]
	}
}

// withoutConstant returns the lattice without any weight at the power 0.
func (f lattice) withoutConstant() lattice {
	if len(f.weights) > 0 && f.first == 0 {
		return lattice{f.weights[1:], f.stride, f.stride}
	}
	return f
}

// plainFilter is [lattice.filter], one coefficient at a time.
func (f lattice) plainFilter() filter {
	return func(x series, k int) (sum float64) {
		for j, at := 0, k-f.first; j < len(f.weights) && at >= 0; j, at = j+1, at-f.stride {
			sum += f.weights[j] * x[at]
		}
		return sum
	}
}

// identity multiplies by 1. It reads x[k], so it is valid only inside a filter that delays it,
// such as [filter.geometric].
func identity(x series, k int) float64 { return x[k] }

// geometric returns the filter times scale·s/(1 − ratio·s).
func (f filter) geometric(scale, ratio float64) filter {
	var sum float64
	return func(x series, k int) float64 {
		if k > 0 {
			sum = flushed(ratio*sum + scale*f(x, k-1))
		}
		return sum
	}
}

// survival returns the filter Σ P(X > i)·(ratio·s)^i over i ≥ 1, divided by ratio,
// where the lattice gives the probabilities of X. P(X > i) is a staircase, so each
// stair takes one product with a moving sum.
func (f lattice) survival(logRatio float64) filter {
	f = f.withoutConstant()
	stairs, above := lattice{make([]float64, len(f.weights)), f.first, f.stride}, 0.0
	for j := len(f.weights) - 1; j >= 0; j-- {
		stairs.weights[j] = above * math.Exp(logRatio*float64(f.power(j)-1))
		above += f.weights[j]
	}
	firstStair, stair := newWindow(f.first-1, logRatio), newWindow(f.stride, logRatio)
	var sums series
	laterStairs := stairs.filter()
	return func(x series, k int) float64 {
		if k == 0 {
			sums = make(series, len(x))
			return laterStairs(sums, 0) // which is 0, but a filter must be called for every k
		}
		sums[k-1] = stair.push(x[k-1])
		return above*firstStair.push(x[k-1]) + laterStairs(sums, k)
	}
}
