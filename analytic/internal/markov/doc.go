// Package markov solves Markov chains whose moves take time. It knows no link.
//
// A model is one function from a state to its moves, and [Explore] turns it into a [Graph]. Two
// questions can be asked of a graph:
//
//   - [Graph.Stationary] gives the long-run share of visits to each state, by the elimination of
//     Grassmann, Taksar and Heyman (GTH).
//   - [Passage.Solve] gives the law of the time until the first marked move.
//
// Both only add, multiply and divide numbers that are not negative. So a result of 1e-30 has as
// small a relative error as one near 1. Neither is an iteration that could stop too soon.
//
// The work is limited by counts, never by a clock. So a chain is either solved or refused with a
// [LimitError], alike on every machine.
package markov
