package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/shortq/shortq/internal/compare"
	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/internal/theory"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/validate"
)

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
		text = fmt.Sprintf("%s is smallest at point %d (%s): %s", q.name, p.Index, labelOf(varying, p), q.read(best))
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
