package scenario

import (
	"errors"
	"slices"

	"github.com/shortq/shortq/internal/formula"
)

// Variables returns the keys that a formula can use, which are the numeric keys of a point.
func Variables() formula.Variables { return variables }

var variables = func() (all formula.Variables) {
	for _, k := range pointKeys {
		if k.IsNumeric() {
			all = append(all, formula.Variable{Name: k.Name, Aliases: k.Variables, Yields: k.YieldsName})
		}
	}
	return slices.Clip(all)
}()

// ClaimVariables returns what a claim can use: the [Variables], and the load.
func ClaimVariables() formula.Variables {
	return append(Variables(), formula.Variable{Name: Load.Name, Yields: true, Derived: true})
}

// Variable returns the value of one of the [ClaimVariables] at the point.
func (p Point) Variable(name string) (float64, error) {
	switch {
	case name != Load.Name:
		return FindKey(name).InFormula(p)
	case !Load.HasValue(p):
		return 0, errors.New("a source that sends at will has no load")
	}
	return p.Load(), nil
}
