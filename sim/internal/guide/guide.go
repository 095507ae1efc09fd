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

// A Temper says how far to act on a guide that may be wrong.
type Temper struct {
	// Thrift is the share of the copies that it asks for that are made.
	Thrift float64
	// Mercy is the least chance to survive a question. A walker that it undervalues then
	// has some time to show its worth.
	Mercy float64
}

// Branch decides what becomes of a walker at a question. lot is uniform in [0, 1).
func Branch(weight float64, chance, worth Pair, lot float64, temper Temper) (no, yes Copies) {
	mass := Pair{weight * chance.No, weight * chance.Yes}
	mean := Pair{min(mass.No*worth.No, mostCopies), min(mass.Yes*worth.Yes, mostCopies)}
	wanted, all := mean.No+mean.Yes, 1.0
	if wanted <= 1.0/window {
		all = max(wanted, temper.Mercy)
	} else if wanted*temper.Thrift >= window {
		all = wanted * temper.Thrift
	}
	mean = Pair{mean.No * (all / wanted), mean.Yes * (all / wanted)}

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
