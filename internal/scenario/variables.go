package scenario

import "github.com/shortq/shortq/internal/formula"

// Variables returns the keys that a formula can use, which are the numeric keys of a point.
func Variables() (all formula.Variables) {
	for _, k := range pointKeys {
		if k.IsNumeric() {
			all = append(all, formula.Variable{Name: k.Name, Aliases: k.Variables, Yields: k.YieldsName})
		}
	}
	return all
}

// Variable returns the value of one of the [Variables] at the point.
func (p Point) Variable(name string) (float64, error) { return FindKey(name).InFormula(p) }
