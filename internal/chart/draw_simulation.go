package chart

import (
	"cmp"
	"math"
	"slices"

	"github.com/shortq/shortq/internal/figure"
	"github.com/shortq/shortq/internal/pick"
)

// markers chooses the simulated values of a line that get a marker. The line is the i-th of n
// in its panel. The markers of CCDFs are staggered, so that they do not hide each other.
func (d *drawing) markers(l *line, i, n int) []sample {
	const alongKey, alongCCDF = 40, 16
	all := filter(d.samples(l, Simulated), func(v sample) bool { return d.XAxis.includes(v.x) })
	if d.Quantity != CCDF {
		return pick.Evenly(all, alongKey)
	}
	hits := filter(all, func(v sample) bool { return v.Value > 0 })
	chosen := pick.Evenly(filter(all, func(v sample) bool { return v.hasNoHits() && (len(hits) == 0 || v.x > hits[len(hits)-1].x) }), 1)
	if d.Sparse {
		return append(filter(all, func(v sample) bool { return !math.IsNaN(v.Reference) }), chosen...)
	}
	if len(hits) <= 2*alongCCDF {
		return append(hits, chosen...)
	}
	from, to := hits[0].x, hits[len(hits)-1].x
	count := alongCCDF
	if n > 1 { // a short curve gets fewer
		count = max(4, int(alongCCDF*(to-from)/(max(d.x.Max, to)-from)))
	}
	places := spaced(from, to, count*n+1, d.x.Log)
	for j := 1 + i; j < len(places); j += n {
		at, _ := slices.BinarySearchFunc(hits, places[j], func(v sample, x float64) int { return cmp.Compare(v.x, x) })
		chosen = append(chosen, hits[min(at, len(hits)-1)])
	}
	return chosen
}

// simulation draws a line's markers, and the confidence band of a CCDF. Where no formula gives
// a line, it also joins the estimates.
func (d *drawing) simulation(l *line, markers []sample) (all []figure.Series) {
	estimates := filter(d.samples(l, Simulated), func(v sample) bool { return d.Quantity != CCDF || !v.Bracketed })
	if d.Quantity == CCDF && !d.crowded {
		band := d.series(l, figure.Band)
		band.Points = d.fromZero(pointsOf(filter(estimates, func(v sample) bool { return v.x <= l.end }), Simulated))
		all = append(all, d.addToLegend(simulated, band))
	}
	marks, unresolved, limits := d.series(l, figure.Markers), d.series(l, figure.Markers), d.series(l, figure.Limits)
	unresolved.Faint = true
	for _, v := range markers {
		switch point := pointsOf([]sample{v}, Simulated)[0]; {
		case v.hasNoHits():
			limits.Points = append(limits.Points, figure.Point{X: v.x, Y: v.High})
		case v.Thin:
			unresolved.Points = append(unresolved.Points, point)
		default:
			marks.Points = append(marks.Points, point)
		}
	}
	if len(markers) > 0 && marks.Points == nil {
		marks.Points = []figure.Point{} // the legend still names the line
	}
	all = append(all, d.labelled(l, d.addToLegend(simulated, marks)), d.addToLegend("unresolved", unresolved), d.addToLegend("no hits: upper limit", limits))
	lacksFormula := slices.ContainsFunc(l.simulated, func(v sample) bool { return math.IsNaN(v.Reference) })
	hasLine := d.hasFormula && !lacksFormula && (l.dense || l.subjects[0].Curve.Claimed) ||
		slices.ContainsFunc(l.claims, func(own claimLine) bool { return own.values() > 1 })
	if len(estimates) > 1 && !hasLine {
		all = append(all, d.joined(l, estimates)...)
	}
	return all
}

// joined draws a line through the estimates. It is faint where it could be taken for a
// formula, or for values that were not simulated.
func (d *drawing) joined(l *line, estimates []sample) []figure.Series {
	path, rest := d.series(l, d.lineKind()), d.series(l, d.lineKind())
	path.Points, rest.Faint = pointsOf(estimates, Simulated), true
	for i, v := range estimates {
		if v.hasNoHits() {
			path.Points[i].Y = math.NaN()
		}
	}
	if thin := slices.IndexFunc(estimates, func(v sample) bool { return v.Thin }); thin >= 0 && d.Quantity == CCDF {
		path.Points, rest.Points = path.Points[:thin], path.Points[max(0, thin-1):]
	}
	path.Points = d.fromZero(path.Points)
	switch {
	case d.Quantity == CCDF && !d.hasFormula:
		return []figure.Series{d.labelled(l, d.addToLegend(simulated, path)), rest}
	case d.Quantity == CCDF:
		path.Faint, path.Dash, rest.Dash = true, 0, 0
		return []figure.Series{d.addToLegend(simulated, path), rest}
	}
	path.Faint, path.Dash = true, 0
	return []figure.Series{d.addToLegend(guide, path)}
}
