// Package importance learns an importance function for importance splitting, and applies it. It
// knows nothing of links.
//
// The process is a series of binary decisions. A particle is one history of the process, with a
// weight. At each decision, [Branch] splits the particle, keeps it, or plays Russian roulette with
// it. It sets the weights so that each outcome keeps its expected weight. Weighted sums are
// therefore unbiased, whatever the importance function is.
//
// They are precise if a particle's weight is inverse to its importance. That is the expected value
// of all that the particle will score, where each score is valued at one over its probability.
//
// A pilot run learns the importance. It aggregates states into bins, and records the moves between
// bins in a [Chain]. That small Markov chain is solved forwards for the flux of each bin, which is
// the mean weight that visits it. It is solved backwards for the value of each bin. The result is a
// [Function]. Radiation transport knows the method as weight windows from a forward-weighted adjoint
// (FW-CADIS).
package importance
