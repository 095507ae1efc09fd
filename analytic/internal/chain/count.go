package chain

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/shortq/shortq/link"
)

// A Count is the law of a whole number, without its rare values at both ends.
type Count struct {
	Least   int64
	Probs   []float64 // of Least, Least+1, …
	Omitted float64   // a bound on the probability of the other values
}

// Exactly returns the law of a number that is certain.
func Exactly(value int64) Count { return Count{Least: value, Probs: []float64{1}} }

// Binomial returns the law of the successes in some trials, each of which succeeds with
// probability p and fails with q. It works outwards from the mode, by the ratios of neighbours.
func Binomial(trials int64, p, q, rare float64) Count {
	if q == 0 {
		return Exactly(trials)
	}
	mode := min(trials, int64(float64(trials+1)*p))
	c := Exactly(mode)
	// extend adds values until the rest is rare. The ratios fall, so the rest is below a geometric series.
	extend := func(values int64, ratio func(i int64) float64) {
		for i, prob := int64(0), 1.0; i < values; i++ {
			r := ratio(i)
			if prob *= r; r < 1 && prob/(1-r) <= rare {
				c.Omitted += prob / (1 - r)
				return
			}
			c.Probs = append(c.Probs, prob)
		}
	}
	extend(mode, func(i int64) float64 { return float64(mode-i) * q / (float64(trials-mode+i+1) * p) })
	slices.Reverse(c.Probs)
	c.Least = mode - int64(len(c.Probs)) + 1
	extend(trials-mode, func(i int64) float64 { return float64(trials-mode-i) * p / (float64(mode+i+1) * q) })
	floats.Scale(1/floats.Sum(c.Probs), c.Probs)
	return c
}

// Each visits the values below a limit, and then the limit with the probability of all other values.
func (c Count) Each(limit int64, visit func(value int64, prob float64)) {
	for i, prob := range c.Probs {
		if c.Least+int64(i) >= limit {
			visit(limit, floats.Sum(c.Probs[i:]))
			return
		}
		visit(c.Least+int64(i), prob)
	}
}

// MeanAbove returns the mean by which the value exceeds a limit.
func (c Count) MeanAbove(limit int64) (mean float64) {
	for i := max(0, limit+1-c.Least); i < int64(len(c.Probs)); i++ {
		mean += c.Probs[i] * float64(c.Least+i-limit)
	}
	return mean
}

// UnitSizes returns the law of the packets in a unit of Bernoulli traffic.
func UnitSizes(l link.Link, rare float64) Count {
	if l.Mode != link.Sync {
		return Exactly(1)
	}
	some := -math.Expm1(float64(l.Step()) * math.Log1p(-l.ArrivalProb))
	sizes := Binomial(l.Step(), l.ArrivalProb, 1-l.ArrivalProb, rare*some)
	if sizes.Least == 0 {
		sizes.Least, sizes.Probs = 1, sizes.Probs[1:]
	}
	floats.Scale(1/floats.Sum(sizes.Probs), sizes.Probs)
	sizes.Omitted /= some
	return sizes
}
