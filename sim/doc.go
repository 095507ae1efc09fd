// Package sim simulates a short-packet link and tallies the delay and the peak
// age of what it delivers. It knows the model and no formula for its results.
//
// A run is a sequence of independent chunks. Each starts with an empty buffer
// and ends with a busy cycle, so there is no warm-up to discard. A chunk's size
// and random numbers depend only on the [Config] and the chunk's index, and a
// [Tally] holds only integers, so chunks may be simulated in any order, on any
// number of machines, and always add up to the same bytes.
//
// To learn the model, read tick.go. The event engine (event.go) is
// the same process made fast, and rare.go reaches tails that neither can.
package sim
