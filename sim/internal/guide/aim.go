package guide

import (
	"cmp"
	"slices"
)

// An Aim says which tails of a curve matter: all down to the floor, and most of all those
// around the depth.
type Aim struct{ Depth, Floor float64 }

// The paths for a curve go in these parts to its body, to all the decades of its tail alike,
// to those around the depth, and to the last level above the floor.
const (
	bodyPart    = 0.25
	decadesPart = 1
	depthPart   = 1
	floorPart   = 0.5
)

// appraise values the outcomes of one curve, and returns their flux.
func (c *Chart) appraise(curve int, aim Aim) (total float64) {
	var levels []*outcome
	for i := range c.outcomes {
		if o := &c.outcomes[i]; o.Curve == curve && o.flux > 0 {
			o.value, levels, total = 0, append(levels, o), total+o.flux
		}
	}
	slices.SortFunc(levels, func(a, b *outcome) int { return cmp.Compare(b.Level, a.Level) })
	tails, tail := make([]float64, len(levels)), 0.0
	for i, o := range levels {
		tail += o.flux / total
		tails[i] = tail
	}

	// spend adds values in some proportions, at a scale that makes their mean sum the part.
	spend := func(part float64, proportion func(tail float64) float64) {
		mean := 0.0
		for i, o := range levels {
			mean += o.flux * proportion(tails[i])
		}
		for i := 0; i < len(levels) && mean > 0; i++ {
			levels[i].value += part * proportion(tails[i]) / mean
		}
	}
	// downFrom treats alike all the decades from the last level with some tail to another tail.
	downFrom := func(high, low float64) func(float64) float64 {
		last, _ := slices.BinarySearch(tails, high)
		return func(tail float64) float64 {
			if tail > tails[min(last, len(tails)-1)] {
				return 0
			}
			return 1 / max(tail, low)
		}
	}
	spend(bodyPart, func(float64) float64 { return 1 })
	spend(decadesPart, downFrom(1, aim.Floor))
	spend(depthPart, downFrom(10*aim.Depth, max(aim.Depth/4, aim.Floor)))
	spend(floorPart, downFrom(aim.Floor, 1))
	return total
}
