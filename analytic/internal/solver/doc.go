// Package solver gives the exact tails, means and loss of a link. It takes the link's Markov chains
// from the packages rules, timed, saturated and joint, solves them with package markov, and keeps account of all that they leave out.
//
// A value is given only if what was left out cannot change its sixth digit. A link is solved only
// if that holds for all tails down to [Floor].
package solver
