package formula

import (
	"regexp"
	"strings"
	"unicode/utf8"
)

// A % starts a comment in MATLAB, takes a remainder in Python, and may be a percent sign.
// It is taken for a comment only where it cannot be one of the others.

const percentAdvice = "write a remainder as mod(a, b), a percentage as a fraction, and a comment after #"

var (
	endsInValue  = regexp.MustCompile(`[\pL\d_.)] *$`)
	endsInNumber = regexp.MustCompile(`[=(] *[\d.]+ *$`)
	// operand matches a number or a name.
	operand = regexp.MustCompile(`(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|(` + namePattern + `)`)
	// arithmetic matches a text in which each operand has been replaced by an x.
	arithmetic = regexp.MustCompile(`^[-+*/^( ]*x( *[-+*/^(),.][-+*/^(),. ]*x)*[-+*/^) ]*$`)
	// noDivisor matches the number of an equation, and a fraction that gives the line's value.
	noDivisor = regexp.MustCompile(`^ *(\([\d.]+\)|\d*\.\d*[1-9]\d*|[\d.]+[eE]-\d+) *$`)
)

// refuseAmbiguousPercent refuses a comment that would also make sense as part of the formula.
func refuseAmbiguousPercent(sources []*source) error {
	names := map[string]bool{"pi": true, "int": true, "round": true, "float": true} // the last three are Python's
	for _, s := range sources {
		for _, name := range word.FindAllString(s.withoutComments(), -1) {
			names[name] = true
		}
	}
	for _, s := range sources {
		text := blockComment.ReplaceAllStringFunc(string(s.text), blank)
		for _, at := range aside.FindAllStringIndex(text, -1) {
			comment, isPercent := strings.CutPrefix(text[at[0]:at[1]], " %")
			if !isPercent {
				continue
			}
			comment = strings.TrimPrefix(comment, "%") // R's remainder is %%
			before := text[strings.LastIndexByte(text[:at[0]], '\n')+1 : at[0]]
			defined := head.FindStringSubmatch(before[strings.LastIndexByte(before, ';')+1:])[1]
			isKnown := func(name string) bool {
				isLoneLetter := name == strings.TrimSpace(comment) && utf8.RuneCountInString(name) == 1 // such as N for n
				return name != defined && (names[name] || isVariable(name) || functions[name] != nil || isLoneLetter)
			}
			if endsInValue.MatchString(before) && isArithmetic(comment, isKnown) || endsInNumber.MatchString(before) && isBlank(comment) {
				return s.errorAt(utf8.RuneCountInString(text[:at[0]])+1, "this %% could start a comment or belong to the formula; %s", percentAdvice)
			}
		}
	}
	return nil
}

// isArithmetic reports whether a comment, up to the next comment or statement, has only
// operators, numbers and names that a formula could mean.
func isArithmetic(comment string, isKnown func(name string) bool) bool {
	if end := strings.IndexAny(comment, "#%;"); end >= 0 {
		comment = comment[:end]
	}
	shape := operand.ReplaceAllStringFunc(module.ReplaceAllString(comment, ""), func(text string) string {
		isName := operand.FindStringSubmatch(text)[3] != ""
		if isName && !isKnown(text) {
			return "?"
		}
		return "x"
	})
	return arithmetic.MatchString(strings.TrimRight(shape, `\. `)) && !noDivisor.MatchString(comment)
}
