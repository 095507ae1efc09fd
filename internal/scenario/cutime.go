package scenario

import (
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/shortq/shortq/internal/input"
)

// A CUTime is the length of a CU in seconds, or 0 if that is not known.
type CUTime float64

// String returns the time in seconds, as a cell of a CSV file has it.
func (t CUTime) String() string { return strconv.FormatFloat(float64(t), 'g', -1, 64) }

// exact returns the simplest fraction that the time stands for, so that 1/15ms is just that.
func (t CUTime) exact() *big.Rat {
	if rate := math.Round(1 / float64(t)); t > 0 && 1/rate == float64(t) {
		return big.NewRat(1, int64(rate))
	}
	seconds, _ := new(big.Rat).SetString(t.String())
	return seconds
}

// Of returns the time that some CUs take, in the unit that suits it. It has four digits,
// or enough to tell a whole number of them from the next.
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

// parseTime returns the seconds of text such as 0.5us or 1/15ms, or nil if it is no time.
func parseTime(text string) *big.Rat {
	amount, unit, ok := input.CutTimeUnit(text)
	if !ok {
		return nil
	}
	above, below, isFraction := strings.Cut(amount, "/")
	if !isFraction {
		below = "1"
	}
	n, err := input.ParseNumber(strings.TrimSpace(above))
	divisor, divisorErr := input.ParseNumber(strings.TrimSpace(below))
	if err != nil || divisorErr != nil || divisor.Exact().Sign() <= 0 {
		return nil
	}
	return new(big.Rat).Quo(n.Exact(), divisor.Shifted(-unit.Power).Exact())
}

func cuTimes() rule[CUTime] {
	return rule[CUTime]{want: "a time with its unit (ps, ns, us, ms or s) from 1ps to 1000s, such as 0.5us or 1/15ms", read: func(v values) []CUTime {
		it := v.items[0]
		switch seconds := parseTime(it.text); {
		case seconds == nil:
			v.reject(it, it.text, "is not a time")
		case !within(1e-12, 1000)(input.Float(seconds)):
			v.reject(it, it.text, "is out of range")
		default:
			return []CUTime{CUTime(input.Float(seconds))}
		}
		return nil
	}}
}

// A timing says that a key counts CUs, and how it takes a time that is no whole number
// of them. Each rounds only in the way that keeps its meaning.
type timing int

const (
	untimed timing = iota
	unrounded
	roundsUp
	roundsDown
)

// inCUs converts a time that was given for a key in CUs, or returns nil after a fault.
func (v values) inCUs(it item, text string, seconds *big.Rat, d domain) *big.Rat {
	if v.cuTime == nil || v.cuTime.Sign() <= 0 {
		v.reject(it, text, "is a time, which needs cu_time, the length of a CU")
		return nil
	}
	cus := new(big.Rat).Quo(seconds, v.cuTime)
	if !d.whole || cus.IsInt() || cus.Sign() < 0 {
		return cus
	}
	whole := new(big.Int).Div(cus.Num(), cus.Denom())
	switch {
	case v.key.timing == unrounded || it.span != nil:
		v.faults.Addf("%s: %s is %.9g CUs; want a whole number of them, such as %v", it.where, input.Quote(text), input.Float(cus), math.Round(input.Float(cus)))
		return nil
	case v.key.timing == roundsUp:
		whole.Add(whole, big.NewInt(1))
	}
	if rounded, _ := whole.Float64(); math.Abs(rounded-input.Float(cus)) > 0.99 {
		v.warnf(it, "%s is %.9g CUs, and so is taken as %v; if cu_time is rounded, give it as a fraction, such as 1/15ms", input.Quote(text), input.Float(cus), whole)
	}
	return cus.SetInt(whole)
}

// cuTime returns the draft's exactly, or nil. Its own key reports any fault.
func (d *draft) cuTime() *big.Rat {
	if e := d.entries["cu_time"]; e != nil && len(e.items) > 0 {
		return parseTime(e.items[0].text)
	}
	return nil
}
