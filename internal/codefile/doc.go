// Package codefile reads a table of a real code's block error rate: a result
// file of the AFF3CT simulator, or a CSV file.
//
// A long table holds many curves, and a [Where] chooses the rows of one. If a file
// leaves the meaning of a column open, the table's warnings say what was assumed.
//
// A curve is the rows of one code, in the order of their SNR. A measured zero is
// a row in which no error was seen. It says that the simulation was too short,
// not that the code never fails, so it is never given out as an error
// probability.
//
// The SNR is the energy of a channel use (CU) over the variance of its noise.
// With BPSK a CU is one real symbol, whose noise has the variance N0/2, so the SNR
// is Es/N0 + 3.01 dB. With PSK or QAM a CU is one complex symbol, and the SNR is
// Es/N0. A CSV file does not say which it holds, so it must give the SNR itself.
package codefile
