// Package validate puts confidence intervals on a simulation's estimates, and tests
// claimed tails against them.
//
// Successive samples are correlated, so binomial intervals and the usual
// goodness-of-fit tests do not apply. These terms recur:
//
//   - A chunk is an independent piece of a run. The scatter between chunks gives
//     the variance of every estimate.
//   - A row is one threshold of a curve. A hit is a sample at or above it.
//   - A cluster is the hits that come from one busy cycle, or from one sojourn in
//     the bad state of the Gilbert–Elliott channel. Deep in a tail a few clusters
//     supply all the hits, so a count is treated as a Poisson number of clusters,
//     not of samples.
//   - An increment is what one more cluster adds to an estimate: the cluster size
//     over the number of samples. For the rare engine it is what one more weighted
//     path adds. The simulator reports it as [sim.Estimate.Grain]. An estimate of
//     many increments is well resolved. An estimate of a few is not, however small
//     its measured variance.
//   - A weighted tally comes from the rare engine, which uses exponential tilting
//     or importance splitting. It holds sums of weights in place of counts.
//
// Start with [Curve.Test]. docs/calibration.md gives the measured error rates.
package validate
