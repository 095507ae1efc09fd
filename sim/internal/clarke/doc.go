// Package clarke draws the gains of Rayleigh fading in Clarke's model: a stationary complex Gaussian process with
// the power 1 and the autocorrelation J₀(2π·cycles), where a cycle is one period of the Doppler frequency.
//
// The process is band-limited, so its values on a grid determine it. An autoregressive filter of high order draws
// those values, and a windowed sinc interpolates between them (filters.go). The values are exactly Gaussian, and stationary from
// the first. The autocorrelation is J₀ to within 1e-4 up to a lag of 32 cycles.
//
// After a longer gap, the grid begins anew. The first value then has its exact correlation with the value before the gap, and
// depends on nothing older. So a gain costs at most 32 cycles of the grid, however rare the attempts are.
package clarke
