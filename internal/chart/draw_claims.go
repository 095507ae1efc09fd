package chart

import (
	"cmp"
	"math"
	"slices"

	"github.com/shortq/shortq/internal/figure"
)

// claimStyles are the dash patterns and colours that claims take in turn, but for those of the approximations in the chart.
func (c *Chart) claimStyles() (styles []figure.Series) {
	for _, style := range []figure.Series{{Dash: 1, Colour: 2}, {Dash: 2, Colour: 3}, {Dash: 3, Colour: 4}, {Dash: 4, Colour: 5}, {Dash: 5, Colour: 9}} {
		if i := style.Dash - 2; i < 0 || i >= len(approximations) || !c.Has(approximations[i]) {
			styles = append(styles, style)
		}
	}
	if slices.ContainsFunc(approximations, c.Has) { // which have the first of those colours
		for i := range styles {
			styles[i].Colour = []int{5, 9, 8, 10, 11}[i]
		}
	}
	return styles
}

// claimSeries returns an empty series for the i-th claim on a line.
func (d *drawing) claimSeries(l *line, i int) figure.Series {
	s, style := d.series(l, d.lineKind()), d.claimStyles()[i]
	if s.Dash = style.Dash; d.singleLine {
		s.Colour = style.Colour
	}
	if !l.claims[i].dense {
		s.Kind = figure.Line
	}
	if l.claims[i].values() == 1 {
		s.Kind = figure.Dashes
	}
	return s
}

// claims draws each claim along the lines of a panel, in their colours.
func (d *drawing) claims(p *panel) (all []figure.Series) {
	for i, each := range d.Claims {
		var own []figure.Series
		for _, l := range p.lines {
			samples, s := l.claims[i].samples, d.claimSeries(l, i)
			if !l.claims[i].dense { // the line joins its values, but breaks at a point that it is not for
				samples = filter(samples, func(v sample) bool { return hasValue(v) || !each.IsFor(*v.point) })
			}
			if s.Points = d.fromZero(pointsOf(samples, Exact)); slices.ContainsFunc(samples, hasValue) {
				if s = d.addToLegend(each.Label, s); !d.Has(Exact) && !d.Has(Simulated) && i == 0 {
					s = d.labelled(l, s)
				}
				own = append(own, s)
			}
		}
		if len(own) == len(p.lines) {
			own = withoutCopies(own, !slices.ContainsFunc(p.lines, func(l *line) bool { return !l.claims[i].dense }))
		}
		if len(own) == 1 && len(d.panels) == 1 {
			d.keys[slices.IndexFunc(d.keys, func(k figure.Series) bool { return k.Label == each.Label })].Colour = own[0].Colour
		}
		all = append(all, own...)
	}
	return all
}

// withoutCopies drops each series that lies on another, and turns that other grey. It would otherwise
// have the colour of only one of the lines that it belongs to.
func withoutCopies(all []figure.Series, areDense bool) (kept []figure.Series) {
	span := func(s figure.Series) float64 { return math.Abs(s.Points[len(s.Points)-1].X - s.Points[0].X) }
	for _, s := range slices.SortedStableFunc(slices.Values(all), func(a, b figure.Series) int { return cmp.Compare(span(b), span(a)) }) {
		if i := slices.IndexFunc(kept, func(other figure.Series) bool { return liesOn(s.Points, other.Points, areDense) }); i >= 0 && s.Label == "" {
			kept[i].Colour = figure.Grey
		} else {
			kept = append(kept, s)
		}
	}
	return kept
}

// liesOn reports whether each of some points is on a line, closer than print can show. Only a dense line has values between its own points.
func liesOn(points, line []figure.Point, isDense bool) bool {
	const near = 2e-3
	line = slices.SortedFunc(slices.Values(line), func(a, b figure.Point) int { return cmp.Compare(a.X, b.X) })
	for _, p := range points {
		i, found := slices.BinarySearchFunc(line, p.X, func(q figure.Point, x float64) int { return cmp.Compare(q.X, x) })
		if !found && (!isDense || i == 0 || i == len(line)) {
			return false
		}
		y, room := line[i].Y, near*p.Y
		if !found { // a chord misses the curve by a part of its rise
			a, b := line[i-1], line[i]
			y, room = a.Y+(b.Y-a.Y)*(p.X-a.X)/(b.X-a.X), room+math.Abs(b.Y-a.Y)/8
		}
		if math.IsNaN(y) != math.IsNaN(p.Y) || math.Abs(y-p.Y) > room {
			return false
		}
	}
	return true
}

// claimRatios divides each claim by the exact values, where a line has both.
func (d *drawing) claimRatios(l *line) (all []figure.Series) {
	exact := map[[2]float64]float64{}
	for _, v := range l.formulas {
		exact[[2]float64{v.x, v.place}] = v.Reference
	}
	for i, own := range l.claims {
		s := d.claimSeries(l, i)
		for _, v := range own.samples {
			if reference := exact[[2]float64{v.x, v.place}]; reference > 0 {
				s.Points = append(s.Points, figure.Point{X: v.x, Y: v.Reference / reference})
			}
		}
		all = append(all, s)
	}
	return all
}
