// Package random has the simulator's random number streams and its samplers. It knows no link.
//
// Each chunk of a run gets its own [Streams]: PCG generators whose states are hashes of the run's
// [Key] and the chunk's index. A word is one 64-bit output of a generator.
//
// Geometric variates come from inversion or, for the gaps between arrivals, from Walker's alias
// method ([GapSampler]). No sampler cuts its tail off, and each keeps the relative accuracy of
// very small probabilities.
//
// Stored results depend on which words every function here uses, and in what order.
package random
