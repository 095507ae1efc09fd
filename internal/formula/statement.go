package formula

import (
	"cmp"
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/conf"
	"github.com/expr-lang/expr/file"
	"github.com/expr-lang/expr/parser"
	"github.com/expr-lang/expr/parser/lexer"

	"github.com/shortq/shortq/internal/input"
)

// Only the parser of the expr package is used. Its tree is turned into
// arithmetic here, and any node that is not arithmetic is refused.

// A statement is a bare expression, a named value or a function.
type statement struct {
	span
	name       string
	isFunction bool
	parameters []string
	body       ast.Node
	uses       []*ast.IdentifierNode // the names in the body, but for the parameters
}

const (
	namePattern  = `[\pL_][\pL\d_]*`
	listPattern  = `[\pL\d_\s,]*`
	operatorsAre = "the operators are + - * / and ^ or **, the comparisons < <= == != >= >, && and ||"
	// ifName stands for the function if, whose own name the parser keeps for itself.
	ifName = "IF"
)

var (
	// head matches what mathematics, MATLAB and Python put before a body. The first group is
	// the name, and any other the parameters.
	head = regexp.MustCompile(`^\s*(?:(?:def\s+)?(` + namePattern + `)\s*(\(` + listPattern + `\))?\s*(?::?=|:\s*return\b))?` +
		`\s*(?:@\s*(\(` + listPattern + `\))|lambda(\s` + listPattern + `):)?`)
	word        = regexp.MustCompile(namePattern)
	module      = regexp.MustCompile(`\b(np|numpy|math|cmath)\.`)
	elementwise = regexp.MustCompile(`\.[*/^]`)
	callOfIf    = regexp.MustCompile(`(^|[^\pL\w)\s])\s*if\s*\(`)
	pythonsIf   = regexp.MustCompile(`[\pL\w).]\s+if\b`)
	longSigns   = regexp.MustCompile(`[<>=!]=|&&|\|\|`)
	notMath     = regexp.MustCompile(`//|/\*|[^\pL\w\s.+*/^(),<>?:-]`)
)

// plainCalls makes the parser treat its own functions, such as mean, as any other.
var plainCalls = func() *conf.Config {
	config := conf.CreateNew()
	config.Functions, config.MaxNodes = config.Builtins, maxSize
	return config
}()

func parseStatement(s span) (*statement, error) {
	if at := strings.Index(s.text, "`"); at >= 0 {
		return nil, s.errorAtByte(at, "the expression has the backticks of a Markdown code fence; give the formula alone")
	}
	if input.IsLaTeX(s.text) {
		return nil, s.errorAtByte(strings.IndexAny(s.text, `\${`),
			`the expression is LaTeX; write it as in MATLAB or Python, such as (1-eps)*s^(n-1)/2 for \frac{(1-\epsilon)s^{n-1}}{2}`)
	}
	parts := head.FindStringSubmatch(s.text)
	if strings.HasPrefix(s.text[len(strings.TrimRight(parts[0], " ")):], "=") { // x == y is no definition
		parts = make([]string, len(parts))
	}
	list := cmp.Or(parts[2:]...)
	st := &statement{span: s, name: parts[1], isFunction: list != "", parameters: word.FindAllString(list, -1)}
	distinct := len(slices.Compact(slices.Sorted(slices.Values(st.parameters))))
	if !isBlank(strings.Trim(list, "()")) && distinct != strings.Count(list, ",")+1 {
		return nil, st.errorAtName("the parameters of a function must be different names")
	}

	text := module.ReplaceAllStringFunc(blank(parts[0])+s.text[len(parts[0]):], blank)
	text = elementwise.ReplaceAllStringFunc(text, func(match string) string { return " " + match[1:] })
	for callOfIf.MatchString(text) {
		text = callOfIf.ReplaceAllStringFunc(text, func(match string) string { return strings.Replace(match, "if", ifName, 1) })
	}
	if err := st.parseBody(text); err != nil {
		return nil, err
	}
	ast.Walk(&st.body, st)
	return st, nil
}

func isBlank(text string) bool { return strings.TrimSpace(text) == "" }

func (st *statement) parseBody(text string) error {
	if at := notMath.FindStringIndex(longSigns.ReplaceAllStringFunc(text, blank)); at != nil {
		sign, advice := text[at[0]:at[1]], operatorsAre
		switch sign {
		case "=":
			advice = "a definition is NAME = ... or NAME(x) = ..., and ends with a semicolon or its line"
		case "'", "′":
			advice = "write the derivative of a function G at 1 as diff(G, 1)"
		case "%":
			advice = percentAdvice
		}
		return st.errorAt(len([]rune(text[:at[0]])), "%q is not allowed; %s", sign, advice)
	}
	if at := pythonsIf.FindStringIndex(text); at != nil {
		return st.errorAt(len([]rune(text[:at[1]]))-len("if"), "write a conditional as if(t <= n, 1, 0), or as t <= n ? 1 : 0")
	}
	if isBlank(text) {
		return st.errorAt(len(text), "the expression is empty")
	}
	if at := chainedPower(text); at >= 0 {
		return st.errorAt(at, "a^b^c is ambiguous, because MATLAB starts from the left and Python from the right; add parentheses")
	}
	tree, err := parser.ParseWithConfig(text, plainCalls)
	if err == nil {
		st.body = tree.Node
		return nil
	}
	located, ok := errors.AsType[*file.Error](err)
	switch {
	case !ok:
		return st.errorAtName("%v", err)
	case strings.Contains(located.Message, "maximum"):
		return st.tooLarge()
	case strings.HasPrefix(located.Message, "unexpected token"):
		return st.errorAt(located.From, "the expression cannot go on like this; check the parentheses, and that every product has its *")
	}
	return st.errorAt(located.From, "%s", located.Message)
}

// Visit implements ast.Visitor, to collect the names that the statement uses.
func (st *statement) Visit(node *ast.Node) {
	if name, ok := (*node).(*ast.IdentifierNode); ok && !slices.Contains(st.parameters, name.Value) {
		st.uses = append(st.uses, name)
	}
}

func (st *statement) errorAtName(format string, args ...any) error {
	return st.errorAtByte(len(st.text)-len(strings.TrimLeft(st.text, " ")), format, args...)
}

func (st *statement) tooLarge() error {
	return st.errorAtName("written out in full, the formula has more than %d numbers, names and operations", maxSize)
}

// chainedPower returns the position of the second operator in a^b^c, or -1. It allows
// a**b**c, which only Python writes.
func chainedPower(text string) int {
	tokens, err := lexer.Lex(file.NewSource(text))
	if err != nil {
		return -1 // the parser reports it
	}
	// For each open parenthesis, the operator whose exponent is being read, or "".
	exponentOf, afterValue := []string{""}, false
	for _, token := range tokens {
		switch top := len(exponentOf) - 1; {
		case token.Is(lexer.Bracket, "("):
			exponentOf = append(exponentOf, "")
		case token.Is(lexer.Bracket, ")"):
			exponentOf = exponentOf[:max(1, top)]
		case token.Is(lexer.Operator, "^", "**"):
			if outer := exponentOf[top]; outer == "^" || outer == "**" && token.Value == "^" {
				return token.From
			}
			exponentOf[top] = token.Value
		case token.Is(lexer.Operator) && afterValue: // and so is no sign
			exponentOf[top] = ""
		}
		afterValue = !token.Is(lexer.Operator) && !token.Is(lexer.Bracket, "(")
	}
	return -1
}
