package formula

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/shortq/shortq/internal/input"
)

// A % starts a comment in MATLAB, takes a remainder in Python, and may be a percent sign.
// It is refused where the rest of its line would make sense as part of the formula. Where
// that only looks like arithmetic, it is a comment and a note says so.

const percentAdvice = "write a remainder as mod(a, b), a percentage as a fraction, and a comment after #"

// divisorNames are the built-in names, shortq's and Python's, that are likely in a divisor. Others, such as
// erfc, are more likely in a comment.
const divisorNames = "pi exp log ln sqrt pow power abs floor ceil mod min max int round float"

var (
	endsInValue  = regexp.MustCompile(`[\pL\d_.)] *$`)
	endsInNumber = regexp.MustCompile(`[=(] *[\d.]+ *$`)
	// operand matches a number or a name.
	operand = regexp.MustCompile(`(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|` + namePattern)
	// arithmetic matches a text in which each operand has been replaced by an x.
	arithmetic = regexp.MustCompile(`^[-+*/^( ]*x( *[-+*/^(),.][-+*/^(),. ]*x)*[-+*/^) ]*$`)
	// plainComment matches the number of an equation, and one word.
	plainComment = regexp.MustCompile(`^ *(\([\d.]+\)|\pL{2,}) *$`)
	// fraction matches a comment that more likely gives the line's value than a divisor.
	fraction = regexp.MustCompile(`^ *(\d*\.\d*[1-9]\d*|[\d.]+[eE]-\d+) *$`)
)

// A percentComment is one that starts with a % after a value on the same line.
type percentComment struct {
	at     int    // the position of the %
	before string // on its line
	text   string // up to the next comment or statement
}

func (s *source) percentComments() (found []percentComment) {
	text := blockComment.ReplaceAllStringFunc(string(s.text), blank)
	counted, position := 0, 0 // the bytes so far, and their runes
	for _, at := range aside.FindAllStringIndex(text, -1) {
		counted, position = at[0], position+utf8.RuneCountInString(text[counted:at[0]])
		comment, isPercent := strings.CutPrefix(text[at[0]:at[1]], " %")
		if !isPercent {
			continue
		}
		comment = strings.TrimPrefix(comment, "%") // R's remainder is %%
		if end := strings.IndexAny(comment, "#%;"); end >= 0 {
			comment = comment[:end]
		}
		if before := text[strings.LastIndexByte(text[:at[0]], '\n')+1 : at[0]]; endsInValue.MatchString(before) {
			found = append(found, percentComment{position + 1, before, module.ReplaceAllString(comment, "")})
		}
	}
	return found
}

// checkPercents refuses a comment that could be part of the formula. It returns a note on
// the first that only looks so, or "".
func checkPercents(sources []*source, variables Variables) (note string, err error) {
	names := map[string]bool{}
	for name := range strings.FieldsSeq(divisorNames) {
		names[name] = true
	}
	for _, v := range variables {
		for _, name := range append([]string{v.Name}, v.Aliases...) {
			names[name] = !v.Yields // whose name a comment could have before it was a variable
		}
	}
	for _, s := range sources {
		for _, name := range word.FindAllString(s.withoutComments(), -1) {
			names[name] = true
		}
	}
	for _, s := range sources {
		for _, c := range s.percentComments() {
			switch {
			case c.couldBeDivisor(names), endsInNumber.MatchString(c.before) && isBlank(c.text):
				return "", s.errorAt(c.at, "this %% could start a comment or belong to the formula; %s", percentAdvice)
			case note == "" && c.looksLikeArithmetic() && !plainComment.MatchString(c.text):
				note = fmt.Sprintf("Assumed: in %s, %s is a comment; a remainder is mod(a, b).", s.name, input.Quote("%"+strings.TrimRight(c.text, " ")))
			}
		}
	}
	return note, nil
}

func (c percentComment) looksLikeArithmetic() bool {
	return arithmetic.MatchString(strings.TrimRight(operand.ReplaceAllString(c.text, "x"), `\. `))
}

// couldBeDivisor reports arithmetic whose names all have a meaning. The name that its own
// statement defines has none there.
func (c percentComment) couldBeDivisor(names map[string]bool) bool {
	defined := head.FindStringSubmatch(c.before[strings.LastIndexByte(c.before, ';')+1:])[1]
	operands := operand.FindAllString(c.text, -1)
	hasUnknown := slices.ContainsFunc(operands, func(text string) bool {
		isName := word.FindString(text) == text
		isMisspelt := len(operands) == 1 && utf8.RuneCountInString(text) == 1 // as N may be for n
		return isName && (text == defined || !names[text] && !isMisspelt)
	})
	isEquationNumber := strings.Contains(c.text, "(") && plainComment.MatchString(c.text)
	return c.looksLikeArithmetic() && !hasUnknown && !isEquationNumber && !fraction.MatchString(c.text)
}
