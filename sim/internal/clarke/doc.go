// Package clarke draws the gains of Rayleigh fading in Clarke's model: a stationary complex Gaussian process with
// the power 1 and the autocorrelation J₀(2π·cycles), where a cycle is the reciprocal of the Doppler frequency.
//
// There are two methods, and [New] picks one for a link. Both give values that are exactly Gaussian, and stationary from the
// first. Both have the right autocorrelation over at least 32 cycles. docs/fading.md says where that falls short.
//
//   - grid.go draws the process on a grid and interpolates. Its cost follows the cycles that pass.
//   - conditional.go draws each value given the latest ones. It serves links on which those reach further back than 32 cycles,
//     and one packet's attempts do too.
package clarke
