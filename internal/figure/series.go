package figure

import (
	"cmp"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// backToFront returns the series in the order of drawing. Bands and rings go to the back and
// markers to the front, so that nothing hides a simulated value.
func (p Panel) backToFront() []Series {
	depth := map[Kind]int{Band: -4, Ring: -3, Rule: -2, Level: -2, Line: -1, Steps: -1}
	return slices.SortedStableFunc(slices.Values(p.Series), func(a, b Series) int { return cmp.Compare(depth[a.Kind], depth[b.Kind]) })
}

// drawn is a series on its axes.
type drawn struct {
	Series
	x, y Axis
}

// Plot implements plot.Plotter.
func (d drawn) Plot(c draw.Canvas, _ *plot.Plot) {
	all := d.shapesIn(c.Rectangle, d.x, d.y)
	for _, polygon := range all.polygons {
		c.FillPolygon(d.fill(), polygon)
	}
	c.StrokeLines(d.lineStyle(), all.lines...)
	for _, m := range all.marks {
		if m.low != m.high {
			c.StrokeLines(draw.LineStyle{Color: d.colour(), Width: barWidth}, []vg.Point{m.low, m.high})
		}
		c.DrawGlyphNoClip(d.glyphStyle(), m.at)
	}
}
