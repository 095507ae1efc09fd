package claim

import (
	"math"
	"slices"

	"github.com/shortq/shortq/internal/input"
)

// A rounding is what a table shows of how its values were computed and printed.
// docs/reference.md states the rule.
type rounding struct {
	// digits is the most significant digits of any value below 1, and place the
	// finest decimal place of any value. Whether a program prints so many digits or
	// so many decimals, it was asked for no fewer than these.
	digits, place int
	noise         noise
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
	r := rounding{digits: 1}
	for _, row := range rows {
		r.place = min(r.place, int(row.place))
		if math.Abs(row.value) < 1 {
			r.digits = max(r.digits, int(row.digits))
		}
	}
	for _, n := range noises {
		offStep := func(row tableRow) bool {
			const parsing = 0x1p-52 // the relative error of reading a decimal
			nearest := math.Round(row.value/n.step) * n.step
			return math.Abs(row.value-nearest) > r.printing(row)+parsing*math.Abs(row.value)
		}
		if !slices.ContainsFunc(rows, offStep) {
			r.noise = n
			break
		}
	}
	return r
}

// printing returns half a unit in a value's last digit. Programs drop trailing
// zeros, and 0, 1 or 0.5 would be worth little at face value, so a value of at
// most one digit gets those zeros back.
func (r rounding) printing(row tableRow) float64 {
	last := int(row.place)
	switch row.digits {
	case 0:
		last = r.place
	case 1:
		last = max(r.place, last+1-r.digits)
	}
	return math.Pow10(last) / 2
}

// asWritten reports a table that must fit without its rounding in order to pass.
// A bound of 0.014 is broken by 0.0144, and a lone 0.01 may mean just that.
func (t *Table) asWritten() bool { return t.upperBound || t.rounding.digits == 1 }

// slack returns how far a value may be from the tail that it stands for.
func (t *Table) slack(row tableRow, as reading) float64 {
	float := input.SingleNoise*math.Abs(row.value) + max(0, -row.value)
	switch {
	case !as.strict:
		return float + t.rounding.printing(row) + t.rounding.noise.most
	case t.asWritten():
		return float
	}
	return float + t.rounding.printing(row) + t.rounding.noise.usual
}
