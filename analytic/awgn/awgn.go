// Package awgn gives the packet error probability of a block code on the real
// additive white Gaussian noise channel, whose capacity is ½·log₂(1+SNR) bits per
// channel use. The probability is the average over 2^k equally likely messages.
package awgn

import (
	"fmt"
	"math"
	"strconv"
)

// Bound selects an estimate of the error probability.
type Bound string

const (
	// Shannon is the random-coding achievability bound of Shannon (1959).
	Shannon Bound = "shannon"
	// Converse is the cone-packing lower bound of the same paper.
	Converse Bound = "converse"
	// Normal is the normal approximation of Polyanskiy, Poor and Verdú (2010),
	// with its ½·log₂ n term.
	Normal Bound = "normal"
)

// ErrorProb returns the error probability for infoBits (1 to 100,000) sent in
// blocklength channel uses (2 to 100,000) at snrDB (−50 to 50).
//
// The result is rounded to the nine digits that the quadrature supports, so
// that processors which round differently still agree on it.
func ErrorProb(bound Bound, snrDB float64, infoBits, blocklength int) (float64, error) {
	switch {
	case !(math.Abs(snrDB) <= 50):
		return 0, fmt.Errorf("SNR is %g dB: want -50 to 50", snrDB)
	case infoBits < 1 || infoBits > 100_000:
		return 0, fmt.Errorf("information bits are %d: want 1 to 100000", infoBits)
	case blocklength < 2 || blocklength > 100_000:
		return 0, fmt.Errorf("blocklength is %d: want 2 to 100000", blocklength)
	}
	c := code{power: math.Pow(10, snrDB/10), bits: float64(infoBits), n: float64(blocklength)}
	var prob float64
	switch bound {
	case Shannon:
		_, prob = c.coneBounds()
	case Converse:
		prob, _ = c.coneBounds()
	case Normal:
		prob = c.normalApproximation()
	default:
		return 0, fmt.Errorf("bound is %q: want %s, %s or %s", bound, Shannon, Converse, Normal)
	}
	return strconv.ParseFloat(strconv.FormatFloat(prob, 'e', 8, 64), 64)
}

// A code is 2^bits codewords of n real symbols and the given power.
type code struct{ power, bits, n float64 }

// normalApproximation returns Q((nC − k + ½·log₂ n)/√(nV)).
//
// For k < ½·log₂ n that formula tends to 0 with the SNR, as if noise helped.
// Below the SNR at which it peaks, the peak value is returned instead.
func (c code) normalApproximation() float64 {
	margin := func(logPower float64) float64 {
		p := math.Exp(logPower)
		capacity := math.Log1p(p) / 2
		dispersion := p * (p + 2) / (2 * (p + 1) * (p + 1))
		return (c.n*capacity - c.bits*math.Ln2 + math.Log(c.n)/2) / math.Sqrt(c.n*dispersion)
	}
	logPower := math.Log(c.power)
	least := margin(logPower)
	if c.bits < math.Log2(c.n)/2 {
		least = min(least, margin(argmax(func(x float64) float64 { return -margin(x) }, logPower, 12)))
	}
	return math.Erfc(least/math.Sqrt2) / 2
}
