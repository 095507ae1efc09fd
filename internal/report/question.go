package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/shortq/shortq/internal/compare"
	"github.com/shortq/shortq/internal/pick"
	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/internal/results"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/target"
	"github.com/shortq/shortq/internal/theory"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/validate"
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
	for _, q := range asked[:min(len(asked), mostQuantities/len(s.Values("mode")))] {
		// A target's own answer gives the value of a single point.
		if isJudged := slices.Contains(set.Target.Metrics, q.metric) && !q.isTime; isJudged && len(points) == 1 {
			continue
		}
		// Modes count time and units differently, so each has its own best point.
		for _, mode := range s.Values("mode") {
			own := slices.DeleteFunc(slices.Clone(curves), func(c compare.Curve) bool { return c.Point.Mode != mode.Mode })
			if finding := q.describeBest(own); finding != "" && len(own) < len(curves) {
				o.Findings = append(o.Findings, fmt.Sprintf("In %s mode, %s", mode.Mode, finding))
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

// An estimate is the best knowledge of a quantity at one point.
type estimate struct {
	curve *compare.Curve
	validate.Interval
	isExact, isNegligible bool
}

// estimateAt takes the exact value unless the simulation contradicts it. It reports false if there is no value.
func (q quantity) estimateAt(c *compare.Curve) (estimate, bool) {
	r := q.rowOf(c)
	switch trusted := c.Verdict != validate.Fail; {
	case trusted && !math.IsNaN(r.Reference):
		return estimate{curve: c, Interval: validate.Interval{Value: r.Reference, Low: r.Reference, High: r.Reference}, isExact: true}, true
	case trusted && !q.isTime && c.IsNegligible(r):
		return estimate{curve: c, Interval: validate.Interval{High: theory.Negligible}, isExact: true, isNegligible: true}, true
	}
	r.Value = r.Middle()
	return estimate{curve: c, Interval: r.Interval}, !math.IsNaN(r.Value) && c.IsReliable()
}

// describeBest says at which point a quantity is smallest, or returns "" if no point has a value.
func (q quantity) describeBest(curves []compare.Curve) string {
	var known []estimate
	unknown, lossy := 0, false
	for i := range curves {
		if c := &curves[i]; c.Metric == q.metric && c.Verdict != compare.Unstable {
			if e, ok := q.estimateAt(c); ok {
				known = append(known, e)
			} else {
				unknown++
			}
			lossy = lossy || c.Point.CanLose()
		}
	}
	if len(known) == 0 {
		return ""
	}
	best := slices.MinFunc(known, func(a, b estimate) int { return cmp.Or(cmp.Compare(a.Value, b.Value), cmp.Compare(a.High, b.High)) })
	p := best.curve.Point
	text := fmt.Sprintf("%s is %s", q.name, q.read(best))
	if varying := varyingKeys(curves); len(varying) > 0 {
		var labels []string
		for _, k := range varying {
			labels = append(labels, k.PlainLabel(p))
		}
		text = fmt.Sprintf("%s is smallest at point %d (%s): %s", q.name, p.Index, strings.Join(labels, ", "), q.read(best))
	}
	if q.metric == link.Delay && lossy {
		loss, _ := quantity{rowOf: (*compare.Curve).LossRow}.estimateAt(best.curve)
		text += fmt.Sprintf(". That leaves out lost units, and the loss there is %s", quantity{}.read(loss))
	}
	const sameValue = 1 + 1e-9
	if rivals := slices.DeleteFunc(known, func(e estimate) bool { return e.curve == best.curve || e.Low > best.High*sameValue }); len(rivals) > 0 {
		text += fmt.Sprintf(". %s may do just as well", prose.Count(len(rivals), "other point"))
	}
	if unknown > 0 {
		text += fmt.Sprintf(". This leaves out %s with no finite and reliable value", prose.Count(unknown, "point"))
	}
	return text
}

// read formats an estimate, and says where it comes from.
func (q quantity) read(e estimate) string {
	format := func(value float64) string {
		switch cu := e.curve.Point.CUTime; {
		case !q.isTime:
			return fmt.Sprintf("%.3g", value)
		case cu > 0 || value == math.Round(value):
			return cu.Reading(value)
		}
		return prose.Length(value) + " CUs"
	}
	switch {
	case e.isNegligible:
		return "below " + format(e.High) + " (exact)"
	case e.isExact:
		return format(e.Value) + " (exact)"
	case math.IsNaN(e.Value):
		return "not known"
	case e.Value == 0:
		return "at most " + format(e.High) + " (simulated, with no hits)"
	}
	return fmt.Sprintf("%s (simulated, %s to %s)", format(e.Value), format(e.Low), format(e.High))
}
