// Package tally adds up the chunks of a run, and turns the sums into estimates.
//
// Chunks are independent. Every tail and every mean is a ratio estimator: a sum over chunks,
// divided by the sum of their samples. A [Tally] keeps the first and second moments of those
// sums for each row of a [Grid] of thresholds. That gives each estimate its variance, as in the
// regenerative method, from a state whose size does not grow with the run.
//
// All sums are integers, so they do not depend on the order of the chunks. There are three kinds:
//
//   - The plain engines give counts.
//   - Exponential tilting gives weights with a known bound, the [Envelope]. They are rounded to a
//     fixed share of that bound.
//   - Importance splitting gives [Weights] with no known bound. They are summed in big integers.
//
// A variance cannot show events that have yet to occur. So each [Estimate] also has an increment:
// how far one more cluster of samples, or one more weighted path, could move it.
package tally
