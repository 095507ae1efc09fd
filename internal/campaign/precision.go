package campaign

import (
	"math"
	"slices"
	"sort"

	"github.com/shortq/shortq/internal/evidence"
	"github.com/shortq/shortq/internal/store"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
	"github.com/shortq/shortq/validate"
)

// N shards that are each √N times too wide are right together. They aim a little
// lower, because each tends to stop when its width happens to look small.
const shardMargin = 0.93

// isPrecise reports whether a part has the precision, if there is one.
func (g *goal) isPrecise(part *store.Part) bool {
	return g.precision > 0 && g.excessWidth(part) <= 1 && g.trusts(part.Tally)
}

// excessWidth returns the factor by which a part's intervals are too wide.
func (g *goal) excessWidth(part *store.Part) float64 {
	excess := g.halfWidth(part.Tally) / g.precision
	if shards := float64(part.Shard.Stride()); shards > 1 {
		excess /= shardMargin * math.Sqrt(shards)
	}
	return excess
}

// halfWidth returns the widest relative half-width among those that the rule
// concerns: the tails at the thresholds or, with none, the means. It is +Inf while the intervals cannot be relied on.
func (g *goal) halfWidth(tally *sim.Tally) float64 {
	widest := 0.0
	for _, metric := range g.scenario.Metrics {
		curve, err := validate.NewCurve(tally, metric, g.scenario.Confidence)
		if err != nil || !curve.Reliable() {
			return math.Inf(1)
		}
		thresholds, stored, floor := g.scenario.Thresholds, tally.Thresholds(metric), tally.Basis(metric).Floor
		if g.atDepth {
			thresholds = aroundDepth(tally, metric, stored, g.scenario.Depth)
		} else if mean, hasMean := curve.Mean(); hasMean && len(thresholds) == 0 {
			widest = max(widest, mean.RelativeHalfWidth())
		}
		for _, threshold := range thresholds {
			interval, exact := curve.Tail(threshold)
			if next, _ := slices.BinarySearch(stored, threshold); !exact && next < len(stored) {
				// No run can close a bracket, so the rule concerns its deeper end.
				interval, _ = curve.Tail(stored[next])
			} else if !exact && floor > 0 {
				interval, _ = curve.Tail(math.MaxInt64) // which is the loss
			}
			// Nor will any run resolve a tail that is sure to lie beyond what its engine aims for.
			beyond := interval.High < floor
			if !beyond && (interval.Value > 0 || !neverReached(g.config.Link, metric, threshold)) {
				widest = max(widest, interval.RelativeHalfWidth())
			}
		}
	}
	return widest
}

// trusts reports whether the weights of the rare engine, if any, are good enough
// for a verdict at every threshold. Testing a curve against itself asks just that.
func (g *goal) trusts(tally *sim.Tally) bool {
	if !tally.Weighted() {
		return true
	}
	for _, metric := range g.scenario.Metrics {
		itself := validate.Claim{Tail: func(threshold int64) float64 {
			e, _ := tally.Tail(metric, threshold)
			return e.Value
		}}
		curve, err := validate.NewCurve(tally, metric, g.scenario.Confidence)
		if err != nil || curve.Test(itself).PacketsNeeded > 0 {
			return false
		}
	}
	return true
}

// aroundDepth returns the stored thresholds from the last with a tail above ten
// times the depth to the first with a tail below it, leaving out any that cannot
// occur or that lie too deep to have a variance.
func aroundDepth(tally *sim.Tally, metric link.Metric, stored []int64, depth float64) []int64 {
	firstBelow := func(level float64) int {
		return sort.Search(len(stored), func(i int) bool {
			e, _ := tally.Tail(metric, stored[i])
			return e.Value <= level
		})
	}
	return stored[max(0, firstBelow(10*depth)-1):min(firstBelow(depth)+1, firstBelow(evidence.DeepestTail))]
}
