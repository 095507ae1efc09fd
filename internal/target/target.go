// Package target judges whether a link meets its scenario's target, and puts that into words.
//
// The target is the largest probability allowed for each tail that the scenario asks for:
// each metric at each threshold. A link that can lose units is judged with its losses, so
// late_or_lost stands in for its delay. With no thresholds, the target applies to the loss.
package target

import (
	"math"
	"slices"

	"github.com/shortq/shortq/internal/compare"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/theory"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/validate"
)

// A Target is a limit, and the tails that it applies to.
type Target struct {
	Limit float64 // 0 for none
	// Metrics are those that are judged. There are none if there is nothing to judge.
	Metrics []link.Metric
	// Thresholds are rising. They are [compare.Lost] alone where the loss is judged.
	Thresholds []int64
	scenario   *scenario.Scenario
	lossy      bool // some point can lose units
}

// Of returns the target of a sweep.
func Of(sweep *scenario.Sweep) Target {
	s := &sweep.Scenario
	t := Target{Limit: s.Target, Thresholds: s.Thresholds, scenario: s}
	if t.Limit == 0 {
		return t
	}
	t.lossy = slices.ContainsFunc(sweep.Points, scenario.Point.CanLose)
	switch {
	case len(t.Thresholds) > 0:
		for _, metric := range s.Metrics {
			if judged := t.MetricFor(metric); !slices.Contains(t.Metrics, judged) {
				t.Metrics = append(t.Metrics, judged)
			}
		}
	case t.lossy:
		t.Metrics, t.Thresholds = []link.Metric{link.LateOrLost}, []int64{compare.Lost}
	}
	return t
}

// MetricFor returns the metric by which another is judged.
func (t Target) MetricFor(metric link.Metric) link.Metric {
	switch {
	case metric == link.Delay && t.lossy:
		return link.LateOrLost
	case metric == link.LateOrLost && !t.lossy && slices.Contains(t.scenario.Metrics, link.Delay):
		return link.Delay // which is then the same
	}
	return metric
}

// Unlisted returns the metrics that are judged although the scenario does not list them.
func (t Target) Unlisted() []link.Metric {
	return slices.DeleteFunc(slices.Clone(t.Metrics), func(m link.Metric) bool { return slices.Contains(t.scenario.Metrics, m) })
}

// Judge gives their answers to those of a point's curves that the target applies to. The
// curves must still have all their requested rows.
func (t Target) Judge(curves []compare.Curve) {
	for i := range curves {
		c := &curves[i]
		if !slices.Contains(t.Metrics, c.Metric) {
			continue
		}
		contradicted := slices.ContainsFunc(curves, func(other compare.Curve) bool {
			return other.Verdict == validate.Fail && t.MetricFor(other.Metric) == c.Metric
		})
		c.Asked, c.Answers, c.ByExact = t.Thresholds, make([]compare.Answer, len(t.Thresholds)), !contradicted
		for j, threshold := range t.Thresholds {
			c.Answers[j] = t.answer(c, c.RequestedAt(threshold))
		}
	}
}

func isWithin(tail, limit float64) bool { return tail <= theory.Tolerant(limit) }

// answer goes by the exact value if that can be trusted, and otherwise by the whole interval.
func (t Target) answer(c *compare.Curve, r compare.Row) compare.Answer {
	switch {
	case c.Verdict == compare.Unstable:
		return compare.Missed
	case c.IsImpossible(r):
		return compare.Met
	case decidesExactly(c, r) && isWithin(r.Reference, t.Limit), t.isMetByFar(c, r):
		return compare.Met
	case decidesExactly(c, r), r.Low > t.Limit:
		return compare.Missed
	case r.High <= t.Limit && c.IsReliable():
		return compare.Met
	}
	return compare.Undecided
}

// isMetByFar reports a row whose exact value is too small to be given, and surely within the limit.
func (t Target) isMetByFar(c *compare.Curve, r compare.Row) bool {
	return c.ByExact && c.IsNegligible(r) && theory.Negligible <= t.Limit
}

func decidesExactly(c *compare.Curve, r compare.Row) bool {
	return c.ByExact && !math.IsNaN(r.Reference)
}
