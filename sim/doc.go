// Package sim simulates a short-packet link and tallies its delays, ages and losses. It knows the
// model, and no formula for its results.
//
// A run is a sequence of independent chunks, each free of start-up bias. A chunk's size and random
// numbers depend only on the [Config] and the chunk's index, and a [Tally] holds only integers. So
// chunks may be simulated in any order, on any number of machines, and always add up to the same
// bytes.
//
// Each [Engine] has one or two methods, and each method is a package under internal:
//
//	engine  on a basic link                      on any other link
//	Tick    tick: the model, played literally    the same
//	Event   lindley: Lindley's recursion         event: from one service to the next
//	Rare    tilt: exponential tilting            splitting: importance splitting
//
// A basic link sets only the first four fields of a [link.Link]. To learn the model, read package tick.
package sim
