// Package sim simulates a short-packet link and tallies its delays, ages and
// losses. It knows the model and no formula for its results.
//
// A run is a sequence of independent chunks, each free of start-up bias; regime.go
// says how. A chunk's size and random numbers depend only on the [Config] and the
// chunk's index, and a [Tally] holds only integers, so chunks may be simulated in any
// order, on any number of machines, and always add up to the same bytes.
//
// To learn the model, read tick.go. The event engine is the same process made fast:
// jump.go for any link, and event.go for the paper's. The rare engine reaches tails
// that neither can: split.go for any link, and rare.go for the paper's.
package sim
