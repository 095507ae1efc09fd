// Package integer has the integer arithmetic that the standard library lacks: 128-bit sums,
// which keep a tally exact, and two small helpers.
package integer
