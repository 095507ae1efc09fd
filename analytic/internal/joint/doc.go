// Package joint states a shared link as one Markov chain of all its sources. That is in reach only for a few sources, unless
// the scheduler cannot tell them apart.
//
// Each source follows the rules of package timed. This package adds the scheduler (scheduler.go), and multiplies the
// sources' probabilities (product.go). A chain watches one source, whose units it counts and tags.
//
// Two things keep a state small:
//
//   - Under the schedulers random and aloha, sources with the same parameters are exchangeable. A state then has only
//     the number of sources in each condition.
//   - The schedulers oldest and max_age compare ages, which have no bound. A state keeps only their ranks (ages.go).
package joint
