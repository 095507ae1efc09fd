// Package fading averages a code's error curve over Rayleigh fading, for attempts that the receiver adds up (chase combining).
//
// The sum of the attempts' gains is distributed as Σ λᵢEᵢ. The λᵢ are the eigenvalues of the attempts' correlation
// matrix, and the Eᵢ are independent and exponential with the mean 1.
//
// The density of that sum has partial fractions, but they cancel to hundreds of digits. So sum.go inverts its
// Laplace transform instead. An eigenvalue then needs only an absolute accuracy, far below the gain at which the code begins
// to fail. That gain is above 1e-11 for every SNR and code that is allowed, so a float64 is enough.
package fading
