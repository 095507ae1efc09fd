package markov

import (
	"maps"
	"slices"
)

// A Law is the distribution of a time in whole steps. It has a list of times with their masses, and
// perhaps a formula for the far tail beyond that list.
type Law struct {
	// Total is the sum of the masses as they were found. All methods divide by it.
	Total float64
	// Dropped is the mass that was left out as negligible, on the same scale.
	Dropped float64
	// Work is about the multiplications that it took to find the law.
	Work float64

	list    table
	far     farTail // nil if the list has all the mass
	shift   int64   // is added to every time
	moments moments // without the shift
}

// A farTail gives the mass from some time on.
type farTail interface {
	begins() int64
	// tail and excess are as for a [Law], for a time that is not before the beginning.
	tail(t int64) float64
	excess(t int64) float64
	moments() moments
}

// moments are the sums of mass·x and mass·x² over the times x.
type moments struct{ first, second float64 }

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

// A table has the sums of a histogram from each of its times on.
type table struct {
	times    []int64
	tails    []float64 // the mass at each time or later
	excesses []float64 // the sum of the tails at each time and all later steps
}

// tableOf takes over a histogram. The tail and the excess at an end past its last time are given.
func tableOf(h histogram, end int64, tail, excess float64) table {
	t := table{times: append(h.times, end), tails: append(h.masses, tail), excesses: make([]float64, len(h.times)+1)}
	t.excesses[len(h.times)] = excess
	for i := len(h.times) - 1; i >= 0; i-- {
		later := t.tails[i+1]
		t.tails[i] += later
		t.excesses[i] = t.tails[i] + later*float64(t.times[i+1]-t.times[i]-1) + t.excesses[i+1]
	}
	return t
}

func (t table) end() int64 { return t.times[len(t.times)-1] }

// at returns the tail and the excess at a time that is not past the end.
func (t table) at(time int64) (tail, excess float64) {
	i, _ := slices.BinarySearch(t.times, time)
	return t.tails[i], t.excesses[i] + t.tails[i]*float64(t.times[i]-time)
}

// LawOf returns the law that has the given mass at each time, with a shift added to every time.
func LawOf(masses map[int64]float64, shift int64) *Law {
	var h histogram
	for _, time := range slices.Sorted(maps.Keys(masses)) {
		h.add(time, masses[time])
	}
	return newLaw(h, nil, shift, 0)
}

// newLaw takes over a histogram, which must end before the far tail begins.
func newLaw(h histogram, far farTail, shift int64, dropped float64) *Law {
	l := &Law{Dropped: dropped, far: far, shift: shift}
	var end int64
	if far != nil {
		l.moments = far.moments()
	}
	for i, mass := range h.masses {
		x := float64(h.times[i])
		l.moments.first += mass * x
		l.moments.second += mass * x * x
		end = h.times[i] + 1
	}
	if far == nil {
		l.list = tableOf(h, end, 0, 0)
	} else {
		l.list = tableOf(h, far.begins(), far.tail(far.begins()), far.excess(far.begins()))
	}
	l.Total = l.list.tails[0]
	return l
}

// Tail returns P(X ≥ t).
func (l *Law) Tail(t int64) float64 {
	switch t -= l.shift; {
	case t <= l.list.end():
		tail, _ := l.list.at(t)
		return tail / l.Total
	case l.far == nil:
		return 0
	}
	return l.far.tail(t) / l.Total
}

// Excess returns the sum of P(X ≥ s) over all s ≥ t, which is the mean of max(0, X − t + 1).
func (l *Law) Excess(t int64) float64 {
	switch t -= l.shift; {
	case t <= l.list.end():
		_, excess := l.list.at(t)
		return excess / l.Total
	case l.far == nil:
		return 0
	}
	return l.far.excess(t) / l.Total
}

// Mean returns E[X].
func (l *Law) Mean() float64 { return l.moments.first/l.Total + float64(l.shift) }

// MeanTriangular returns E[X(X+1)/2], the mean of 1 + 2 + … + X.
func (l *Law) MeanTriangular() float64 {
	shift := float64(l.shift)
	square := (l.moments.second+2*shift*l.moments.first)/l.Total + shift*shift
	return (square + l.Mean()) / 2
}
