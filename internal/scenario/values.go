package scenario

import (
	"math"
	"math/big"
	"strings"

	"github.com/shortq/shortq/internal/input"
)

// values converts the items of an entry, and records what is wrong with them.
type values struct {
	*entry
	key    *Key
	faults *input.Faults
	notes  *[]string
	cuTime *big.Rat // in seconds, or nil
}

func (v values) reject(it item, text, problem string) {
	v.faults.Addf("%s: %s %s; want %s", it.where, input.Quote(text), problem, v.key.field.want)
}

// A domain is the numbers that a key takes.
type domain struct {
	allows func(float64) bool
	whole  bool
	unit   string // that may follow the number, in lower case
}

// parse reads one number of an item, without checking its range.
func (v values) parse(it item, text string, d domain) *big.Rat {
	if seconds := parseTime(text); seconds != nil && v.key.timing != untimed {
		return v.inCUs(it, text, seconds, d)
	}
	n, err := input.ParseNumber(strings.TrimSuffix(strings.ToLower(strings.TrimSpace(text)), d.unit))
	switch {
	case err != nil && strings.Contains(text, ",") && v.key.List:
		v.reject(it, text, err.Error()+"; a list goes in brackets ([1, 2])")
	case err != nil && strings.Contains(text, ","):
		v.reject(it, text, err.Error()+"; this key takes no list")
	case err != nil:
		v.reject(it, text, err.Error())
	case !d.whole || n.Exact().IsInt():
		return n.Exact()
	case isNearlyWhole(n.Float()):
		return new(big.Rat).SetFloat64(input.Snap(n.Float()))
	default:
		v.reject(it, text, "is fractional, not a whole number")
	}
	return nil
}

// isNearlyWhole leaves out floats so large that they cannot hold a fraction.
func isNearlyWhole(x float64) bool {
	return x != 0 && math.Abs(x) < 1<<44 && input.Snap(x) == math.Round(x)
}

// number reads one number of an item.
func (v values) number(it item, text string, d domain) *big.Rat {
	x := v.parse(it, text, d)
	if x == nil {
		return nil
	}
	allowed := d.allows(input.Float(x)) && (!d.whole || x.Num().IsUint64())
	// [0,001] and [0,28] are lists to YAML, but hardly to their authors.
	switch {
	case it.afterComma != "" && !d.whole && (leadingZero.MatchString(text) || !allowed && it.afterComma == "0"):
		v.reject(it, it.afterComma+","+text, "has a decimal comma, which must be a point")
	case !allowed && looksLikeThousands(it.afterComma+","+text):
		v.reject(it, it.afterComma+","+text, "is read as a list, because thousands take no separator")
	case !allowed:
		v.reject(it, text, "is out of range")
	default:
		v.doubtThousands(it, x)
		return x
	}
	return nil
}

// exact returns the numbers of an item: one, or up to most from a range.
func (v values) exact(it item, d domain, most int) []*big.Rat {
	if it.span != nil {
		return v.expand(it, d, most)
	}
	if v.lacksCommas(it) {
		return nil
	}
	if x := v.number(it, it.text, d); x != nil {
		return []*big.Rat{x}
	}
	return nil
}

// numbers returns the distinct values of an entry, in the order written.
func numbers[T comparable](v values, d domain, convert func(*big.Rat) T) []T {
	return numbersOr(v, d, convert, func(string) bool { return false })
}

// numbersOr is numbers with some words that stand for the zero T.
func numbersOr[T comparable](v values, d domain, convert func(*big.Rat) T, isZero func(text string) bool) []T {
	var result []T
	seen, count := map[T]bool{}, 0
	add := func(value T) {
		if !seen[value] {
			seen[value], result = true, append(result, value)
		}
	}
	if v.key.timing != untimed {
		v.doubtMissingUnits()
	}
	for _, it := range v.items {
		if isZero(it.text) {
			add(*new(T))
			continue
		}
		exact := v.exact(it, d, maxValues-count)
		count += len(exact)
		if count > maxValues {
			v.faults.Addf("%s: has more than %d values", v.where, maxValues)
			return nil
		}
		for _, x := range exact {
			add(convert(x))
		}
	}
	return result
}
