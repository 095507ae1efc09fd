package notation

import (
	"math/big"
	"regexp"
	"slices"
	"strings"

	"github.com/shortq/shortq/internal/input"
)

// A Rate says how a key follows from a number of packets per second.
type Rate int

// The rates.
const (
	NoRate   Rate = iota // the key is none of the traffic
	PerCU                // the key counts packets in a CU
	CUsApart             // the key counts CUs between packets
)

var (
	perUnitOfTime = regexp.MustCompile(`^(.*?) *(?:packets?|pkts?)? *(?:/|per ) *(\D+)$`)
	frequency     = regexp.MustCompile(`^(.*?) *(?:(k|M|K)?(?i:hz|pps))$`)
)

// ParseRate returns the packets per second of a text such as 500/s, 2/ms or 1 kHz, or nil if it is no rate.
func ParseRate(text string) *big.Rat {
	var amount string
	var power int
	if m := frequency.FindStringSubmatch(strings.TrimSpace(text)); m != nil {
		amount, power = m[1], map[string]int{"k": 3, "K": 3, "M": 6}[m[2]]
	} else if m := perUnitOfTime.FindStringSubmatch(strings.ToLower(strings.TrimSpace(text))); m != nil {
		if rest, unit, found := input.CutTimeUnit(m[2]); found && rest == "" {
			amount, power = m[1], -unit.Power
		}
	}
	n, err := input.ParseNumber(amount)
	if err != nil {
		return nil
	}
	return new(big.Rat).Set(n.Shifted(power).Exact())
}

// fromRate converts a rate into the key's own unit, or returns nil after a fault.
func (r Reader) fromRate(it Item, text string, perSecond *big.Rat) *big.Rat {
	if r.CUTime == nil || r.CUTime.Sign() <= 0 {
		r.Reject(it, text, "is a rate, which needs cu_time, the length of a CU")
		return nil
	}
	perCU := new(big.Rat).Mul(perSecond, r.CUTime)
	if r.Syntax.Rate == PerCU || perCU.Sign() <= 0 {
		return perCU
	}
	switch apart := perCU.Inv(perCU); {
	case it.rangeParts != nil:
		r.Faults.Addf("%s: %s is a rate, and even steps of a rate are no even steps of a period; list the rates, or give the range in times", it.Where, input.Quote(text))
	case !apart.IsInt():
		r.Faults.Addf("%s: %s is a packet every %.9g CUs; want a whole number of them, such as %.0f", it.Where, input.Quote(text), input.Float(apart), max(1, input.Float(apart)))
	default:
		return apart
	}
	return nil
}

// warnOfMissingRates warns of a list or a range in which some values are rates and others are bare numbers.
func (r Reader) warnOfMissingRates() {
	var texts []string
	for _, it := range r.Items {
		texts = append(texts, it.lengths()...)
	}
	bare := slices.IndexFunc(texts, func(text string) bool { return !isNoNumber(text) })
	if bare >= 0 && slices.ContainsFunc(texts, func(text string) bool { return ParseRate(text) != nil }) {
		r.warnf(r.Items[0], "%s has no unit, and so is not read as a rate; give each rate its own, as in %s/s", texts[bare], texts[bare])
	}
}
