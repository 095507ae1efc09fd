package claim

import (
	"cmp"
	"fmt"

	"github.com/shortq/shortq/internal/formula"
	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/scenario"
)

// An expression is a formula, with the flag that gave it.
type expression struct {
	*formula.Formula
	flag  string
	terms Terms
}

// ParseFormula reads the value of the flag pgf, tail or mean. It also returns the text,
// with that of any file.
func ParseFormula(flag, value string, terms Terms) (theorem Theorem, text string, err error) {
	f, err := formula.Parse("--"+flag, value, map[string]string{"pgf": "s", "tail": "t"}[flag], scenario.ClaimVariables())
	if err != nil {
		return nil, "", err
	}
	e := expression{f, "--" + flag, terms}
	return map[string]Theorem{"pgf": &PGF{e}, "tail": &Tail{e}, "mean": &Mean{e}}[flag], f.Text, nil
}

// refuse returns bad input that says what is wrong with the formula at a point.
func (e expression) refuse(p scenario.Point, format string, args ...any) error {
	return input.Errorf("%s: at point %d (%v) %s", e.flag, p.Index, p, fmt.Sprintf(format, args...))
}

func (e expression) name() string { return cmp.Or(e.Name, "the expression") }

func (e expression) at(p scenario.Point) (*formula.Function, error) {
	f, err := e.At(p.Variable)
	if err != nil {
		return nil, e.refuse(p, "%v", err)
	}
	return f, nil
}

func (e expression) remarks([]Finding) []string {
	if e.Assumed == "" {
		return nil
	}
	return []string{e.Assumed}
}
