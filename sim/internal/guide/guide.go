// Package guide steers a simulation towards rare outcomes. It knows nothing of links.
//
// The process is a series of yes-or-no questions. A walker is one history of it, with
// a weight. At each question [Branch] copies, keeps or drops the walker, and sets the
// weights so that each answer keeps its expected weight. Weighted sums of outcomes are
// therefore unbiased, however the copies are chosen.
//
// They are precise if a walker's weight is inverse to its worth: the expected value of
// all that it will score, with each outcome valued at one over its probability. A
// [Chart] learns that from a pilot run. It lumps states into cells, counts the moves
// between them, and solves that small Markov chain forwards for the flux through each
// cell, and backwards for its worth. Radiation shielding knows this as weight windows
// from a forward-weighted adjoint (FW-CADIS).
package guide

// A Pair has a number for each answer.
type Pair struct{ No, Yes float64 }

// A Guide holds the worth of each answer in each cell, in walkers per unit of weight.
type Guide map[uint64]Pair

// Worth returns that of a cell. In one that the pilot never saw, chance takes its course.
func (g Guide) Worth(cell uint64, weight float64) Pair {
	if worth, known := g[cell]; known {
		return worth
	}
	return Pair{1 / weight, 1 / weight}
}

const (
	// window is how far a weight may stray from its ideal before the walker is copied
	// or risked. Each such correction adds variance of its own.
	window = 2
	// mostCopies come of one answer. They can be copied again at the next question.
	mostCopies = 64
)

// Copies are the walkers that go on with one answer.
type Copies struct {
	Count  int
	Weight float64 // of each
}

// Branch decides what becomes of a walker at a question. lot is uniform in [0, 1). A thrift
// below 1 makes fewer copies.
func Branch(weight float64, chance, worth Pair, lot, thrift float64) (no, yes Copies) {
	mass := Pair{weight * chance.No, weight * chance.Yes}
	mean := Pair{min(mass.No*worth.No, mostCopies), min(mass.Yes*worth.Yes, mostCopies)}
	all := mean.No + mean.Yes
	if wanted := all; wanted > 1.0/window {
		if all *= thrift; all < window {
			all = 1
		}
		mean = Pair{mean.No / wanted * all, mean.Yes / wanted * all}
	}

	// One lot serves both answers, so that the total is as steady as it can be. The rarer
	// one is rounded first, or its chance might be lost in the sum.
	no.Weight, yes.Weight = mass.No/mean.No, mass.Yes/mean.Yes
	if mean.No < mean.Yes {
		no.Count = roundUpBy(mean.No, lot)
		yes.Count = roundUpBy(all, lot) - no.Count
	} else {
		yes.Count = roundUpBy(mean.Yes, lot)
		no.Count = roundUpBy(all, lot) - yes.Count
	}
	return no, yes
}

// roundUpBy rounds x up if lot is below its fraction, and otherwise down.
func roundUpBy(x, lot float64) int {
	whole := int(x)
	if lot < x-float64(whole) {
		whole++
	}
	return whole
}
