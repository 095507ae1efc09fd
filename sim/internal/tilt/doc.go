// Package tilt is the rare engine for a basic link: importance sampling by exponential tilting
// (Siegmund's algorithm).
//
// Unroll Lindley's recursion backwards in time. The steady-state delay then has the distribution of
// the highest point of the random walk
//
//	S₀,  S₀ − G₁ + S₁,  S₀ − G₁ + S₁ − G₂ + S₂,  …
//
// of independent service times S and gaps G. That walk drifts down. Under tilted inputs it climbs,
// and its likelihood ratio on first reaching a level is an unbiased estimate of the tail there. So
// the record heights of one path, its ladder, estimate the whole curve.
//
// A peak age is max(delay, gap) + service, of three independent parts. Long gaps come from a
// stratified sample, and the service from a tilt of its own.
//
// Gaps have no memory, so a step picked at random also follows the last arrival by a gap. The age
// is then max(delay − rest, gap) + service, where the rest of that gap is a fourth independent
// part. So the age needs only a path that is lowered by such a rest.
package tilt
