// Package splitting is the rare engine for any link: importance splitting, with an importance
// function that a pilot run learns.
//
// A start is the moment at which a unit gets its first attempt. Consider the starts that find the
// link in a typical state, one that the pilot run has seen often, with no rare fault just before. Those states are the entrance states, and they cut the link's history into
// excursions. Every tail is a ratio of two means over excursions: the mean of the samples beyond the
// threshold, over the mean of all samples.
//
// The event engine supplies entrance states from the steady state, in independent chunks. From each
// one, a tree of weighted particles explores the next excursion, and the rare turns that it could
// take. Package importance decides where particles are split, and keeps their weights unbiased.
// It also plays Russian roulette: it drops unimportant particles at random, and raises the weight of
// those that survive.
//
// In a limited buffer, the delay is found by the tagged-customer method. A copy of the particle
// follows each admitted unit to its end.
//
// The files, in the order to read them:
//
//   - particle.go, buffer.go and probabilities.go state the model as binary decisions.
//   - tree.go follows one particle and its copies.
//   - entrance.go, faults.go and sampler.go say where excursions begin and end.
//   - aggregation.go, binning.go and wholestate.go sort states into the bins of the importance function.
//   - pilot.go learns that function, and worker.go and scores.go use it to make chunks.
//   - engine.go is the entry for package sim, and reach.go refuses links that would take too long.
package splitting
