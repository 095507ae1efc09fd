package markov

import (
	"maps"
	"math"
	"slices"
)

// A Law is the distribution of a time in whole steps. It has a list of times with their masses.
// The last part of that list may repeat for ever, smaller by a constant factor each time.
type Law struct {
	// Total is the sum of the masses as they were found. All methods divide by it.
	Total float64
	// Dropped is the mass that was left out as negligible, on the same scale.
	Dropped float64

	times    []int64   // rising
	tails    []float64 // the mass at each time or later
	excesses []float64 // the sum of the tails at each time and all later steps
	decay    decay

	mean, triangular float64
}

// A decay says that the masses from start to start+length−1 repeat. Its length is 0 if they do not.
type decay struct {
	start, length int64
	// ended is the share by which each repeat is smaller than the one before. Its complement
	// could be too near 1 to be stored.
	ended float64
}

// A histogram collects masses at rising times.
type histogram struct {
	times  []int64
	masses []float64
}

func (h *histogram) add(time int64, mass float64) {
	if mass > 0 {
		h.times, h.masses = append(h.times, time), append(h.masses, mass)
	}
}

// LawOf returns the law that has the given mass at each time.
func LawOf(masses map[int64]float64) *Law {
	var h histogram
	for _, time := range slices.Sorted(maps.Keys(masses)) {
		h.add(time, masses[time])
	}
	return newLaw(h, 0, decay{}, 0)
}

// newLaw takes over a histogram, and adds shift to its times.
func newLaw(h histogram, shift int64, d decay, dropped float64) *Law {
	for i := range h.times {
		h.times[i] += shift
	}
	d.start += shift
	l := &Law{Dropped: dropped, times: h.times, tails: h.masses, excesses: make([]float64, len(h.times)), decay: d}

	// The repeats of a mass at x lie at x + k·length. These are Σ rᵏ, Σ k·rᵏ and Σ k²·rᵏ over k ≥ 1.
	var sum0, sum1, sum2 float64
	if d.length > 0 {
		r := 1 - d.ended
		sum0 = r / d.ended
		sum1 = sum0 / d.ended
		sum2 = sum1 * (1 + r) / d.ended
	}
	length, end := float64(d.length), d.start+d.length
	var tail, excess float64 // at the end of the list
	for i, mass := range h.masses {
		x := float64(h.times[i])
		l.mean += mass * x
		l.triangular += mass * x * (x + 1) / 2
		if d.length > 0 && h.times[i] >= d.start {
			tail += mass * sum0
			excess += mass * (sum0*float64(h.times[i]-d.start+1) + sum1*(1-d.ended)*length)
			l.mean += mass * (sum0*x + sum1*length)
			l.triangular += mass * (sum0*x*(x+1) + sum1*length*(2*x+1) + sum2*length*length) / 2
		}
	}
	if d.length > 0 { // a last entry with no mass stands for all the repeats
		l.times, l.tails, l.excesses = append(l.times, end), append(l.tails, tail), append(l.excesses, excess)
	} else if last := len(l.times) - 1; last >= 0 {
		l.excesses[last] = l.tails[last]
	}
	for i := len(l.times) - 2; i >= 0; i-- {
		later := l.tails[i+1]
		l.tails[i] += later
		l.excesses[i] = l.tails[i] + later*float64(l.times[i+1]-l.times[i]-1) + l.excesses[i+1]
	}
	if len(l.tails) > 0 {
		l.Total = l.tails[0]
	}
	return l
}

// Tail returns P(X ≥ t).
func (l *Law) Tail(t int64) float64 {
	i, _, factor := l.find(t)
	if i == len(l.times) {
		return 0
	}
	return factor * l.tails[i] / l.Total
}

// Excess returns the sum of P(X ≥ s) over all s ≥ t, which is the mean of max(0, X − t + 1).
func (l *Law) Excess(t int64) float64 {
	i, within, factor := l.find(t)
	if i == len(l.times) {
		return 0
	}
	return factor * (l.excesses[i] + l.tails[i]*float64(l.times[i]-within)) / l.Total
}

// find moves a time back into the list by whole repeats. It returns the index of the first entry
// that is not earlier, the moved time, and the factor of those repeats.
func (l *Law) find(t int64) (index int, within int64, factor float64) {
	factor = 1
	if d := l.decay; d.length > 0 && t >= d.start+d.length {
		repeats := (t - d.start) / d.length
		t, factor = t-repeats*d.length, math.Exp(float64(repeats)*math.Log1p(-d.ended))
	}
	index, _ = slices.BinarySearch(l.times, t)
	return index, t, factor
}

// Mean returns E[X].
func (l *Law) Mean() float64 { return l.mean / l.Total }

// MeanTriangular returns E[X(X+1)/2], the mean of 1 + 2 + … + X.
func (l *Law) MeanTriangular() float64 { return l.triangular / l.Total }
