package campaign

import (
	"math"
	"slices"
	"sort"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
	"github.com/shortq/shortq/validate"
)

// halfWidth returns the widest relative half-width among those that the rule
// concerns. It is +Inf while the intervals cannot be relied on.
func (g *goal) halfWidth(tally *sim.Tally) float64 {
	widest := 0.0
	for _, metric := range g.scenario.Metrics {
		curve, err := validate.NewCurve(tally, metric, g.scenario.Confidence)
		if err != nil || !curve.Reliable() {
			return math.Inf(1)
		}
		thresholds := g.scenario.Thresholds
		if g.atDepth {
			thresholds = aroundDepth(tally, metric, g.scenario.Depth)
		}
		for _, threshold := range thresholds {
			interval, _ := curve.Tail(threshold)
			widest = max(widest, interval.RelativeHalfWidth())
		}
	}
	return widest
}

// trusts reports whether the weights of the rare engine, if any, are good enough
// for a verdict at every threshold. Testing a curve against itself asks just that.
func (g *goal) trusts(tally *sim.Tally) bool {
	return !tally.Weighted() || !slices.ContainsFunc(g.scenario.Metrics, func(metric link.Metric) bool {
		curve, err := validate.NewCurve(tally, metric, g.scenario.Confidence)
		return err != nil || curve.Test(validate.Claim{Tail: func(threshold int64) float64 {
			e, _ := tally.Tail(metric, threshold)
			return e.Value
		}}).PacketsNeeded > 0
	})
}

// aroundDepth returns the thresholds from the last with a tail above ten times
// the depth to the first with a tail below it, leaving out any that cannot occur
// or that lie too deep to have a variance.
func aroundDepth(tally *sim.Tally, metric link.Metric, depth float64) []int64 {
	thresholds := tally.Thresholds(metric)
	firstBelow := func(level float64) int {
		return sort.Search(len(thresholds), func(i int) bool {
			e, _ := tally.Tail(metric, thresholds[i])
			return e.Value <= level
		})
	}
	return thresholds[max(0, firstBelow(10*depth)-1):min(firstBelow(depth)+1, firstBelow(1e-130))]
}
