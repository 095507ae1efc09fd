// Package numeric holds the one-dimensional searches, the quadrature and the arithmetic of
// tiny probabilities that package analytic and its channels share.
//
// To find a minimum, use [Minimize], or [MinimizeSmooth] if the function is smooth and slow
// to evaluate. To find where a function changes sign, use [Bisect] if it is cheap, [Root] if
// it is slow, and [LastInside] if the result must lie on a given side of the change.
//
// Each search must go on evaluating the same points, because its rounding errors reach the
// user. The error probabilities of the channels enter the random streams and the names of
// result folders, and the CSV files print every digit of a float64.
package numeric
