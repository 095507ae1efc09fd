package scenario

import (
	"cmp"
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/prose"
)

// Some text has two plausible readings. Where the manual promises one of them,
// scripts may rely on it, so it stands with a warning. Otherwise it is refused.

var (
	// No one writes a list with a leading zero, so 10 000 does not match.
	spacedList  = regexp.MustCompile(`^[+-]?\d{1,3}( [1-9]\d\d)+(\.\d*)?$`)
	leadingZero = regexp.MustCompile(`^0\d`)
	groupPair   = regexp.MustCompile(`^([1-9]\d{0,2})[, ](\d{3})$`)
)

// maxNotes bounds the warnings, since a long list may have the same slip in every item.
const maxNotes = 5

func (v values) warnf(it item, format string, args ...any) {
	if len(*v.notes) < maxNotes {
		*v.notes = append(*v.notes, it.where+": "+fmt.Sprintf(format, args...))
	}
}

// lacksCommas reports, as a fault, several numbers with only blanks or semicolons
// between them.
func (v values) lacksCommas(it item) bool {
	parts := strings.FieldsFunc(it.text, func(r rune) bool { return r == ' ' || r == ';' })
	if !v.key.List || len(parts) < 2 || slices.ContainsFunc(parts, isNoNumber) {
		return false
	}
	list, joined := input.Quote(strings.Join(parts, ", ")), strings.Join(parts, "")
	switch {
	case isNoNumber(it.text):
		v.faults.Addf("%s: %s lacks a comma; write a list as %s", it.where, input.Quote(it.text), list)
	case !spacedList.MatchString(it.text):
		return false
	case it.quoted, len(v.items) == 1 && !v.bracketed && looksLikeThousands(it.text):
		// The scenario.yaml of a stored run has such a number in quotes.
		v.warnf(it, "%s is read as the one number %s; write a list as %s", input.Quote(it.text), joined, list)
		return false
	default:
		v.faults.Addf("%s: %s lacks a comma, or is one number; write %s or %s", it.where, input.Quote(it.text), list, input.Quote(joined))
	}
	return true
}

func isNoNumber(text string) bool {
	_, err := input.ParseNumber(text)
	return err != nil
}

// looksLikeThousands reports text such as 1,024 or 16 384. It leaves out 50,100 and
// 10,200, where the two would be likely neighbours in a list.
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

// doubtThousands warns of two items that are probably one number.
func (v values) doubtThousands(it item, x *big.Rat) {
	if written := it.afterComma + "," + it.text; looksLikeThousands(written) {
		v.warnf(it, "%s is read as the two values %s and %s; write the one number as %s",
			input.Quote(written), it.afterComma, x.RatString(), it.afterComma+it.text)
	}
}

// asMATLAB returns the range a:b:c with its last two parts swapped, and the values
// that MATLAB's start:step:stop would give, or 0 for none.
func asMATLAB(it item) (swapped string, count float64) {
	parts := strings.Split(it.text, ":")
	if len(parts) != 3 {
		return "", 0
	}
	var numbers []*big.Rat
	for _, part := range parts {
		n, err := input.ParseNumber(strings.TrimSuffix(strings.ToLower(strings.TrimSpace(part)), "db"))
		if err != nil {
			return "", 0
		}
		numbers = append(numbers, n.Exact())
	}
	start, step, stop := numbers[0], numbers[1], numbers[2]
	return strings.Join([]string{parts[0], parts[2], parts[1]}, ":"), countSteps(new(big.Rat).Sub(stop, start), step)
}

// doubtOrder warns of a range that has more values when read as MATLAB would.
func (v values) doubtOrder(it item, got []*big.Rat) {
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
	v.warnf(it, "%s is read as from:to:step, and gives only %s; for MATLAB's %.6g values, write %s",
		input.Quote(it.text), strings.Join(shown, ", "), count, swapped)
}

// orderAdvice ends the message on a range that leads nowhere.
func orderAdvice(it item) string {
	if swapped, count := asMATLAB(it); count > 1 {
		return "the order is from:to:step, not MATLAB's: write " + swapped
	}
	return "the order is from:to:step"
}

// doubtUnits returns a warning if no threshold is longer than one attempt, so
// that every tail is 1.
func (d *draft) doubtUnits(s *Scenario) []string {
	if len(s.Thresholds) == 0 || d.use == ForTrace || d.use == ForAWGN {
		return nil
	}
	shortest := slices.MinFunc(s.Values("blocklength"), func(a, b Point) int { return cmp.Compare(a.Blocklength, b.Blocklength) })
	highest, attempt := slices.Max(s.Thresholds), int64(shortest.Blocklength)
	if highest > attempt || attempt == 1 {
		return nil
	}
	return []string{fmt.Sprintf("%s: every delay is at least one attempt of %d CUs, so the tail at %d is 1; thresholds are in CUs, and %[3]d frames would be %d",
		d.entries["thresholds"].where, attempt, highest, highest*attempt)}
}

// doubtMissingUnits warns of a list or a range in which some values are times and others
// are bare numbers, as in [1, 2, 5 ms]. Those count CUs.
func (v values) doubtMissingUnits() {
	if v.cuTime == nil {
		return
	}
	var bare []string
	unit := ""
	for _, it := range v.items {
		for _, text := range it.lengths() {
			if n, err := input.ParseNumber(text); err == nil && n.Float() != 0 {
				bare = append(bare, text)
			} else if _, time, _ := input.CutTimeUnit(text); parseTime(text) != nil {
				unit = time.Name
			}
		}
	}
	if len(bare) == 0 || unit == "" {
		return
	}
	const most = 6
	var read, respelt []string
	for _, it := range v.items[:min(len(v.items), most)] {
		read = append(read, it.respell(func(text string) string {
			if seconds := parseTime(text); seconds != nil && v.cuTime.Sign() > 0 {
				return fmt.Sprintf("%.9g", input.Float(seconds.Quo(seconds, v.cuTime)))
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
	if len(v.items) > most {
		read, respelt = append(read, "..."), append(respelt, "...")
	}
	v.warnf(v.items[0], "a number without a unit counts CUs, so this is %s CUs; for times, give each its unit: %s",
		prose.List(read, "and"), strings.Join(respelt, ", "))
}
