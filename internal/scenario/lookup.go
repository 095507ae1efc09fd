package scenario

import (
	"slices"

	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/prose"
)

// PointKey returns the key of a point with the given name or variable, or nil. It allows for
// capitals and dashes.
func PointKey(name string) *Key {
	word := input.Word(name)
	for _, k := range pointKeys {
		if k.Name == word || slices.Contains(k.Variables, word) {
			return k
		}
	}
	return nil
}

// NeedPointKey is like [PointKey] for a name that a flag gives. If there is no such key, it
// returns an error with advice.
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

// FindKey returns the key with exactly the given name, or nil.
func FindKey(name string) *Key {
	if i := slices.IndexFunc(keys, func(k *Key) bool { return k.Name == name }); i >= 0 {
		return keys[i]
	}
	return nil
}
