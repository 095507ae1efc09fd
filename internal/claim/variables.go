package claim

import (
	"math"
	"slices"

	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/internal/scenario"
)

// variables are what an expression can refer to.
type variables struct {
	s    wide
	keys []wide // one for each of scenario.PointKeys
}

func variablesOf(p scenario.Point) variables {
	var v variables
	for _, k := range scenario.PointKeys() {
		v.keys = append(v.keys, widen(complex(k.Number(p), 0)))
	}
	return v
}

// symbol returns the term that a name stands for.
func symbol(name string) (term, bool) {
	switch name {
	case "s":
		return func(v *variables) wide { return v.s }, true
	case "pi":
		return constant(math.Pi), true
	}
	i := slices.IndexFunc(scenario.PointKeys(), func(k *scenario.Key) bool { return slices.Contains(k.Variables, name) })
	return func(v *variables) wide { return v.keys[i] }, i >= 0
}

// VariableNames lists the variables in a phrase.
func VariableNames() string {
	names := []string{"s"}
	for _, k := range scenario.PointKeys() {
		if len(k.Variables) > 0 {
			names = append(names, k.Variables[0])
		}
	}
	return prose.List(names, "and")
}
