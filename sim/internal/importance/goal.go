package importance

import (
	"cmp"
	"slices"
)

// A Goal says which tails of a curve matter: all down to the floor, and most of all those around
// the depth.
type Goal struct{ Depth, Floor float64 }

// The paths for a curve are shared out by these weights.
const (
	bodyWeight    = 0.25 // to all levels, by their probability
	decadesWeight = 1    // to all the decades of the tail alike
	depthWeight   = 1    // to the decades around the depth
	floorWeight   = 0.5  // to the last level above the floor
)

// valueScores sets the values of one curve's scores, and returns their flux.
func (c *Chain) valueScores(curve int, goal Goal) (total float64) {
	var levels []*score
	for i := range c.scores {
		if s := &c.scores[i]; s.Curve == curve && s.flux > 0 {
			s.value, levels, total = 0, append(levels, s), total+s.flux
		}
	}
	slices.SortFunc(levels, func(a, b *score) int { return cmp.Compare(b.Level, a.Level) })
	tails, tail := make([]float64, len(levels)), 0.0
	for i, s := range levels {
		tail += s.flux / total
		tails[i] = tail
	}

	// share adds values in some proportions, scaled so that their expected sum is the weight.
	share := func(weight float64, proportion func(tail float64) float64) {
		mean := 0.0
		for i, s := range levels {
			mean += s.flux * proportion(tails[i])
		}
		for i := 0; i < len(levels) && mean > 0; i++ {
			levels[i].value += weight * proportion(tails[i]) / mean
		}
	}
	// decades treats alike all the decades from the last level whose tail is at least high, down to low.
	decades := func(high, low float64) func(float64) float64 {
		last, _ := slices.BinarySearch(tails, high)
		return func(tail float64) float64 {
			if tail > tails[min(last, len(tails)-1)] {
				return 0
			}
			return 1 / max(tail, low)
		}
	}
	share(bodyWeight, func(float64) float64 { return 1 })
	share(decadesWeight, decades(1, goal.Floor))
	share(depthWeight, decades(10*goal.Depth, max(goal.Depth/4, goal.Floor)))
	share(floorWeight, decades(goal.Floor, 1))
	return total
}
