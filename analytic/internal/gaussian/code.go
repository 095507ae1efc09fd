// Package gaussian computes error probabilities on the real AWGN channel,
// unrounded and also beyond the range that the public packages accept.
package gaussian

import (
	"fmt"
	"math"

	"github.com/shortq/shortq/analytic/internal/numeric"
)

// A Code is 2^Bits codewords of N real symbols and the given power.
type Code struct{ Power, Bits, N float64 }

// CheckRange reports an argument outside the range that the public packages accept.
func CheckRange(snrDB float64, infoBits, blocklength int) error {
	switch {
	case !(math.Abs(snrDB) <= 50):
		return fmt.Errorf("SNR is %g dB: want -50 to 50", snrDB)
	case infoBits < 1 || infoBits > 100_000:
		return fmt.Errorf("information bits are %d: want 1 to 100000", infoBits)
	case blocklength < 2 || blocklength > 100_000:
		return fmt.Errorf("blocklength is %d: want 2 to 100000", blocklength)
	}
	return nil
}

// NormalApproximation returns Q((nC − k + ½·log₂ n)/√(nV)).
//
// For k < ½·log₂ n that formula tends to 0 with the SNR, as if noise helped.
// Below the SNR at which it peaks, the peak value is returned instead.
func (c Code) NormalApproximation() numeric.Prob {
	logPower := math.Log(c.Power)
	return numeric.Q(min(c.Margin(logPower), c.Margin(c.LeastMarginAt(c.Margin, logPower))))
}

// Margin returns the argument of Q in the normal approximation, (nC − k + ½·log₂ n)/√(nV), at
// the power exp(logPower). C is the capacity and V the dispersion.
func (c Code) Margin(logPower float64) float64 {
	p := math.Exp(logPower)
	capacity := math.Log1p(p) / 2
	dispersion := p * (p + 2) / (2 * (p + 1) * (p + 1))
	return (c.N*capacity - c.Bits*math.Ln2 + math.Log(c.N)/2) / math.Sqrt(c.N*dispersion)
}

// LeastMarginAt returns the logarithm of the power, from logPower up, at which a margin is
// least. A normal approximation is clamped to its value there, so that it never improves as
// the power falls.
func (c Code) LeastMarginAt(margin func(logPower float64) float64, logPower float64) float64 {
	const highest = 12
	if c.Bits >= math.Log2(c.N)/2 || logPower >= highest {
		return logPower
	}
	return numeric.Argmax(func(x float64) float64 { return -margin(x) }, logPower, highest)
}
