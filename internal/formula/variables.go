package formula

import (
	"slices"

	"github.com/shortq/shortq/internal/scenario"
)

// keyOf returns the key that a variable stands for, or nil.
func keyOf(name string) *scenario.Key {
	for _, k := range scenario.PointKeys() {
		if k.IsNumeric() && (k.Name == name || slices.Contains(k.Variables, name)) {
			return k
		}
	}
	return nil
}

func isVariable(name string) bool { return keyOf(name) != nil }

// VariableNames returns the usual name of each key that a formula can use.
func VariableNames() (names []string) {
	for _, k := range scenario.PointKeys() {
		if k.IsNumeric() {
			names = append(names, append(slices.Clone(k.Variables), k.Name)[0])
		}
	}
	return names
}
