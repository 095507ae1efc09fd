package chart

import (
	"fmt"
	"slices"
	"strings"

	"github.com/shortq/shortq/internal/figure"
	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/internal/scenario"
)

// A trait is something that tells one line from another.
type trait struct {
	name string
	of   func(*Subject) string // as the legend has it
	key  *scenario.Key         // nil unless the trait is a key of a point
}

func keyTrait(k *scenario.Key, applies func(scenario.Point) bool) trait {
	return trait{name: k.Name, key: k, of: func(s *Subject) string {
		if !applies(s.Point) {
			return ""
		}
		return figure.Plain(k.Legend(s.Point))
	}}
}

// traitsOf returns those in which the subjects differ, other than along the x axis.
func (c *Chart) traitsOf(subjects []*Subject) (traits []trait) {
	// A seed, a folder or a code's measured error rate make no other link, and are named
	// only where two subjects would otherwise have the same place.
	var candidates, lastResorts []trait
	for _, k := range scenario.PointKeys() {
		onItsOwn := func(p scenario.Point) bool { return k != c.X && (c.X == nil || !k.Moves(c.X, p)) }
		if !k.DescribesLink() {
			lastResorts = append(lastResorts, keyTrait(k, onItsOwn))
			continue
		}
		candidates = append(candidates, keyTrait(k, func(p scenario.Point) bool { return onItsOwn(p) && !k.IsMeasured(p) }))
		lastResorts = append(lastResorts, keyTrait(k, func(p scenario.Point) bool { return k != c.X && (!onItsOwn(p) || k.IsMeasured(p)) }))
	}
	candidates = append(candidates, trait{name: "metric", of: func(s *Subject) string { return prose.Metric(s.Metric) }})
	if c.Quantity == Tail {
		candidates = append(candidates, trait{name: "threshold", of: func(s *Subject) string { return "at " + s.length() }})
	}
	lastResorts = append(lastResorts, trait{name: "folder", of: func(s *Subject) string { return figure.Plain(s.Folder) }})

	for _, t := range candidates {
		if t.varies(subjects) || c.NameMode && t.key != nil && t.key.SelectsModel {
			traits = append(traits, t)
		}
	}
	places := c.places(subjects, traits)
	for _, t := range lastResorts {
		if places == len(subjects) {
			break
		}
		if more := c.places(subjects, append(slices.Clone(traits), t)); more > places {
			traits, places = append(traits, t), more
		}
	}
	return traits
}

func (t trait) varies(subjects []*Subject) bool {
	var first *string
	for _, s := range subjects {
		switch value := t.of(s); {
		case t.key != nil && t.key.IsOverridden(s.Point): // the key that overrides it names the line
		case first == nil:
			first = &value
		case value != *first:
			return true
		}
	}
	return false
}

// places counts the different pairs of a line and an x.
func (c *Chart) places(subjects []*Subject, traits []trait) int {
	type place struct {
		line string
		x    float64
	}
	taken := map[place]bool{}
	for _, s := range subjects {
		taken[place{strings.Join(valuesOf(s, traits), "\n"), c.xOf(s)}] = true
	}
	return len(taken)
}

func valuesOf(s *Subject, traits []trait) []string {
	values := make([]string, len(traits))
	for i, t := range traits {
		values[i] = t.of(s)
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
