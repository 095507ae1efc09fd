package scenario

import (
	"math"
	"math/big"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/shortq/shortq/internal/input"
)

// values converts the items of an entry, and records what is wrong with them.
type values struct {
	*entry
	key    *key
	faults *input.Faults
	notes  *[]string
}

func (v values) reject(it item, text, problem string) {
	v.faults.Addf("%s: %s %s; want %s", it.where, input.Quote(text), problem, v.key.want)
}

// A rule says which numbers a key takes.
type rule struct {
	allows func(float64) bool
	whole  bool
	unit   string // that may follow the number, in lower case
}

// parse reads one number of an item, without checking its range.
func (v values) parse(it item, text string, r rule) *big.Rat {
	n, err := input.ParseNumber(strings.TrimSuffix(strings.ToLower(strings.TrimSpace(text)), r.unit))
	switch {
	case err != nil && strings.Contains(text, ",") && v.key.list:
		v.reject(it, text, err.Error()+"; a list goes in brackets ([1, 2])")
	case err != nil && strings.Contains(text, ","):
		v.reject(it, text, err.Error()+"; this key takes no list")
	case err != nil:
		v.reject(it, text, err.Error())
	case !r.whole || n.Exact().IsInt():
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
func (v values) number(it item, text string, r rule) *big.Rat {
	x := v.parse(it, text, r)
	if x == nil {
		return nil
	}
	allowed := r.allows(input.Float(x)) && (!r.whole || x.Num().IsUint64())
	// [0,001] and [0,28] are lists to YAML, but hardly to their authors.
	switch {
	case it.afterComma != "" && !r.whole && (leadingZero.MatchString(text) || !allowed && it.afterComma == "0"):
		v.reject(it, it.afterComma+","+text, "has a decimal comma, which must be a point")
	case !allowed && thousands.MatchString(it.afterComma+","+text):
		v.reject(it, it.afterComma+","+text, "is read as a list, because thousands take no separator")
	case !allowed:
		v.reject(it, text, "is out of range")
	default:
		v.doubtThousands(it, x)
		return x
	}
	return nil
}

// numbers returns the distinct values of an entry, in the order written.
func numbers[T comparable](v values, r rule, convert func(*big.Rat) T) []T {
	var result []T
	seen, count := map[T]bool{}, 0
	for _, it := range v.items {
		var exact []*big.Rat
		switch {
		case it.span != nil:
			exact = v.expand(it, r, maxValues-count)
		case v.lacksCommas(it):
		default:
			if x := v.number(it, it.text, r); x != nil {
				exact = append(exact, x)
			}
		}
		count += len(exact)
		if count > maxValues {
			v.faults.Addf("%s: has more than %d values", v.where, maxValues)
			return nil
		}
		for _, x := range exact {
			if value := convert(x); !seen[value] {
				seen[value], result = true, append(result, value)
			}
		}
	}
	return result
}

// words returns the distinct keywords of an entry. If there are two choices,
// "both" stands for them.
func words[T ~string](v values, choices ...T) []T {
	var result []T
	for _, it := range v.items {
		texts := []string{it.text}
		if v.key.list {
			texts = strings.Split(it.text, ",")
		}
		for _, text := range texts {
			meant := []T{T(input.Word(text))}
			if meant[0] == "both" && len(choices) == 2 {
				meant = choices
			}
			for _, word := range meant {
				if !slices.Contains(choices, word) {
					v.reject(it, text, "is not allowed")
				} else if !slices.Contains(result, word) {
					result = append(result, word)
				}
			}
		}
	}
	return result
}

func (v values) folderName() string {
	it := v.items[0]
	if !isFolderName(it.text) {
		v.reject(it, it.text, "cannot name a folder inside results/")
	}
	return it.text
}

func isFolderName(name string) bool {
	return filepath.IsLocal(name) && strings.Trim(name, ". ") != "" && len(name) <= 100 &&
		!strings.ContainsAny(name, `/\`) && !strings.ContainsFunc(name, unicode.IsControl)
}

var durationPart = regexp.MustCompile(`(\d+\.?\d*|\.\d+) *(ms|s(?:ec(?:ond)?s?)?|m(?:in(?:ute)?s?)?|h(?:(?:ou)?rs?)?|d(?:ays?)?) *`)

func (v values) duration() Duration {
	it := v.items[0]
	text := strings.ToLower(it.text)
	seconds := 0.0
	for _, part := range durationPart.FindAllStringSubmatch(text, -1) {
		amount, _ := strconv.ParseFloat(part[1], 64)
		unit := map[byte]float64{'s': 1, 'm': 60, 'h': 3600, 'd': 86400}[part[2][0]]
		if part[2] == "ms" {
			unit = 1e-3
		}
		seconds += amount * unit
	}
	switch {
	case durationPart.ReplaceAllString(text, "") != "":
		v.reject(it, it.text, "is not a time")
	case seconds < 1e-3 || seconds > 365*86400:
		v.reject(it, it.text, "is out of range")
	default:
		return Duration(seconds * float64(time.Second))
	}
	return 0
}
