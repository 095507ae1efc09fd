package scenario

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// A Sweep is a scenario with its points.
type Sweep struct {
	Scenario Scenario `json:"scenario"`
	// YAML is a scenario file that gives the same sweep, whatever the defaults.
	YAML   string  `json:"yaml"`
	Points []Point `json:"points"`
	// Skipped says which combinations of values make no sense or cannot be simulated, and so have no point.
	Skipped []string `json:"skipped,omitempty"`
	// Caveats are the warnings that stay with the results.
	Caveats []string `json:"caveats,omitempty"`
	// OwnCaveats are those of them that follow from the scenario alone, and not from a code file.
	OwnCaveats []string `json:"own_caveats,omitempty"`
	// Notes are all the warnings about the input.
	Notes []string `json:"-"`
	// Search is what design is to find, or nil. The points then lack its key, and all that follows from keys.
	Search *Search `json:"-"`
}

// KeepCodeCaveats adds an earlier sweep's caveats about its code file, if this sweep has only the stored rows of that file.
func (s *Sweep) KeepCodeCaveats(earlier *Sweep) {
	if code := s.Scenario.code; code == nil || !code.Stored {
		return
	}
	kept := slices.DeleteFunc(slices.Clone(earlier.Caveats), func(caveat string) bool {
		return slices.Contains(earlier.OwnCaveats, caveat) || slices.Contains(s.Caveats, caveat)
	})
	s.Caveats = append(kept, s.Caveats...)
}

// SetQuantiles replaces the levels of the quantiles, in the scenario and in its YAML.
func (s *Sweep) SetQuantiles(levels []float64) {
	const start = "quantiles: "
	s.Scenario.Quantiles = levels
	lines := slices.DeleteFunc(slices.Collect(strings.Lines(s.YAML)), func(line string) bool { return strings.HasPrefix(line, start) })
	s.YAML = strings.Join(lines, "") + start + strings.ReplaceAll(fmt.Sprint(levels), " ", ", ") + "\n"
}

// StablePoints returns the points that have a steady state.
func (s *Sweep) StablePoints() []Point {
	return slices.DeleteFunc(slices.Clone(s.Points), func(p Point) bool { return !p.Stable() })
}

// Slugs returns the slug of each point.
func (s *Sweep) Slugs() []string {
	slugs := make([]string, len(s.Points))
	for i, p := range s.Points {
		slugs[i] = p.Slug()
	}
	return slugs
}

// Swept returns the keys that have several values.
func (s *Scenario) Swept() []*Key {
	return slices.DeleteFunc(slices.Clone(pointKeys), func(k *Key) bool { return len(s.Values(k.Name)) < 2 })
}

// HasFormula reports whether some value of a key follows other keys.
func (s *Scenario) HasFormula(k *Key) bool {
	return slices.ContainsFunc(s.Values(k.Name), func(p Point) bool { return p.Formulas != "" })
}

// FollowsSweep reports whether some value of a key follows a key that has several values, and no fewer than it has itself.
func (s *Scenario) FollowsSweep(k *Key) bool {
	var reached []*Key
	visit := func(k *Key) {
		for _, p := range s.Values(k.Name) {
			reached = append(reached, k.Uses(p)...)
		}
		if k.inCode == measured && len(s.Values(k.Name)) == 0 {
			reached = append(reached, boundArguments()...)
		}
	}
	seen := map[*Key]bool{}
	for visit(k); len(reached) > 0; reached = reached[1:] {
		if next := reached[0]; len(s.Values(next.Name)) >= max(2, len(s.Values(k.Name))) {
			return true
		} else if !seen[next] {
			seen[next] = true
			visit(next)
		}
	}
	return false
}

// Abscissa returns the key to put on the x axis of a sweep: the numeric key with the most
// values. It returns nil if no numeric key has several values.
func (s *Scenario) Abscissa() *Key {
	// The pool of all sources has no place on an axis.
	isPooled := func(p Point) bool { return p.Source == 0 }
	numeric := slices.DeleteFunc(s.Swept(), func(k *Key) bool {
		return k.Axis == "" || s.FollowsSweep(k) || k.IsViewpoint && slices.ContainsFunc(s.Values(k.Name), isPooled)
	})
	if len(numeric) == 0 {
		return nil
	}
	score := func(k *Key) int {
		if k.IsViewpoint {
			return 0 // a line for each source says more
		}
		if k.role == ofCoding {
			return 2*len(s.Values(k.Name)) + 1 // it wins a tie
		}
		return 2 * len(s.Values(k.Name))
	}
	return slices.MaxFunc(numeric, func(a, b *Key) int { return cmp.Compare(score(a), score(b)) })
}

// PointCount returns the number of combinations of values, without making them. It is a float
// because it can be too large for an integer.
func (s *Scenario) PointCount() float64 {
	count := 1.0
	for _, k := range s.Swept() {
		if s.code == nil || !k.ChoosesCodeRow() {
			count *= float64(len(s.Values(k.Name)))
		}
	}
	if s.code != nil {
		count *= float64(len(s.code.Rows))
	}
	return count
}
