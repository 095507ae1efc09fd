package formula

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/shortq/shortq/internal/input"
)

// A source is the text of a flag or a file.
type source struct {
	name   string
	text   []rune
	isFile bool
}

var plainSigns = strings.NewReplacer("\r", " ", "\t", " ", "−", "-", "\u00a0", " ", "·", "*", "×", "*", "ϵ", "ε", "≤", "<=", "≥", ">=", "≠", "!=", "~=", "!=")

func newSource(name, text string, isFile bool) *source {
	return &source{name: name, text: []rune(plainSigns.Replace(text)), isFile: isFile}
}

// errorAt returns bad input that shows a place in the text.
func (s *source) errorAt(at int, format string, args ...any) error {
	at = max(0, min(at, len(s.text)))
	before := string(s.text[:at])
	column := utf8.RuneCountInString(before[strings.LastIndexByte(before, '\n')+1:])
	where := s.name + ": at"
	if line := strings.Count(before, "\n") + 1; s.isFile {
		where = fmt.Sprintf("%s:%d: at", s.name, line)
	} else if line > 1 {
		where += fmt.Sprintf(" line %d,", line)
	}
	from := at - min(column, 50)
	excerpt, _, _ := strings.Cut(string(s.text[from:min(len(s.text), at+25)]), "\n")
	excerpt = strings.Map(func(r rune) rune {
		if unicode.IsPrint(r) {
			return r
		}
		return '?'
	}, excerpt)
	return input.Errorf("%s column %d: %s\n  %s\n  %s^", where, column+1, fmt.Sprintf(format, args...), excerpt, strings.Repeat(" ", at-from))
}

// blank replaces text by as many spaces, which keeps all positions right.
func blank(text string) string { return strings.Repeat(" ", utf8.RuneCountInString(text)) }

var (
	// blockComment matches MATLAB's.
	blockComment = regexp.MustCompile(`(?m)^ *%\{ *\n(?s:.*?)^ *%\} *$`)
	// aside matches a comment, and MATLAB's or Python's sign that a line goes on. A % that
	// touches a value, as in 5% or t%n, is no comment; percent.go checks the others.
	aside = regexp.MustCompile(`(?m)#.*|(^|[\s;])%.*|\.\.\.(.*\n)?|\\ *\n`)
	// unfinished matches the end of a line that the next must continue.
	unfinished = regexp.MustCompile(`([-+*/^=,:<>?&|]|@ *\([^()]*\)|\breturn) *$`)
)

// A span is the text of one statement, on one line.
type span struct {
	source *source
	start  int
	text   string
}

// withoutComments returns the text with blanks in place of its comments.
func (s *source) withoutComments() string {
	return aside.ReplaceAllStringFunc(blockComment.ReplaceAllStringFunc(string(s.text), blank), func(match string) string {
		if strings.ContainsAny(match[:1], ";\n") {
			return match[:1] + blank(match[1:])
		}
		return blank(match)
	})
}

// spans cuts the text at semicolons, and at the end of each line that is complete.
func (s *source) spans() []span {
	text := []rune(s.withoutComments() + ";")
	var spans []span
	start, depth, last := 0, 0, -1 // last is where the statement so far ends
	for at, r := range text {
		switch {
		case r == '(':
			depth++
		case r == ')':
			depth--
		case r == '\n' && (last < start || depth > 0 || goesOn(text[max(start, last-60):last+1], text[at:])):
			text[at] = ' '
		case r == '\n' || r == ';':
			if last >= start {
				spans = append(spans, span{s, start, string(text[start : last+1])})
			}
			start, depth = at+1, 0
		}
		if !unicode.IsSpace(r) && r != ';' {
			last = at
		}
	}
	return spans
}

// goesOn reports that an operator joins two lines, at the end of one or the start of the next.
func goesOn(before, after []rune) bool {
	const lookAhead = 1000 // keeps a file of blank lines quick
	after = after[:min(len(after), lookAhead)]
	next := slices.IndexFunc(after, func(r rune) bool { return !unicode.IsSpace(r) && r != '.' })
	return next >= 0 && strings.ContainsRune("+-*/^?:&|", after[next]) || unfinished.MatchString(string(before))
}

func (s span) errorAt(at int, format string, args ...any) error {
	return s.source.errorAt(s.start+at, format, args...)
}

// errorAtByte is errorAt for an index into the span's text.
func (s span) errorAtByte(index int, format string, args ...any) error {
	return s.errorAt(utf8.RuneCountInString(s.text[:index]), format, args...)
}
