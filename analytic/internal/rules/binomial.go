package rules

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A count is the law of a whole number, without its rare values at both ends.
type count struct {
	least   int64
	probs   []float64 // of least, least+1, …
	omitted float64   // a bound on the probability of the other values
}

func exactly(value int64) count { return count{least: value, probs: []float64{1}} }

// binomial returns the law of the successes in some trials, each of which succeeds with
// probability p and fails with q. It works outwards from the mode, by the ratios of neighbours.
func binomial(trials int64, p, q, rare float64) count {
	if q == 0 {
		return exactly(trials)
	}
	mode := min(trials, int64(float64(trials+1)*p))
	c := exactly(mode)
	// extend adds values until the rest is rare. The ratios fall, so the rest is below a geometric series.
	extend := func(values int64, ratio func(i int64) float64) {
		for i, prob := int64(0), 1.0; i < values; i++ {
			r := ratio(i)
			if prob *= r; r < 1 && prob/(1-r) <= rare {
				c.omitted += prob / (1 - r)
				return
			}
			c.probs = append(c.probs, prob)
		}
	}
	extend(mode, func(i int64) float64 { return float64(mode-i) * q / (float64(trials-mode+i+1) * p) })
	slices.Reverse(c.probs)
	c.least = mode - int64(len(c.probs)) + 1
	extend(trials-mode, func(i int64) float64 { return float64(trials-mode-i) * p / (float64(mode+i+1) * q) })
	floats.Scale(1/floats.Sum(c.probs), c.probs)
	return c
}

// each visits the values below a limit, and then the limit with the probability of all other values.
func (c count) each(limit int64, visit func(value int64, prob float64)) {
	for i, prob := range c.probs {
		if c.least+int64(i) >= limit {
			visit(limit, floats.Sum(c.probs[i:]))
			return
		}
		visit(c.least+int64(i), prob)
	}
}

// meanAbove returns the mean by which the value exceeds a limit.
func (c count) meanAbove(limit int64) (mean float64) {
	for i := max(0, limit+1-c.least); i < int64(len(c.probs)); i++ {
		mean += c.probs[i] * float64(c.least+i-limit)
	}
	return mean
}
