package notation

import (
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/prose"
)

// Some text has two plausible readings. If the manual promises one reading, scripts may
// rely on it, so the text is read that way with a warning. Otherwise the text is refused.

var (
	// No one writes a list with a leading zero, so 10 000 does not match.
	spacedList  = regexp.MustCompile(`^[+-]?\d{1,3}( [1-9]\d\d)+(\.\d*)?$`)
	leadingZero = regexp.MustCompile(`^0\d`)
	groupPair   = regexp.MustCompile(`^([1-9]\d{0,2})[, ](\d{3})$`)
)

// maxWarnings bounds the warnings, since a long list may have the same mistake in every item.
const maxWarnings = 5

func (r Reader) warnf(it Item, format string, args ...any) {
	if len(*r.Warnings) < maxWarnings {
		*r.Warnings = append(*r.Warnings, it.Where+": "+fmt.Sprintf(format, args...))
	}
}

// lacksCommas reports whether an item is several numbers with only blanks or semicolons
// between them. If so, it records a fault.
func (r Reader) lacksCommas(it Item) bool {
	parts := strings.FieldsFunc(it.Text, func(r rune) bool { return r == ' ' || r == ';' })
	if !r.Syntax.List || len(parts) < 2 || slices.ContainsFunc(parts, isNoNumber) {
		return false
	}
	list, joined := input.Quote(strings.Join(parts, ", ")), strings.Join(parts, "")
	switch {
	case isNoNumber(it.Text):
		r.Faults.Addf("%s: %s lacks a comma; write a list as %s", it.Where, input.Quote(it.Text), list)
	case !spacedList.MatchString(it.Text):
		return false
	case it.quoted, len(r.Items) == 1 && !r.bracketed && looksLikeThousands(it.Text):
		// The scenario.yaml of a stored run has such a number in quotes.
		r.warnf(it, "%s is read as the one number %s; write a list as %s", input.Quote(it.Text), joined, list)
		return false
	default:
		r.Faults.Addf("%s: %s lacks a comma, or is one number; write %s or %s", it.Where, input.Quote(it.Text), list, input.Quote(joined))
	}
	return true
}

func isNoNumber(text string) bool {
	_, err := input.ParseNumber(text)
	return err != nil
}

// looksLikeThousands reports whether a text is probably one number with a thousands separator,
// such as 1,024 or 16 384. It is false for 50,100 and 10,200, whose parts are likely
// neighbours in a list.
func looksLikeThousands(text string) bool {
	const likelyRatio = 20
	m := groupPair.FindStringSubmatch(text)
	if m == nil {
		return false
	}
	first, _ := strconv.Atoi(m[1]) // the pattern admits only digits
	second, _ := strconv.Atoi(m[2])
	return first < 10 || second < 100 || second > likelyRatio*first
}

// warnOfThousands warns if an item and the previous item are probably one number.
func (r Reader) warnOfThousands(it Item, x *big.Rat) {
	if written := it.afterComma + "," + it.Text; looksLikeThousands(written) {
		r.warnf(it, "%s is read as the two values %s and %s; write the one number as %s",
			input.Quote(written), it.afterComma, x.RatString(), it.afterComma+it.Text)
	}
}

// asMATLAB reads the range a:b:c as MATLAB's start:step:stop. It returns that range in
// shortq's order, and its number of values. The number is 0 if MATLAB would give none.
func asMATLAB(it Item) (swapped string, count float64) {
	parts := strings.Split(it.Text, ":")
	if len(parts) != 3 {
		return "", 0
	}
	var numbers []*big.Rat
	_, common := factorOf(parts[0])
	for _, part := range parts {
		part, rest := factorOf(part)
		n, err := input.ParseNumber(strings.TrimSuffix(strings.ToLower(strings.TrimSpace(part)), "db"))
		if err != nil || rest != common {
			return "", 0
		}
		numbers = append(numbers, n.Exact())
	}
	start, step, stop := numbers[0], numbers[1], numbers[2]
	return strings.Join([]string{parts[0], parts[2], parts[1]}, ":"), countSteps(new(big.Rat).Sub(stop, start), step)
}

// factorOf splits a multiple of a formula, such as 2*n, into its number and the rest. It returns any other text whole.
func factorOf(text string) (number, rest string) {
	if number, rest, ok := cutFactor(text); ok && isNoNumber(text) && !hasUnit.MatchString(text) {
		return number, rest
	}
	return text, ""
}

// warnOfOrder warns of a range that would have more values if it were read in MATLAB's order.
func (r Reader) warnOfOrder(it Item, got []*big.Rat) {
	swapped, count := asMATLAB(it)
	if count <= float64(len(got)) {
		return
	}
	var shown []string
	for _, x := range got[:min(len(got), 4)] {
		shown = append(shown, fmt.Sprint(input.Float(x)))
	}
	if len(got) > len(shown) {
		shown = append(shown, "...")
	}
	if _, rest := factorOf(strings.Split(it.Text, ":")[0]); rest != "" { // the values may differ between points
		shown = []string{prose.Count(len(got), "value")}
	}
	r.warnf(it, "%s is read as from:to:step, and gives only %s; for MATLAB's %.6g values, write %s",
		input.Quote(it.Text), strings.Join(shown, ", "), count, swapped)
}

// orderAdvice returns advice on the order of a range's parts, to end the message on a faulty
// range.
func orderAdvice(it Item) string {
	if swapped, count := asMATLAB(it); count > 1 {
		return "the order is from:to:step, not MATLAB's: write " + swapped
	}
	return "the order is from:to:step"
}

// WarnOfMissingUnits warns of a list or a range in which some values are times and others are
// bare numbers, as in [1, 2, 5 ms]. The bare numbers count CUs, which is seldom what was
// meant.
func (r Reader) WarnOfMissingUnits() {
	if r.CUTime == nil {
		return
	}
	var bare []string
	unit := ""
	for _, it := range r.Items {
		for _, text := range it.lengths() {
			if n, err := input.ParseNumber(text); err == nil && n.Float() != 0 {
				bare = append(bare, text)
			} else if _, time, _ := input.CutTimeUnit(text); ParseTime(text) != nil {
				unit = time.Name
			}
		}
	}
	if len(bare) == 0 || unit == "" {
		return
	}
	const most = 6
	var read, respelt []string
	for _, it := range r.Items[:min(len(r.Items), most)] {
		read = append(read, it.respell(func(text string) string {
			if seconds := ParseTime(text); seconds != nil && r.CUTime.Sign() > 0 {
				return fmt.Sprintf("%.9g", input.Float(seconds.Quo(seconds, r.CUTime)))
			}
			return text
		}))
		respelt = append(respelt, it.respell(func(text string) string {
			if slices.Contains(bare, text) {
				return text + unit
			}
			return strings.ReplaceAll(text, " ", "")
		}))
	}
	if len(r.Items) > most {
		read, respelt = append(read, "..."), append(respelt, "...")
	}
	r.warnf(r.Items[0], "a number without a unit counts CUs, so this is %s CUs; for times, give each its unit: %s",
		prose.List(read, "and"), strings.Join(respelt, ", "))
}
