package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/shortq/shortq/internal/compare"
	"github.com/shortq/shortq/internal/pick"
	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/internal/results"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/target"
	"github.com/shortq/shortq/link"
)

// mostQuantities bounds the quantities that a page's opening goes through.
const mostQuantities = 6

// An opening says what a run was asked, and which of its points is best.
type opening struct {
	Asked string
	// Findings has a sentence for each quantity, the most telling first.
	Findings []string
	// Notes are on the conventions that qualify a comparison of the points.
	Notes []string
}

// A quantity is a number that a scenario asks for at each point.
type quantity struct {
	name   string
	metric link.Metric
	isTime bool
	rowOf  func(*compare.Curve) compare.Row
}

// newOpening returns the opening for the curves of a run, or nil if they have nothing to tell.
func newOpening(set *results.Set, curves []compare.Curve) *opening {
	s := &set.Plan.Scenario
	// Another seed is no other link.
	curves = slices.DeleteFunc(slices.Clone(curves), func(c compare.Curve) bool { return c.Point.Seed != curves[0].Point.Seed })
	points := compare.ByPoint(curves)
	asked := quantitiesOf(s, set.Target, points[max(0, slices.IndexFunc(points, isStable))])
	o := &opening{Asked: describeQuestion(asked, set.Target, len(points), varyingKeys(curves))}
	groups := groupsOf(s, curves)
	for _, q := range asked[:min(len(asked), mostQuantities/len(groups))] {
		// A target's own answer gives the value of a single point.
		if isJudged := slices.Contains(set.Target.Metrics, q.metric) && !q.isTime; isJudged && len(points) == 1 {
			continue
		}
		for _, g := range groups {
			if finding := q.describeBest(g.curves); finding != "" && g.name != "" {
				o.Findings = append(o.Findings, fmt.Sprintf("For %s, %s", g.name, finding))
			} else if finding != "" {
				o.Findings = append(o.Findings, prose.Sentence(finding))
			}
		}
	}
	if len(o.Findings) == 0 && len(set.Target.Metrics) == 0 {
		return nil
	}
	return o
}

// A group is the curves of some points, among which one is named as the best.
type group struct {
	name   string // "" if it has all the points
	curves []compare.Curve
}

// groupsOf returns a group for each line of a sweep's figures, if they are few. Otherwise it returns one for
// each mode, since the modes count time and units differently. One source is no better a choice than another, so each has its own group.
func groupsOf(s *scenario.Scenario, curves []compare.Curve) []group {
	x := s.Abscissa()
	isOwnQuestion := func(k *scenario.Key) bool { return k.SelectsModel || k.IsViewpoint }
	isOfLine := func(k *scenario.Key) bool {
		return isOwnQuestion(k) || x != nil && !x.IsViewpoint && k != x && slices.Contains(s.Swept(), k)
	}
	var groups []group
	for _, tells := range []func(*scenario.Key) bool{isOfLine, isOwnQuestion, func(k *scenario.Key) bool { return k.SelectsModel }} {
		if groups = groupBy(slices.DeleteFunc(varyingKeys(curves), func(k *scenario.Key) bool { return !tells(k) }), curves); len(groups) <= mostQuantities {
			break
		}
	}
	return groups
}

func groupBy(keys []*scenario.Key, curves []compare.Curve) (groups []group) {
	index := map[string]int{}
	for _, c := range curves {
		var names []string
		for _, p := range c.Point.Combinations() {
			names = append(names, labelOf(keys, p))
		}
		for _, name := range slices.Compact(names) {
			if _, known := index[name]; !known {
				index[name], groups = len(groups), append(groups, group{name: name})
			}
			groups[index[name]].curves = append(groups[index[name]].curves, c)
		}
	}
	return groups
}

func labelOf(keys []*scenario.Key, p scenario.Point) string {
	var labels []string
	for _, k := range keys {
		if k.IsUsedAt(p) {
			labels = append(labels, k.PlainLabel(p))
		}
	}
	return strings.Join(labels, ", ")
}

func isStable(curves []compare.Curve) bool { return curves[0].Verdict != compare.Unstable }

// quantitiesOf returns what a scenario asks of the curves of a point. The tails that count lost units come
// before the delay's, which does not.
func quantitiesOf(s *scenario.Scenario, t target.Target, curves []compare.Curve) (asked []quantity) {
	var tails, times []quantity
	for _, c := range curves {
		var own []quantity
		for _, r := range pick.Evenly(c.Requested, 2) {
			own = append(own, quantity{c.TailName(r.Threshold), c.Metric, false, func(c *compare.Curve) compare.Row { return c.RequestedAt(r.Threshold) }})
		}
		if c.Metric == link.LateOrLost && len(s.Thresholds) == 0 {
			own = append(own, quantity{"the loss", c.Metric, false, (*compare.Curve).LossRow})
		}
		if c.Metric == link.LateOrLost {
			tails = append(own, tails...)
		} else if len(t.Metrics) == 0 || slices.Contains(t.Metrics, c.Metric) {
			tails = append(tails, own...)
		}
		if c.Unlisted {
			continue
		}
		for _, level := range pick.Evenly(s.Quantiles, 2) {
			times = append(times, quantity{c.QuantileName(level), c.Metric, true, func(c *compare.Curve) compare.Row { return c.QuantileAt(level).Row() }})
		}
		if c.Metric == link.Age || c.Metric != link.LateOrLost && len(s.Thresholds)+len(s.Quantiles) == 0 {
			times = append(times, quantity{"the mean " + prose.Metric(c.Metric), c.Metric, true, (*compare.Curve).MeanRow})
		}
	}
	return append(tails, times...)
}

// describeQuestion returns a sentence such as "Asked: the mean age, at 8 points that differ in period."
func describeQuestion(asked []quantity, t target.Target, points int, varying []*scenario.Key) string {
	var judged, others, keys []string
	for _, q := range asked {
		if slices.Contains(t.Metrics, q.metric) && !q.isTime {
			judged = append(judged, q.name)
		} else {
			others = append(others, q.name)
		}
	}
	if len(others) > mostQuantities {
		others = append(others[:mostQuantities-1], "more")
	}
	text := "Asked: " + prose.List(others, "and")
	if len(judged) > 0 {
		text = fmt.Sprintf("Asked: whether %s can be kept within %g", prose.List(judged, "and"), t.Limit)
	}
	for _, k := range varying {
		keys = append(keys, k.Name)
	}
	if len(keys) > 0 {
		text += fmt.Sprintf(", at %s that differ in %s", prose.Count(points, "point"), prose.List(keys, "and"))
	}
	if len(judged) > 0 && len(others) > 0 {
		text += ". Also asked: " + prose.List(others, "and")
	}
	return text + "."
}
