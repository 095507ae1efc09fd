// Package channel gives the packet error probability of a block code on four
// channels, for one attempt or for several that the receiver combines. The
// probability is the average over M = 2^k equally likely messages.
//
// # SNR
//
// The SNR is the power of a symbol over the variance of the noise on it. With
// Es the energy of a channel use, N0/2 the noise variance in each real
// dimension, and R = k/n bits per channel use:
//
//	channel       a channel use is       SNR         Eb/N0
//	awgn          a real symbol          2·Es/N0     SNR/(2R)
//	bi_awgn       +1 or −1               2·Es/N0     SNR/(2R)
//	complex_awgn  a complex symbol       Es/N0       SNR/R
//	rayleigh      a complex symbol       mean Es/N0  mean SNR/R
//
// So on the two real channels the SNR is Es/N0 + 3.01 dB, and it equals Eb/N0
// at rate ½. With HARQ, all of these refer to one attempt.
//
// # Bounds
//
// On complex_awgn the bounds are package awgn's bounds at 2n real symbols, so
// the last term of the normal approximation is ½·log₂ 2n. On rayleigh they are
// the complex_awgn bounds averaged over the gain. The gain stays the same throughout
// an attempt (quasi-static fading). The receiver knows it, and the sender does not.
//
// On bi_awgn, let Z be normal with mean and variance SNR, iₛ = ln 2 − ln(1 + exp(−2sZ)), and
//
//	F(s, γ) = E[min(1, exp(γ − Σ iₛ))], with the sum over n symbols.
//
// Achievability is the random-coding union bound with parameter s (RCUs), the least
// over s of F(s, ln(M−1)). Its random codewords may coincide, so at any SNR it is at
// least (M−1)/2ⁿ, although good codes do better. The converse is the largest over γ
// of F(1, γ) − e^γ/M.
//
// The normal approximation is not a bound, and far into the tail it may be below
// the converse. On bi_awgn with k > n it is never below 1 − 2ⁿ/M, as no code is,
// and with k > n + ½·log₂ n it is 1.
//
// # HARQ
//
// With hybrid ARQ (HARQ), the receiver combines the attempts at a packet.
// Let eⱼ be the error probability at j times the SNR (chase) or j times the
// blocklength (incremental). On rayleigh each attempt has an independent gain,
// and chase averages over their sum. Attempt j fails with probability eⱼ/eⱼ₋₁.
// That assumes that
//
//   - the failures are nested: if j attempts cannot decode a packet, neither can fewer;
//   - the receiver knows when it has decoded, and spends no bits on finding out;
//   - it keeps all that it has received of the packet;
//   - for incremental, one code meets the bound at every length at once.
//
// The ratios are therefore a model, and not bounds themselves. With chase on
// bi_awgn, the achievability bound levels off at (M−1)/2ⁿ, so the attempts must be
// limited unless n − k is above 100.
package channel
