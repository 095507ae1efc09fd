package claim

import (
	"errors"
	"fmt"
	"math/cmplx"
	"regexp"
	"strings"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/file"
	"github.com/expr-lang/expr/parser"

	"github.com/shortq/shortq/internal/input"
)

// Only the parser of the expr package is used. Its tree is turned into
// arithmetic here, and any node that is not arithmetic is refused.

// A term computes a part of an expression.
type term func(*variables) wide

const maxExpression = 10_000 // bytes

var (
	// dressing is what MATLAB and Python put around a formula.
	dressing    = regexp.MustCompile(`^\s*(\w+(\(\s*s\s*\))?\s*=\s*)?(@\([\w\s,]*\)|lambda\s+s\s*:)?|;\s*$|\.\.\.`)
	module      = regexp.MustCompile(`\b(np|numpy|math|cmath)\.`)
	elementwise = regexp.MustCompile(`\.[*/^]`)
	notMath     = regexp.MustCompile(`//|/\*|[^\w\s.+*/^(),λε-]`)
)

// compile parses an expression. Its errors point at the place.
func compile(source string) (term, error) {
	if len(source) > maxExpression {
		return nil, input.Errorf("--pgf: the expression is longer than %d characters", maxExpression)
	}
	if strings.Contains(source, "`") {
		return nil, input.Errorf("--pgf: the expression has the backticks of a Markdown code fence; give the formula alone")
	}
	if input.IsLaTeX(source) {
		return nil, input.Errorf(`--pgf: the expression is LaTeX; write it as in MATLAB or Python, such as (1-eps)*s^(n-1)/2 for \frac{(1-\epsilon)s^{n-1}}{2}`)
	}
	// Everything is replaced by as many characters, to keep positions right.
	source = strings.NewReplacer("\n", " ", "\r", " ", "\t", " ", "−", "-", "\u00a0", " ").Replace(source)
	blank := func(match string) string { return strings.Repeat(" ", len(match)) }
	text := module.ReplaceAllStringFunc(dressing.ReplaceAllStringFunc(source, blank), blank)
	text = elementwise.ReplaceAllStringFunc(text, func(match string) string { return " " + match[1:] })

	var result term
	tree, err := parser.Parse(text)
	if at := notMath.FindStringIndex(text); at != nil {
		err = problem(len([]rune(text[:at[0]])), "%q is not allowed; the operators are + - * / and ^ or **", text[at[0]:at[1]])
	} else if strings.TrimSpace(text) == "" {
		err = problem(0, "the expression is empty")
	} else if at := chainedPower(text); at >= 0 {
		err = problem(at, "a^b^c is ambiguous, because MATLAB starts from the left and Python from the right; add parentheses")
	} else if err == nil {
		result, err = build(tree.Node)
	}
	if located, ok := errors.AsType[*file.Error](err); ok {
		runes := []rune(source)
		at := max(0, min(located.From, len(runes)))
		from := max(0, at-50)
		message := located.Message
		if strings.HasPrefix(message, "unexpected token") {
			message = "the expression cannot go on like this; check the parentheses, and that every product has its *"
		}
		return nil, input.Errorf("--pgf: at column %d: %s\n  %s\n  %s^", at+1, message, string(runes[from:min(len(runes), at+25)]), strings.Repeat(" ", at-from))
	}
	if err != nil {
		return nil, input.Errorf("--pgf: %v", err)
	}
	return result, nil
}

// chainedPower returns the position of the second caret in a^b^c, or -1.
func chainedPower(text string) int {
	inExponent, previous := []bool{false}, ' ' // for each open parenthesis
	for at, r := range []rune(text) {
		switch top := len(inExponent) - 1; {
		case r == ' ':
			continue
		case r == '(':
			inExponent = append(inExponent, false)
		case r == ')':
			inExponent = inExponent[:max(1, top)]
		case r == '^' && inExponent[top]:
			return at
		case strings.ContainsRune("^+-*/,", r) && previous != '^':
			inExponent[top] = r == '^'
		}
		previous = r
	}
	return -1
}

func problem(at int, format string, args ...any) error {
	return &file.Error{Location: file.Location{From: at}, Message: fmt.Sprintf(format, args...)}
}

func constant(value float64) term {
	w := widen(complex(value, 0))
	return func(*variables) wide { return w }
}

var (
	operators = map[string]func(wide, wide) wide{"+": wide.add, "-": wide.sub, "*": wide.mul, "/": wide.div, "^": wide.pow, "**": wide.pow}
	functions = map[string]func(wide) wide{
		"exp":  func(w wide) wide { return exp(w.narrow()) },
		"log":  func(w wide) wide { return widen(w.log()) },
		"sqrt": func(w wide) wide { return widen(cmplx.Sqrt(w.narrow())) },
	}
)

func build(node ast.Node) (term, error) {
	at := node.Location().From
	switch n := node.(type) {
	case *ast.IntegerNode:
		return constant(float64(n.Value)), nil
	case *ast.FloatNode:
		return constant(n.Value), nil
	case *ast.IdentifierNode:
		if symbol, ok := symbol(n.Value); ok {
			return symbol, nil
		}
		return nil, problem(at, "unknown name %s; the variables are %s", input.Quote(n.Value), VariableNames())
	case *ast.UnaryNode:
		return buildOperation(n.Operator, at, &ast.IntegerNode{}, n.Node)
	case *ast.BinaryNode:
		return buildOperation(n.Operator, at, n.Left, n.Right)
	case *ast.CallNode:
		callee, named := n.Callee.(*ast.IdentifierNode)
		if !named {
			return nil, problem(at, "a product needs its *")
		}
		name := callee.Value
		if (name == "pow" || name == "power") && len(n.Arguments) == 2 {
			return buildOperation("^", at, n.Arguments[0], n.Arguments[1])
		}
		if f, ok := functions[name]; ok && len(n.Arguments) == 1 {
			argument, err := build(n.Arguments[0])
			return func(v *variables) wide { return f(argument(v)) }, err
		}
		return nil, problem(at, "%s cannot be called like this; the functions are exp(x), log(x), sqrt(x) and pow(x, y), and a product needs its *", input.Quote(name))
	}
	return nil, problem(at, "only arithmetic is allowed, with the functions exp, log, sqrt and pow")
}

func buildOperation(operator string, at int, left, right ast.Node) (term, error) {
	op, ok := operators[operator]
	if !ok {
		return nil, problem(at, "%q is not allowed; the operators are + - * / and ^ or **", operator)
	}
	a, err := build(left)
	if err != nil {
		return nil, err
	}
	b, err := build(right)
	return func(v *variables) wide { return op(a(v), b(v)) }, err
}
