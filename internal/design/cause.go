package design

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/internal/scenario"
)

// nearest returns the row of a curve that comes nearest to the target.
func (c Curve) nearest() Row {
	value := func(r Row) float64 {
		if math.IsNaN(r.Value) {
			return math.Inf(1)
		}
		return r.Value
	}
	return slices.MinFunc(c.Rows, func(a, b Row) int { return cmp.Or(cmp.Compare(value(a), value(b)), cmp.Compare(a.Load(), b.Load())) })
}

// explain says why a curve has no feasible row. It changes one setting of the nearest miss at a time, and
// names the changes that help.
func (d *designer) explain(ctx context.Context, c *Curve) string {
	r := c.nearest()
	switch {
	case r.Status == Unknown:
		return ""
	case !r.Stable():
		return r.Instability()
	case r.mayLieBeyond:
		return "that is an end of the range, so a wider range may meet the target"
	case c.Measure() == Tail && r.Value == 1 && d.Threshold <= int64(r.Blocklength):
		return fmt.Sprintf("one attempt of %d CUs already reaches the threshold", r.Blocklength)
	}
	if _, rates := r.CodeCurve.Rows(); r.HARQ != "" && rates != nil && !isAge(c.Metric) && rates[len(rates)-1] > d.Target {
		return "the code file's rates end above the target, and HARQ cannot go below the last of them"
	}
	var enough []change
	partial, least := "", r.Value/2
	for _, change := range d.changes(r.Point) {
		relieved := d.evaluate(ctx, change.point, c.Metric)
		change.cause += fmt.Sprintf(", and with %s the %s would be %s", change.remedy, c.Measure(), relieved.reading(c.Measure()))
		if relieved.Status == Feasible {
			enough = append(enough, change)
		} else if relieved.Status == Infeasible && relieved.Value < least {
			partial, least = change.cause, relieved.Value
		}
	}
	switch {
	case len(enough) == 1:
		return enough[0].cause
	case len(enough) > 1:
		var remedies []string
		for _, change := range enough {
			remedies = append(remedies, change.remedy)
		}
		return overloadOf(r.Point, "; ") + "any one of these would meet the target: " + prose.List(remedies, "or")
	case partial != "":
		return partial
	case r.Load() >= 1:
		return overloadOf(r.Point, "")
	case r.Sources > 1:
		return "the sources wait for each other, or their channels fail too often"
	case isAge(c.Metric):
		return "updates are too rare, or take too long to deliver"
	}
	return fmt.Sprintf("too few attempts are possible%s, for an error probability of %.3g", only(c.Measure() == Tail, " before the threshold"), r.ErrorProb)
}

// overloadOf returns a clause that says that a link is overloaded, and then an ending. It returns "" for any other link.
func overloadOf(p scenario.Point, ending string) string {
	return only(p.Load() >= 1, fmt.Sprintf("the link is overloaded, with a load of %.3g%s", p.Load(), ending))
}

// A change is a point with one cause of misses taken away.
type change struct {
	point         scenario.Point
	cause, remedy string
}

// changes returns the point without each of its optional settings, and with hardly any traffic.
func (d *designer) changes(p scenario.Point) (changes []change) {
	add := func(changed scenario.Point, err error, cause, remedy string) {
		if err == nil && changed != p && !slices.ContainsFunc(changes, func(c change) bool { return c.point.Link == changed.Link }) {
			changes = append(changes, change{changed, cause, remedy})
		}
	}
	for _, k := range scenario.PointKeys() {
		switch {
		case !k.AppliesTo(p) || !k.ShapesLink() || d.Search != nil && k == d.Key:
		case k.SetsTraffic && !k.IsNumeric(), k.IsViewpoint, k.IsPerSource(), k.Name == "scheduler":
		case k.Name == "sources":
			changed, err := d.mover.Move(p, k, 1)
			add(changed, err, cmp.Or(overloadOf(p, ""), "the sources wait for each other"), "one source")
		case k.SetsTraffic:
			lightest := k.Numbers().From
			if k.SeeksLeast() {
				lightest = k.Numbers().To
			}
			cause := cmp.Or(overloadOf(p, ""), fmt.Sprintf("units wait for each other at a load of %.3g", p.Load()))
			changed, err := d.mover.Move(p, k, lightest)
			add(changed, err, cause, "very light traffic")
		case k.IsOptional():
			changed, err := d.mover.Without(p, k)
			add(changed, err, k.Name+" sets a floor", "no "+k.Name+" setting")
		}
	}
	return changes
}
