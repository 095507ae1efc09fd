// Package formula reads a user's formula, with its named values and functions, and
// evaluates it. It knows no key: the caller names the variables, and gives their values.
//
// A text is cut into statements (source.go), each is parsed (statement.go), and the one
// that is the result is written out as a flat list of operations (compile.go). There is no
// recursion, and the work of sums and derivatives is limited (loops.go), so an evaluation takes a bounded time.
package formula

import (
	"cmp"
	"fmt"
	"os"
	"strings"

	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/prose"
)

const maxFileMiB = 1

// A Formula is a function of some variables, and of at most one argument.
type Formula struct {
	// Text is what was given, with the contents of any file.
	Text string
	// Name is the name of the definition that is the result, or "" for a bare expression.
	Name string
	// Assumed says what was taken for the result, if some definition goes unused, and for
	// a comment, if it looks like arithmetic.
	Assumed string

	steps  []step
	result register
}

// Parse reads the value of a flag: statements, or @FILE, or @FILE; and statements.
// The argument is the name of the formula's own variable, or "" if it has none.
func Parse(flag, value, argument string, variables Variables) (*Formula, error) {
	sources, err := sourcesOf(flag, value)
	if err != nil {
		return nil, err
	}
	onComment, err := checkPercents(sources, variables)
	if err != nil {
		return nil, err
	}
	s := script{variables: variables}
	var texts []string
	for _, source := range sources {
		if err := s.read(source); err != nil {
			return nil, err
		}
		texts = append(texts, strings.TrimSpace(string(source.text)))
	}
	result, idle, err := s.result(sources[0], argument)
	if err != nil {
		return nil, err
	}
	f := &Formula{Text: strings.Join(texts, "\n"), Name: result.name}
	if len(idle) > 0 {
		f.Assumed = fmt.Sprintf("Assumed: the claim of %s is %s, which does not use %s.",
			flag, cmp.Or(result.name, "the expression without a name"), prose.List(idle[:min(len(idle), 5)], "or"))
	}
	f.Assumed = strings.TrimSpace(f.Assumed + " " + onComment)
	return f, f.compile(&s, result, argument)
}

// ParseExpression reads a single expression, with no definitions, comments or files. Its messages begin with where.
func ParseExpression(where, text string, variables Variables) (*Formula, error) {
	source := newSource(where, text, false)
	st, err := parseStatement(span{source: source, text: string(source.text)})
	if err != nil {
		return nil, err
	}
	if st.name != "" || st.isFunction {
		return nil, st.errorAtName("a value is one expression, and defines nothing")
	}
	f := &Formula{Text: text}
	return f, f.compile(&script{variables: variables}, st, "")
}

func sourcesOf(flag, value string) ([]*source, error) {
	path, isFile := strings.CutPrefix(strings.TrimSpace(value), "@")
	_, missing := os.Stat(path)
	if !isFile || strings.HasPrefix(path, "(") && missing != nil { // MATLAB's @(s)
		return []*source{newSource(flag, value, false)}, nil
	}
	rest := ""
	if missing != nil {
		path, rest, _ = strings.Cut(path, ";")
	}
	if path = strings.TrimSpace(path); path == "" {
		return nil, input.Errorf("%s: @ needs the name of a file, as in @theorem.txt", flag)
	}
	text, err := input.ReadFile(path, maxFileMiB)
	if err == nil {
		err = input.RefuseFence(path, text)
	}
	return []*source{newSource(path, text, true), newSource(flag, rest, false)}, err
}
