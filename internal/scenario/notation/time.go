package notation

import (
	"math"
	"math/big"
	"strings"

	"github.com/shortq/shortq/internal/input"
)

// ParseTime returns the seconds of a text such as 0.5us or 1/15ms, or nil if it is no time.
func ParseTime(text string) *big.Rat {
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

// A Timing says whether a key counts CUs, and what becomes of a time that is no whole number
// of them. A key rounds only in the direction that keeps its meaning.
type Timing int

// The timings.
const (
	Untimed   Timing = iota // the key is no length of time
	Unrounded               // a key of whole numbers refuses a fraction of a CU
	RoundsUp
	RoundsDown
)

// inCUs converts a time that was given for a key in CUs, or returns nil after a fault.
func (r Reader) inCUs(it Item, text string, seconds *big.Rat, d Domain) *big.Rat {
	if r.CUTime == nil || r.CUTime.Sign() <= 0 {
		r.Reject(it, text, "is a time, which needs cu_time, the length of a CU")
		return nil
	}
	cus := new(big.Rat).Quo(seconds, r.CUTime)
	if !d.Whole || cus.IsInt() || cus.Sign() < 0 {
		return cus
	}
	whole := new(big.Int).Div(cus.Num(), cus.Denom())
	switch {
	case r.Syntax.Timing == Unrounded || it.rangeParts != nil:
		r.Faults.Addf("%s: %s is %.9g CUs; want a whole number of them, such as %v", it.Where, input.Quote(text), input.Float(cus), math.Round(input.Float(cus)))
		return nil
	case r.Syntax.Timing == RoundsUp:
		whole.Add(whole, big.NewInt(1))
	}
	if rounded, _ := whole.Float64(); math.Abs(rounded-input.Float(cus)) > 0.99 {
		r.warnf(it, "%s is %.9g CUs, and so is taken as %v; if cu_time is rounded, give it as a fraction, such as 1/15ms", input.Quote(text), input.Float(cus), whole)
	}
	return cus.SetInt(whole)
}
