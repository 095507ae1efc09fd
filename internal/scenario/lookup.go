package scenario

import (
	"slices"
	"strings"

	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/link"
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

// HasValue reports whether the key means anything at a point, be it only no limit.
func (k *Key) HasValue(p Point) bool { return k.isShownAt(p) || k.alwaysShown || k.limit }

// Value returns the key's Text at a point, or "" if it has no value there.
func (k *Key) Value(p Point) string {
	if k.HasValue(p) {
		return k.Text(p)
	}
	return ""
}

// Unset returns the Value that an empty cell stands for.
func (k *Key) Unset() string { return k.Value(Point{}) }

// flagValues returns the items of a text, as the key's flag would take it.
func (k *Key) flagValues(where, text string, cuTime CUTime) values {
	v := values{entry: flagEntry(k, where, text), key: k, faults: new(input.Faults), notes: new([]string), cuTime: cuTime.exact()}
	if k.List && strings.HasPrefix(strings.TrimLeft(text, "[ "), "{") {
		v.entry = flowEntry(k, text, v.faults)
	}
	return v
}

// read returns the values that such a text lists, and any warnings on how it was read.
func (k *Key) read(where, text string, cuTime CUTime) (s *Scenario, warnings []string, err error) {
	s, v := new(Scenario), k.flagValues(where, text, cuTime)
	if v.faults.Count() == 0 {
		k.field.read(s, v)
	}
	return s, *v.notes, v.faults.Err()
}

// ParseThresholds reads the value of a flag as that of thresholds, in rising order.
func ParseThresholds(flag, text string, cuTime CUTime) (thresholds []int64, warnings []string, err error) {
	s, warnings, err := findKey("thresholds").read(flag, text, cuTime)
	slices.Sort(s.Thresholds)
	return s.Thresholds, warnings, err
}

// ParseMetrics reads the value of a flag as that of metric.
func ParseMetrics(flag, text string) ([]link.Metric, error) {
	s, _, err := findKey("metric").read(flag, text, 0)
	return s.Metrics, err
}

// ParseTarget reads the value of a flag as that of target.
func ParseTarget(flag, text string) (float64, error) {
	s, _, err := findKey("target").read(flag, text, 0)
	return s.Target, err
}
