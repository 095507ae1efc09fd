package chart

import (
	"fmt"
	"slices"
	"strings"

	"github.com/shortq/shortq/internal/figure"
	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/internal/scenario"
)

// An attribute is something that can tell one line from another: a key, the metric, the
// threshold or the folder.
type attribute struct {
	name string
	of   func(*Subject) string // as the legend has it
	key  *scenario.Key         // nil unless the attribute is a key of a point
}

// digitsFor returns the digits of a key's fractions in the legend: four, or as many more as keep the subjects' values apart.
func digitsFor(k *scenario.Key, subjects []*Subject) int {
	const fewest, all = 4, 17
	byValue := map[string]scenario.Point{}
	for _, s := range subjects {
		byValue[k.Text(s.Point)+k.FormulaAt(s.Point)] = s.Point
	}
	count := func(digits int) int {
		legends := map[string]bool{}
		for _, p := range byValue {
			legends[k.Legend(p, digits)] = true
		}
		return len(legends)
	}
	digits := fewest
	for most := count(all); count(digits) < most; {
		digits++
	}
	return digits
}

// keyAttribute returns the attribute for a key. Its value is "" at a point where applies is
// false.
func keyAttribute(k *scenario.Key, digits int, applies func(scenario.Point) bool) attribute {
	return attribute{name: k.Name, key: k, of: func(s *Subject) string {
		if !applies(s.Point) {
			return ""
		}
		return figure.Plain(k.Legend(s.Point, digits))
	}}
}

// attributesOf returns the attributes in which the subjects differ, other than along the x
// axis.
func (c *Chart) attributesOf(subjects []*Subject) (attributes []attribute) {
	// A seed, a folder or a code's measured error rate does not make a different link. These
	// are named only where two subjects would otherwise have the same line and the same x.
	var candidates, tieBreakers []attribute
	for _, k := range scenario.PointKeys() {
		digits := digitsFor(k, subjects)
		isIndependentOfX := func(p scenario.Point) bool {
			return c.X == nil || k != c.alongAt(p) && (k.FormulaAt(p) != "" || k != c.X && !k.Moves(c.alongAt(p), p))
		}
		if !k.DescribesLink() {
			tieBreakers = append(tieBreakers, keyAttribute(k, digits, isIndependentOfX))
			continue
		}
		candidates = append(candidates, keyAttribute(k, digits, func(p scenario.Point) bool { return isIndependentOfX(p) && !k.IsMeasured(p) }))
		tieBreakers = append(tieBreakers, keyAttribute(k, digits, func(p scenario.Point) bool { return k != c.alongAt(p) && (!isIndependentOfX(p) || k.IsMeasured(p)) }))
	}
	candidates = append(candidates, attribute{name: "metric", of: func(s *Subject) string { return prose.Metric(s.Metric) }})
	if c.X != nil {
		candidates = append(candidates, attribute{name: "the swept key", of: func(s *Subject) string { return c.alongAt(s.Point).Name + " swept" }})
	}
	if c.Quantity == Tail {
		candidates = append(candidates, attribute{name: "threshold", of: func(s *Subject) string { return "at " + s.length() }})
	}
	if c.Quantity == Quantile {
		candidates = append(candidates, attribute{name: "level", of: func(s *Subject) string { return prose.Percentile(s.Level) }})
	}
	tieBreakers = append(tieBreakers, attribute{name: "folder", of: func(s *Subject) string { return figure.Plain(s.Folder) }})

	for _, a := range candidates {
		if a.varies(subjects) || c.NameMode && a.key != nil && a.key.SelectsModel {
			attributes = append(attributes, a)
		}
	}
	places := c.places(subjects, attributes)
	for _, a := range tieBreakers {
		if places == len(subjects) {
			break
		}
		if more := c.places(subjects, append(slices.Clone(attributes), a)); more > places {
			attributes, places = append(attributes, a), more
		}
	}
	return attributes
}

func (a attribute) varies(subjects []*Subject) bool {
	var first *string
	for _, s := range subjects {
		switch value := a.of(s); {
		case a.key != nil && a.key.IsOverridden(s.Point): // the key that overrides it names the line
		case first == nil:
			first = &value
		case value != *first:
			return true
		}
	}
	return false
}

// places counts the distinct pairs of a line and an x that the subjects have under some
// attributes.
func (c *Chart) places(subjects []*Subject, attributes []attribute) int {
	type place struct {
		line string
		at   float64
	}
	taken := map[place]bool{}
	for _, s := range subjects {
		taken[place{strings.Join(valuesOf(s, attributes), "\n"), c.placeOf(s)}] = true
	}
	return len(taken)
}

func valuesOf(s *Subject, attributes []attribute) []string {
	values := make([]string, len(attributes))
	for i, a := range attributes {
		values[i] = a.of(s)
	}
	return values
}

// length returns the threshold with its unit.
func (s *Subject) length() string {
	if s.Point.CUTime > 0 {
		return s.Point.CUTime.Of(float64(s.Threshold))
	}
	return fmt.Sprintf("%d CUs", s.Threshold)
}
