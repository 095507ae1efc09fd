// Package validate puts intervals on a simulation's estimates and tests claimed
// tails against them.
//
// Successive samples are correlated, so binomial intervals and the usual
// goodness-of-fit tests do not apply. Variances come from the scatter between
// independent chunks instead. Deep in a tail, where a few busy cycles supply all
// the hits, a count is treated as a Poisson number of clumps. docs/statistics.md
// gives the method and its measured error rates.
package validate
