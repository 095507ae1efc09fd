package claim

import (
	"bytes"
	"math"
	"slices"
	"strconv"

	"github.com/shortq/shortq/internal/input"
)

// A rounding is what a table shows of how its values were computed and printed.
// docs/check.md states the rule.
type rounding struct {
	printed precision
	// earlier is the precision of a rounding before the printing, or zero if there is no sign of one.
	earlier precision
	noise   noise
}

// A precision is the most significant digits of any value below 1, and the finest
// decimal place of any value. Whether a program kept so many digits or so many
// decimals, it was asked for no fewer than these.
type precision struct{ digits, place int }

func (p *precision) include(value float64, digits, place int) {
	p.place = min(p.place, place)
	if math.Abs(value) < 1 {
		p.digits = max(p.digits, digits)
	}
}

// A noise is the error left by arithmetic whose results are multiples of a step.
// A claim that needs more than the usual error does not pass, and one that needs
// more than the most fails.
type noise struct{ step, usual, most float64 }

// subtractionNoise is what 1 − CDF can be off by after a sum of 10,000 terms.
const subtractionNoise = 1e-12

// noises are the ways in which floats lose small tails, coarsest first.
var noises = []noise{
	{step: 0x1p-24, usual: 0x1p-24, most: 0x1p-22},        // 1 − CDF in single precision
	{step: 0x1p-53, usual: 1e-14, most: subtractionNoise}, // 1 − CDF
	{step: 0x1p-149, usual: 0x1p-149, most: 0x1p-149},     // underflow in single precision
}

func roundingOf(rows []tableRow) rounding {
	r := rounding{printed: precision{digits: 1}}
	for _, row := range rows {
		r.printed.include(row.value, int(row.digits), int(row.place))
	}
	r.earlier, r.noise = earlierRounding(rows), r.noiseIn(rows)
	return r
}

// printing returns half a unit in a value's last digit. Programs drop trailing
// zeros, and 0, 1 or 0.5 would be worth little at face value, so a value of at
// most one digit gets those zeros back.
func (r rounding) printing(row tableRow) float64 {
	last := int(row.place)
	switch row.digits {
	case 0:
		last = r.printed.place
	case 1:
		last = max(r.printed.place, last+1-r.printed.digits)
	}
	return math.Pow10(last) / 2
}

// noiseIn returns the coarsest noise that could have left all the values. With few
// digits almost any value could be a multiple of a step, so the noise counts as
// usual only if some value has digits enough to show that it is one.
func (r rounding) noiseIn(rows []tableRow) noise {
	const parsing = 0x1p-52 // the relative error of reading a decimal
	for _, n := range noises {
		fits, shown := true, false
		for _, row := range rows {
			room := r.printing(row) + parsing*math.Abs(row.value)
			fits = fits && math.Abs(row.value-math.Round(row.value/n.step)*n.step) <= room
			shown = shown || row.value != 0 && room < n.step/100
		}
		if !shown {
			n.usual = 0
		}
		if fits {
			return n
		}
	}
	return noise{}
}

// earlierRounding finds values that may have been rounded and then printed with
// more digits, as 6.900000e-05 or 6.899999999998574e-05. A few round numbers, such
// as a requirement has, are taken to mean their zeros.
func earlierRounding(rows []tableRow) precision {
	const fewest = 4
	var needed precision
	values := 0
	for _, row := range rows {
		digits, place := neededFor(row)
		needed.include(row.value, digits, place)
		if row.value < 1 {
			values++
		}
	}
	isPadded := func(row tableRow) bool {
		return row.value < 1 && (int(row.place) < needed.place || int(row.digits) > needed.digits)
	}
	if values < fewest || needed.digits < 2 || !slices.ContainsFunc(rows, isPadded) {
		return precision{}
	}
	return needed
}

// neededFor returns the fewest digits that give a value in single precision, and
// the place of the last.
func neededFor(row tableRow) (digits, place int) {
	const leastSingle = 0x1p-126
	size := math.Abs(row.value)
	if size == 0 || size >= 1 {
		return 0, 0
	}
	if size < leastSingle {
		return int(row.digits), int(row.place)
	}
	var buffer [24]byte
	mantissa, power, _ := bytes.Cut(strconv.AppendFloat(buffer[:0], size, 'e', -1, 32), []byte("e"))
	exponent, _ := strconv.Atoi(string(power))
	digits = max(1, len(mantissa)-1) // all but the point
	return digits, exponent + 1 - digits
}

// hidden returns how far the earlier rounding may have moved a value.
func (r rounding) hidden(row tableRow) float64 {
	if r.earlier.digits == 0 {
		return 0
	}
	last := r.earlier.place
	if row.value != 0 {
		first := int(row.place) + int(row.digits) - 1
		last = max(last, first+1-r.earlier.digits)
	}
	return math.Pow10(last) / 2
}

// asWritten reports a table that must fit without its rounding in order to pass.
// A bound of 0.014 is broken by 0.0144, and a lone 0.01 may mean just that.
func (t *Table) asWritten() bool { return t.terms.isBound() || t.rounding.printed.digits == 1 }

// slack returns how far a value may be from the tail that it stands for.
func (t *Table) slack(row tableRow, as reading) float64 {
	r, float := t.rounding, input.SingleNoise*math.Abs(row.value)+max(0, -row.value)
	switch {
	case !as.strict:
		return float + r.printing(row) + r.noise.most + r.hidden(row)
	case t.asWritten():
		return float
	}
	return float + r.printing(row) + r.noise.usual
}
