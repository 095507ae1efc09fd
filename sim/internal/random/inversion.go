package random

import "math"

// An Inversion is a uniform number u in (0, 1), with a rough logarithm. It gives a geometric variate
// for a rate that may be known only later.
type Inversion struct{ u, rough float64 }

// NewInversion takes a number from [Uniform].
func NewInversion(u float64) Inversion { return Inversion{u, -roughLog(u)} }

// Inverts reports whether [Geometric] draws a variate of some rate by one inversion.
func Inverts(rate float64) bool { return rate*geometricBlock >= 1 }

// Geometric returns ⌊−ln(u)/rate⌋, exactly as math.Log and a division give it. The mean is 1/rate. The
// rough logarithm settles all but the quotients that are very near a whole number.
func (v Inversion) Geometric(rate, mean float64) uint64 {
	if k := int64((v.rough - logMargin) * mean); k == int64((v.rough+logMargin)*mean) {
		return uint64(k)
	}
	return uint64(-math.Log(v.u) / rate)
}

const (
	// logMargin is over ten times the error of roughLog, which is below 2⁻³²/4 + 1e-12.
	logMargin = 1e-9
	// logBits are the leading bits of a mantissa that index logTable.
	logBits = 7
)

// logTable cuts [1, 2) into equal intervals. It has the reciprocal and the logarithm of each centre.
var logTable = func() (table [1 << logBits]struct{ reciprocal, log float64 }) {
	for i := range table {
		centre := 1 + (float64(i)+0.5)/(1<<logBits)
		table[i].reciprocal, table[i].log = 1/centre, math.Log(centre)
	}
	return table
}()

// roughLog returns about ln x, for a positive normal x. It writes x = 2ᵉ·centre·(1 + r), where
// |r| < 2⁻⁸, and takes three terms of the series for ln(1 + r).
func roughLog(x float64) float64 {
	const fractionBits, bias = 52, 1023
	bits := math.Float64bits(x)
	entry := &logTable[bits>>(fractionBits-logBits)%(1<<logBits)]
	r := math.Float64frombits(bits%(1<<fractionBits)|bias<<fractionBits)*entry.reciprocal - 1
	return float64(int64(bits>>fractionBits)-bias)*math.Ln2 + entry.log + r + r*r*(r*(1.0/3)-0.5)
}
