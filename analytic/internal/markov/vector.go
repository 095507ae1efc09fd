package markov

import (
	"math/bits"

	"gonum.org/v1/gonum/floats"
)

// A span is the indices from low up to, but not including, high. It is empty if high is 0.
type span struct{ low, high int32 }

func (s span) length() int64 { return int64(s.high - s.low) }

func (s span) union(other span) span {
	if s.high == 0 {
		return other
	}
	return span{min(s.low, other.low), max(s.high, other.high)}
}

// A vector is 0 outside the indices low to low+len(values)−1.
type vector struct {
	low    int32
	values []float64
}

// addScaled adds a multiple of another vector, whose indices must lie within this one's.
func (v vector) addScaled(factor float64, other vector) {
	if len(other.values) > 0 {
		floats.AddScaled(v.values[other.low-v.low:][:len(other.values)], factor, other.values)
	}
}

// trimmed leaves out the values below [Underflow] at both ends.
func (v vector) trimmed() vector {
	for len(v.values) > 0 && v.values[0] < Underflow {
		v.low, v.values = v.low+1, v.values[1:]
	}
	for len(v.values) > 0 && v.values[len(v.values)-1] < Underflow {
		v.values = v.values[:len(v.values)-1]
	}
	return v
}

// below returns the part with the indices below a limit.
func (v vector) below(limit int32) vector {
	return vector{v.low, v.values[:max(0, min(len(v.values), int(limit-v.low)))]}
}

// A pool reuses the memory of vectors. It has a list for each capacity that is a power of two.
type pool [32][][]float64

func (p *pool) take(length int64) []float64 {
	size := bits.Len64(uint64(length - 1))
	free := p[size]
	if len(free) == 0 {
		return make([]float64, length, 1<<size)
	}
	values := free[len(free)-1][:length]
	p[size] = free[:len(free)-1]
	clear(values)
	return values
}

func (p *pool) giveBack(values []float64) {
	size := bits.Len(uint(cap(values) - 1))
	p[size] = append(p[size], values)
}
