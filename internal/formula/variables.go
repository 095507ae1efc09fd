package formula

import (
	"fmt"
	"slices"

	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/link"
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

// valueAt returns a key's value at a point. One that is not set is 0, or infinite for a
// limit, unless that would mean something else.
func valueAt(k *scenario.Key, p scenario.Point) (float64, error) {
	switch k.Name {
	case "buffer":
		if p.Policy == link.Preempt {
			return 0, nil
		}
	case "bad_share":
		if p.BadShare == 0 && p.BadTime > 0 {
			return p.BadTime / (p.GoodTime + p.BadTime), nil
		}
	case "retry_error_probs":
		probs := p.ErrorProbs()
		if len(probs) > 2 {
			return 0, fmt.Errorf("%s has %d values there, and a variable stands for one", k.Name, len(probs)-1)
		}
		return probs[len(probs)-1], nil
	case "snr_db", "info_bits", "cu_time":
		if !k.AppliesTo(p) {
			return 0, fmt.Errorf("%s has no value there", k.Name)
		}
	}
	return k.Number(p), nil
}
