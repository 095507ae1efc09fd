// Package vector has AVX-512 and AVX2 kernels that draw, queue and count a block of units at a time.
//
// Each kernel gives exactly what a scalar loop elsewhere gives, and that loop says what the result is.
// Words and Gaps serve package event, as does Attempts. Draw serves package basic, and Serve package
// lindley. The generator jumps ahead to fill the lanes of a vector, and Lindley's recursion becomes a
// prefix sum and a prefix maximum.
//
// The program in gen states each kernel once, and writes the assembly.
package vector
