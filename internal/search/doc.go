// Package search finds where a function of one variable is within a limit, or is least. It knows no link.
//
// The function need not be monotone. A search evaluates a grid over the whole range, and then looks into
// each gap between two samples that could hide an answer. search.go has that rule.
//
// Arguments are numbered by integers, their positions, and a [Scale] gives each position its value. An
// answer is therefore always an argument at which the function was evaluated, and that a user can type.
package search
