package notation

import (
	"maps"
	"math"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/shortq/shortq/internal/input"
)

// A range whose ends are multiples of one formula, such as 0.1/n to 0.9/n, can follow a swept key. It stands for a list of such multiples.

var (
	multiple = regexp.MustCompile(`^(?:([\d.]+(?:[eE][-+]?\d+)?)([*/]))?([^*].*)$`)
	// notFactor matches what may not be in a factor, once its parentheses are taken out.
	notFactor   = regexp.MustCompile(`[-+<>=?&| ]`)
	parentheses = regexp.MustCompile(`\([^()]*\)`)
	timesKey    = regexp.MustCompile(`^\*[\pL_]+$`)
)

// cutFactor splits a formula into a number and the rest, which begins with * or /. It reports false if the number is no factor of the whole.
func cutFactor(text string) (number, rest string, ok bool) {
	m := multiple.FindStringSubmatch(compact(text))
	if m == nil {
		return "", "", false
	}
	outside := m[3]
	for parentheses.MatchString(outside) {
		outside = parentheses.ReplaceAllString(outside, "x")
	}
	if m[1] == "" {
		m[1], m[2] = "1", "*"
	}
	return m[1], m[2] + m[3], !notFactor.MatchString(outside)
}

// multiplesIn returns an item for each value of such a range, or else the item itself. A range whose keys all
// have a single value stays as it is, and so becomes plain numbers.
func (r Reader) multiplesIn(it Item) []Item {
	numbers, rests := it, map[string]bool{}
	numbers.rangeParts = maps.Clone(it.rangeParts)
	var rest string
	for _, name := range lengthKeys {
		if text, has := it.rangeParts[name]; has {
			var ok bool
			if numbers.rangeParts[name], rest, ok = cutFactor(text); !ok || !r.isFormula(text) {
				return []Item{it}
			}
			rests[rest] = true
		}
	}
	if len(rests) != 1 || it.rangeParts["step"]+it.rangeParts["points"] == "" {
		return []Item{it}
	}
	quiet := r
	quiet.Faults = new(input.Faults)
	isSwept := func(key string) bool {
		_, err := r.SoleValue(key)
		return err != nil
	}
	if f := quiet.parseFormula(it, "1"+rest); f == nil || !slices.ContainsFunc(f.Uses(), isSwept) {
		return []Item{it}
	}
	var items []Item
	isRounded := r.Syntax.Whole && it.rangeParts["points"] != ""
	factors := r.expand(numbers, Domain{Allows: func(x float64) bool { return !math.IsInf(x, 0) }, keepsFractions: isRounded}, maxValues)
	for i, x := range factors {
		text := multipleText(x, rest)
		if isRounded && i > 0 && i < len(factors)-1 {
			text = roundedMultiple(x, rest)
		}
		items = append(items, Item{Where: it.Where, Text: text})
	}
	return items
}

func multipleText(factor *big.Rat, rest string) string {
	return strings.TrimPrefix(strconv.FormatFloat(input.Float(factor), 'g', -1, 64)+rest, "1*")
}

// roundedMultiple returns the formula of an inner point of a range of whole numbers, which is rounded as in any such range.
func roundedMultiple(factor *big.Rat, rest string) string {
	text := multipleText(factor, rest)
	if factor.IsInt() && timesKey.MatchString(rest) {
		return text
	}
	if _, isDecimal := factor.FloatPrec(); !isDecimal { // with its digits cut, a half could be rounded down
		text = factor.Num().String() + rest + "/" + factor.Denom().String()
	}
	return "floor(" + text + "+0.5)"
}
