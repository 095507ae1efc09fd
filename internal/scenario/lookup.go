package scenario

import (
	"slices"

	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/prose"
)

// PointKey returns the key of a point that has a name or a variable, or nil.
func PointKey(name string) *Key {
	word := input.Word(name)
	for _, k := range pointKeys {
		if k.Name == word || slices.Contains(k.Variables, word) {
			return k
		}
	}
	return nil
}

// NeedPointKey is PointKey for the value of a flag.
func NeedPointKey(flag, name string) (*Key, error) {
	if k := PointKey(name); k != nil {
		return k, nil
	}
	var names []string
	for _, k := range pointKeys {
		names = append(names, k.Name)
	}
	advice := "want " + prose.List(names, "or")
	if meant := NearestName(input.Word(name), names); meant != "" {
		advice = "did you mean " + meant + "?"
	}
	return nil, input.Errorf("%s: %s is no key of a point; %s", flag, input.Quote(name), advice)
}

func FindKey(name string) *Key {
	if i := slices.IndexFunc(keys, func(k *Key) bool { return k.Name == name }); i >= 0 {
		return keys[i]
	}
	return nil
}
