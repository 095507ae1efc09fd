package chart

import (
	"cmp"
	"slices"
	"strings"

	"github.com/shortq/shortq/internal/figure"
)

// Keys of the legend that several kinds of mark share.
const (
	simulated = "simulated"
	guide     = "guide to the eye" // a line that only joins marks
)

// A drawing is a figure in the making.
type drawing struct {
	*Chart
	x figure.Axis
	// lone says that there is one line, whose colours can tell its sources apart.
	lone bool
	// approximated says that dashes tell sources apart, and not lines.
	approximated bool
	hasFormula   bool
	crowded      bool // bands would hide each other
	keys         []figure.Series
}

// Figure draws a traced chart.
func (c *Chart) Figure() *figure.Figure {
	d := drawing{Chart: c, x: c.xAxis(), lone: len(c.lines()) == 1, approximated: slices.ContainsFunc(approximations, c.Has)}
	d.hasFormula = d.approximated || c.Has(Exact)
	d.crowded = slices.ContainsFunc(c.panels, func(p *panel) bool { return len(p.lines) > 3 })
	f := &figure.Figure{Name: c.Name, X: d.x, Width: c.Width}
	y, ratio := c.yAxis(d.x), c.HasRatio()
	for _, p := range c.panels {
		drawn := figure.Panel{Title: p.title, Y: y}
		for i, l := range p.lines {
			drawn.Series = append(drawn.Series, d.simulation(l, d.markers(l, i, len(p.lines)))...)
			drawn.Series = append(drawn.Series, d.formulas(l)...)
		}
		if c.showsTarget() {
			drawn.Series = append(drawn.Series, d.targetLine())
		}
		if ratio {
			drawn.Below = d.ratios(p)
		}
		f.Panels = append(f.Panels, drawn)
	}
	f.Keys, f.Note = d.keys, strings.Join(c.Notes, " ")
	return f
}

// explain adds a series' kind of mark to the legend, if it has points, and returns it.
func (d *drawing) explain(meaning string, s figure.Series) figure.Series {
	key := figure.Series{Label: meaning, Kind: s.Kind, Colour: figure.Grey, Faint: s.Faint}
	isRule := s.Kind == figure.Rule || s.Kind == figure.Level
	if d.lone || isRule || s.Kind == figure.Ring {
		key.Colour = s.Colour
	}
	if d.lone || d.approximated || isRule {
		key.Dash = s.Dash
	}
	if len(s.Points) > 0 && !slices.ContainsFunc(d.keys, func(k figure.Series) bool { return k.Label == meaning && k.Kind == s.Kind }) {
		d.keys = append(d.keys, key)
	}
	return s
}

// series returns an empty one in a line's style.
func (d *drawing) series(l *line, kind figure.Kind) figure.Series {
	s := figure.Series{Kind: kind, Colour: l.style, Dash: l.style}
	if d.lone {
		s.Colour = 1
	}
	if d.approximated {
		s.Dash = 0
	}
	return s
}

func (d *drawing) labelled(l *line, s figure.Series) figure.Series {
	if !d.lone {
		s.Label = cmp.Or(l.label, "other")
	}
	return s
}

func (d *drawing) joint() figure.Kind {
	if d.Quantity == CCDF {
		return figure.Steps
	}
	return figure.Line
}

// pointsOf keeps the samples without a value, at which a line breaks.
func pointsOf(samples []sample, source Source) (points []figure.Point) {
	for _, v := range samples {
		p := figure.Point{X: v.x, Y: source.of(v.Row)}
		if source == Simulated {
			p.Low, p.High = v.Low, v.High
		}
		points = append(points, p)
	}
	return points
}

func filter(samples []sample, keep func(sample) bool) []sample {
	return slices.DeleteFunc(slices.Clone(samples), func(v sample) bool { return !keep(v) })
}

// fromZero lets the first step of a whole CCDF reach back to 0.
func (d *drawing) fromZero(points []figure.Point) []figure.Point {
	if d.Quantity != CCDF || len(points) == 0 || points[0].Y != 1 || !d.Has(Simulated) {
		return points
	}
	start := points[0]
	start.X = 0
	return append([]figure.Point{start}, points...)
}
