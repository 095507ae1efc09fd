package model

import (
	"slices"

	"github.com/shortq/shortq/link"
)

// Sources returns the number of a link's sources. The engines number them from 0.
func Sources(l link.Link) int { return max(1, l.Sources) }

// EachSource returns a parameter of each source, from the link that it would have alone.
func EachSource(l link.Link, parameter func(link.Link) float64) []float64 {
	values := make([]float64, Sources(l))
	for i := range values {
		values[i] = parameter(l.Alone(i + 1))
	}
	return values
}

// Weights returns the weight of each source.
func Weights(l link.Link) []float64 {
	if weights := l.SourceWeights.Values(); weights != nil {
		return weights
	}
	return slices.Repeat([]float64{1}, Sources(l))
}

// IsCounted reports whether the metrics count the units of a source, given the link's field Source.
func IsCounted(source, chosen int) bool { return chosen == 0 || source == chosen-1 }

// TieShare is the share of the largest weighted age from which another ties with it. It allows for
// rounding, so that the weights 0.1 and 0.3 act as 1 and 3 do.
const TieShare = 1 - 1e-15

// A Disturbance changes a link for a while, so that a run goes on from another state than the empty
// one. Nothing is counted while it lasts. The zero Disturbance changes nothing.
type Disturbance struct {
	// ErrorProb, unless it is 0, is that of every attempt that can both fail and succeed. With
	// FailsSureAttempts, it is also that of the attempts that otherwise cannot fail.
	ErrorProb         float64
	FailsSureAttempts bool
	// AccessProb, unless it is 0, takes the place of the link's.
	AccessProb float64
}

// Raise returns the error probability that an attempt has in place of its usual one.
func (d *Disturbance) Raise(usual float64) float64 {
	if d.ErrorProb > 0 && usual < 1 && (usual > 0 || d.FailsSureAttempts) {
		return d.ErrorProb
	}
	return usual
}
