package chart

import (
	"slices"
	"strings"

	"github.com/shortq/shortq/internal/figure"
)

// Keys of the legend that several kinds of mark share.
const (
	simulated = "simulated"
	guide     = "guide to the eye" // a line that only joins marks
)

// IsLegendKey reports a text that the legend has for one of shortq's own sources.
func IsLegendKey(text string) bool {
	return text == guide || slices.ContainsFunc(AllSources(), func(s Source) bool { return s.legend() == text })
}

// A drawing is a figure in the making.
type drawing struct {
	*Chart
	x figure.Axis
	// singleLine says that the chart has one line, so that colours can tell its sources apart.
	singleLine bool
	// approximated says that the chart has approximations or claims. Dash patterns then tell sources
	// apart, instead of lines.
	approximated bool
	hasFormula   bool
	crowded      bool // bands would hide each other
	keys         []figure.Series
}

// Figure draws a traced chart.
func (c *Chart) Figure() *figure.Figure {
	d := drawing{Chart: c, x: c.xAxis(), singleLine: len(c.lines()) == 1, approximated: slices.ContainsFunc(approximations, c.Has) || len(c.Claims) > 0}
	d.hasFormula = d.approximated || c.Has(Exact)
	d.crowded = slices.ContainsFunc(c.panels, func(p *panel) bool { return len(p.lines) > 3 })
	f := &figure.Figure{Name: c.Name, X: d.x, Width: c.Width, HidesNotes: c.HidesNotes}
	y, ratio := c.yAxis(d.x), c.HasRatio()
	for _, p := range c.panels {
		drawn := figure.Panel{Title: p.title, Y: y}
		for i, l := range p.lines {
			drawn.Series = append(drawn.Series, d.simulation(l, d.markers(l, i, len(p.lines)))...)
			drawn.Series = append(drawn.Series, d.formulas(l)...)
		}
		drawn.Series = append(drawn.Series, d.claims(p)...)
		if c.showsTarget() {
			drawn.Series = append(drawn.Series, d.targetLine())
		}
		if ratio {
			drawn.Below = d.ratios(p)
		}
		f.Panels = append(f.Panels, drawn)
	}
	f.Keys, f.Note = d.keys, strings.Join(c.Notes, " ")
	for _, text := range f.Texts() {
		*text = renamedTo(c.renamed, *text)
	}
	return f
}

// addToLegend adds the series' kind of mark to the legend with a meaning, unless the series is
// empty. It returns the series.
func (d *drawing) addToLegend(meaning string, s figure.Series) figure.Series {
	key := figure.Series{Label: meaning, Kind: s.Kind, Colour: figure.Grey, Faint: s.Faint}
	isRule := s.Kind == figure.Rule || s.Kind == figure.Level
	if d.singleLine || isRule || s.Kind == figure.Ring {
		key.Colour = s.Colour
	}
	if d.singleLine || d.approximated || isRule {
		key.Dash = s.Dash
	}
	if len(s.Points) > 0 && !slices.ContainsFunc(d.keys, func(k figure.Series) bool { return k.Label == meaning && k.Kind == s.Kind }) {
		d.keys = append(d.keys, key)
	}
	s.Meaning = meaning
	return s
}

// series returns an empty series in a line's style.
func (d *drawing) series(l *line, kind figure.Kind) figure.Series {
	s := figure.Series{Kind: kind, Colour: l.style, Dash: l.style}
	if d.singleLine {
		s.Colour = 1
	}
	if d.approximated {
		s.Dash = 0
	}
	return s
}

func (d *drawing) labelled(l *line, s figure.Series) figure.Series {
	if !d.singleLine {
		s.Label = l.label
	}
	return s
}

// lineKind returns how values are joined: by steps in a CCDF, and otherwise by straight lines.
func (d *drawing) lineKind() figure.Kind {
	if d.Quantity == CCDF {
		return figure.Steps
	}
	return figure.Line
}

// pointsOf returns the samples' values from one source. A sample without a value gives NaN, at
// which a drawn line breaks.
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

// fromZero extends the first step of a CCDF back to x = 0, if the CCDF starts at 1.
func (d *drawing) fromZero(points []figure.Point) []figure.Point {
	if d.Quantity != CCDF || len(points) == 0 || points[0].Y != 1 || !d.Has(Simulated) {
		return points
	}
	start := points[0]
	start.X = 0
	return append([]figure.Point{start}, points...)
}
