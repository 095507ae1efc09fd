package scenario

import (
	"fmt"
	"math"
	"math/big"
	"strconv"

	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/scenario/notation"
)

// A CUTime is the length of a CU in seconds, or 0 if that is not known.
type CUTime float64

// String returns the time in seconds, as a cell of a CSV file has it.
func (t CUTime) String() string { return strconv.FormatFloat(float64(t), 'g', -1, 64) }

// exact returns the time as a fraction of a second. It undoes the rounding of a time such as
// 1/15ms, whose reciprocal is a whole number.
func (t CUTime) exact() *big.Rat {
	if rate := math.Round(1 / float64(t)); t > 0 && 1/rate == float64(t) {
		return big.NewRat(1, int64(rate))
	}
	seconds, _ := new(big.Rat).SetString(t.String())
	return seconds
}

// Of formats the time that some CUs take, in a unit that suits it. It gives four digits, or
// more if it needs them to tell a whole number of CUs from the next.
func (t CUTime) Of(cus float64) string {
	digits := 4
	if cus == math.Round(cus) {
		digits = max(digits, len(fmt.Sprintf("%.0f", cus))+1)
	}
	seconds, _ := strconv.ParseFloat(fmt.Sprintf("%.*g", digits, float64(t)*cus), 64)
	unit := input.TimeUnits()[0]
	for _, larger := range input.TimeUnits() {
		if seconds == 0 || seconds >= math.Pow10(larger.Power) {
			unit = larger
		}
	}
	return fmt.Sprintf("%.14g %s", seconds/math.Pow10(unit.Power), unit.Name)
}

// Reading formats a whole number of CUs with a unit, which is one of time if the length of a CU is known.
func (t CUTime) Reading(cus float64) string {
	switch {
	case math.IsNaN(cus):
		return "-"
	case math.IsInf(cus, 1):
		return "infinite"
	case t > 0:
		return t.Of(cus)
	}
	return fmt.Sprintf("%.0f CUs", cus)
}

// Rate formats a number of packets per CU as packets per second, such as 500/s.
func (t CUTime) Rate(perCU float64) string {
	rate, _ := strconv.ParseFloat(fmt.Sprintf("%.6g", perCU/float64(t)), 64) // it parses its own output
	return fmt.Sprintf("%.9g/s", rate)
}

// BitRate formats a number of bits per CU as bits per second, such as 128 kbit/s.
func (t CUTime) BitRate(perCU float64) string {
	value, prefix := withPrefix(perCU / float64(t))
	return fmt.Sprintf("%.5g %sbit/s", value, prefix)
}

// withPrefix returns a number in thousands, millions or more, with the SI prefix that says which.
func withPrefix(x float64) (scaled float64, prefix string) {
	for _, larger := range []string{"k", "M", "G", "T"} {
		if x >= 999.995 {
			x, prefix = x/1000, larger
		}
	}
	return x, prefix
}

func cuTimes() rule[CUTime] {
	return rule[CUTime]{want: "a time with its unit (ps, ns, us, ms or s) from 1ps to 1000s, such as 0.5us or 1/15ms", read: func(v notation.Reader) []CUTime {
		it := v.Items[0]
		switch seconds := notation.ParseTime(it.Text); {
		case seconds == nil:
			v.Reject(it, it.Text, "is not a time")
		case !within(1e-12, 1000)(input.Float(seconds)):
			v.Reject(it, it.Text, "is out of range")
		default:
			return []CUTime{CUTime(input.Float(seconds))}
		}
		return nil
	}}
}
