package notation

import (
	"math"
	"math/big"
	"strings"

	"github.com/shortq/shortq/internal/formula"
	"github.com/shortq/shortq/internal/input"
)

// maxValues is the most values that one key may have.
const maxValues = 100_000

// A Syntax says what may be written for a key.
type Syntax struct {
	Name, Flag string // of the key, for messages
	Want       string // the allowed values, in words
	List       bool   // the key takes a list or a range
	MayBeEmpty bool   // its list may have no items
	Pairs      bool   // its items are name=value, which a YAML mapping may stand for
	Whole      bool   // it is a key of a point that takes whole numbers
	Timing     Timing
	Rate       Rate
	// Variables are the keys that a formula may use.
	Variables formula.Variables
}

// A Reader converts the items of an entry into values, and records what is wrong with them.
type Reader struct {
	*Entry
	Syntax Syntax
	// CUTime is the length of a CU in seconds, or nil if the scenario gives none.
	CUTime *big.Rat
	// SoleValue returns the value that a key has at every point. It is nil where no key is known.
	SoleValue func(key string) (float64, error)
	// Faults and Warnings are appended to, and may be shared with other readers.
	Faults   *input.Faults
	Warnings *[]string
}

// Reject records the fault that some text of an item has a problem, and says what is allowed.
func (r Reader) Reject(it Item, text, problem string) {
	r.Faults.Addf("%s: %s %s; want %s", it.Where, input.Quote(text), problem, r.Syntax.Want)
}

// A Domain is the set of numbers that a key takes.
type Domain struct {
	Allows func(float64) bool
	Whole  bool
	Unit   string // a unit that may follow the number, in lower case
	// TakesPercent lets a number end in %.
	TakesPercent bool
	// InHertz lets a number end in Hz, kHz or MHz.
	InHertz bool
	// keepsFractions leaves the evenly spaced points of a range exact, instead of rounding them to 12 digits.
	keepsFractions bool
}

// parse reads one number of an item, without checking its range.
func (r Reader) parse(it Item, text string, d Domain) *big.Rat {
	if seconds := ParseTime(text); seconds != nil && r.Syntax.Timing != Untimed {
		return r.inCUs(it, text, seconds, d)
	}
	if perSecond := ParseRate(text); perSecond != nil && r.Syntax.Rate != NoRate {
		return r.fromRate(it, text, perSecond)
	} else if perSecond != nil && d.InHertz {
		return perSecond
	}
	if amount, isPercent := strings.CutSuffix(strings.TrimSpace(text), "%"); isPercent && d.TakesPercent {
		if n, err := input.ParseNumber(strings.TrimSpace(amount)); err == nil {
			return n.Shifted(-2).Exact()
		}
	}
	n, err := input.ParseNumber(strings.TrimSuffix(strings.ToLower(strings.TrimSpace(text)), d.Unit))
	switch {
	case err != nil && r.isFormula(text):
		return r.evaluate(it, text, d)
	case err != nil && strings.Contains(text, ",") && r.Syntax.List:
		r.Reject(it, text, err.Error()+"; a list goes in brackets ([1, 2])")
	case err != nil && strings.Contains(text, ","):
		r.Reject(it, text, err.Error()+"; this key takes no list")
	case err != nil:
		r.Reject(it, text, err.Error())
	case !d.Whole || n.Exact().IsInt():
		return n.Exact()
	case isNearlyWhole(n.Float()):
		return new(big.Rat).SetFloat64(input.Snap(n.Float()))
	default:
		r.Reject(it, text, "is fractional, not a whole number")
	}
	return nil
}

// isNearlyWhole reports whether x differs from a whole number only by rounding noise. It is
// false for floats so large that noise and a fraction look alike.
func isNearlyWhole(x float64) bool {
	return x != 0 && math.Abs(x) < 1<<44 && input.Snap(x) == math.Round(x)
}

// number reads one number of an item, and checks that it is in the domain. It returns nil
// after a fault.
func (r Reader) number(it Item, text string, d Domain) *big.Rat {
	x := r.parse(it, text, d)
	if x == nil {
		return nil
	}
	allowed := d.Allows(input.Float(x)) && (!d.Whole || x.Num().IsUint64())
	// [0,001] and [0,28] are lists to YAML, but hardly to their authors.
	switch {
	case it.afterComma != "" && !d.Whole && (leadingZero.MatchString(text) || !allowed && it.afterComma == "0"):
		r.Reject(it, it.afterComma+","+text, "has a decimal comma, which must be a point")
	case !allowed && looksLikeThousands(it.afterComma+","+text):
		r.Reject(it, it.afterComma+","+text, "is read as a list, because thousands take no separator")
	case !allowed:
		r.Reject(it, text, "is out of range")
	default:
		r.warnOfThousands(it, x)
		return x
	}
	return nil
}

// Exact returns the numbers of an item as exact fractions. A range of more than most numbers
// is a fault.
func (r Reader) Exact(it Item, d Domain, most int) []*big.Rat {
	if it.rangeParts != nil {
		return r.expand(it, d, most)
	}
	if r.lacksCommas(it) {
		return nil
	}
	if x := r.number(it, it.Text, d); x != nil {
		return []*big.Rat{x}
	}
	return nil
}

// Numbers returns the distinct values of the reader's entry, in the order written.
func Numbers[T comparable](r Reader, d Domain, convert func(*big.Rat) T) []T {
	return NumbersOr(r, d, convert, func(string) bool { return false })
}

// NumbersOr is like [Numbers], and reads a word for which isZero is true as the zero T.
func NumbersOr[T comparable](r Reader, d Domain, convert func(*big.Rat) T, isZero func(text string) bool) []T {
	var result []T
	seen, count := map[T]bool{}, 0
	add := func(value T) {
		if !seen[value] {
			seen[value], result = true, append(result, value)
		}
	}
	if r.Syntax.Timing != Untimed {
		r.WarnOfMissingUnits()
	}
	if r.Syntax.Rate != NoRate {
		r.warnOfMissingRates()
	}
	for _, it := range r.Items {
		if isZero(it.Text) {
			add(*new(T))
			continue
		}
		exact := r.Exact(it, d, maxValues-count)
		count += len(exact)
		if count > maxValues {
			r.Faults.Addf("%s: has more than %d values", r.Where, maxValues)
			return nil
		}
		for _, x := range exact {
			add(convert(x))
		}
	}
	return result
}
