package notation

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/shortq/shortq/internal/formula"
	"github.com/shortq/shortq/internal/input"
)

// A text is a formula only if it is no number, time or rate, so those keep their meanings.

var (
	hasOperator = regexp.MustCompile(`[\pL\d.)] *(\*\*|[-+*/^<>?×·−]) *[-+]? *[\pL\d.(]|\(`)
	hasUnit     = regexp.MustCompile(`(?i)\d *([pnuµμm]?s|db|[km]?hz)\b|%|/ *[pnuµμm]?s$`)
	// dashed matches numbers with only dashes between them, such as 100-200, which many write for a range.
	dashed     = regexp.MustCompile(`^(-?[\d.]+(?:[eE][-+]?\d+)?)-(-?[\d.]+(?:[eE][-+]?\d+)?)(-+[\d.]+(?:[eE][-+]?\d+)?)*$`)
	plainSigns = strings.NewReplacer("−", "-", "×", "*", "·", "*")
	spacedSign = regexp.MustCompile(` ?([^\pL\w. ]) ?`)
)

func (r Reader) isFormula(text string) bool {
	text = strings.TrimSpace(text)
	return isNoNumber(text) && !hasUnit.MatchString(text) && !input.IsLaTeX(text) && ParseTime(text) == nil && ParseRate(text) == nil &&
		len(splitList(text)) == 1 && (hasOperator.MatchString(text) || r.Syntax.Variables.Has(text))
}

// splitList splits a text at the commas that are outside parentheses.
func splitList(text string) (parts []string) {
	start, depth := 0, 0
	for i, r := range text {
		switch {
		case r == '(':
			depth++
		case r == ')':
			depth--
		case r == ',' && depth <= 0:
			parts, start = append(parts, text[start:i]), i+1
		}
	}
	return append(parts, text[start:])
}

// compact takes the spaces out of a formula, so that equal formulas have equal texts.
func compact(text string) string {
	return spacedSign.ReplaceAllString(plainSigns.Replace(strings.Join(strings.Fields(text), " ")), "$1")
}

// parseFormula returns nil after a fault.
func (r Reader) parseFormula(it Item, text string) *formula.Formula {
	text = compact(text)
	if m := dashed.FindStringSubmatch(text); m != nil {
		if second, _ := strconv.ParseFloat(m[2], 64); m[1] != "1" || second >= 1 || m[3] != "" { // 1-1e-5 is plain enough
			r.Faults.Addf("%s: %s could be a range or a difference; write %s:%s, or (%s)", it.Where, input.Quote(text), m[1], m[2], text)
			return nil
		}
	}
	f, err := formula.ParseExpression(it.Where, text, r.Syntax.Variables)
	if err != nil {
		r.Faults.Addf("%v", err)
		return nil
	}
	return f
}

// TakeFormulas splits the entry into the single values that are formulas of other keys, and a reader for the rest.
func (r Reader) TakeFormulas() (formulas []*formula.Formula, rest Reader) {
	entry, seen := *r.Entry, map[string]bool{}
	entry.Items = nil
	for _, it := range r.Items {
		entry.Items = append(entry.Items, r.multiplesIn(it)...)
	}
	entry.Items = slices.DeleteFunc(entry.Items, func(it Item) bool {
		if it.rangeParts != nil || !r.isFormula(it.Text) {
			return false
		}
		f := r.parseFormula(it, it.Text)
		if f != nil && f.Uses() != nil && !seen[f.Text] {
			formulas, seen[f.Text] = append(formulas, f), true
		}
		return f == nil || f.Uses() != nil
	})
	r.Entry = &entry
	return formulas, r
}

// evaluate returns the value of a formula that must have the same value at every point, or nil after a fault.
func (r Reader) evaluate(it Item, text string, d Domain) *big.Rat {
	f := r.parseFormula(it, text)
	if f == nil {
		return nil
	}
	valueOf := r.SoleValue
	if valueOf == nil {
		valueOf = func(name string) (float64, error) {
			return 0, fmt.Errorf("uses %s, and here a formula can have only numbers", name)
		}
	}
	x, err := Evaluate(f, valueOf)
	switch {
	case err != nil:
		r.Faults.Addf("%s: %s %v", it.Where, input.Quote(text), err)
	case math.IsInf(x, 0):
		r.Reject(it, text, "is not finite")
	case d.Whole && x >= 1<<53:
		r.Reject(it, text, "is too large for a formula to give exactly")
	case d.Whole && x != math.Round(x):
		r.Reject(it, text, fmt.Sprintf("is %.9g, not a whole number", x))
	default:
		exact, _ := new(big.Rat).SetString(strconv.FormatFloat(x, 'g', -1, 64))
		return exact
	}
	return nil
}

// Evaluate returns the value of a formula of keys. A result that misses a short decimal only by rounding, as
// 3*0.1 does, is that decimal. Its errors complete a sentence that begins with the formula.
func Evaluate(f *formula.Formula, valueOf func(key string) (float64, error)) (float64, error) {
	function, err := f.At(valueOf)
	if err != nil {
		return 0, err
	}
	x, noise := function.Real(0)
	if math.IsNaN(x) {
		return 0, fmt.Errorf("has no value: %w", cmp.Or(function.Fault(), errors.New("it is no real number")))
	}
	short, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', 11, 64), 64) // it parses its own output
	if math.Abs(x-short) <= min(noise, 1e-13*math.Abs(x)) {
		return short, nil
	}
	return x, nil
}
