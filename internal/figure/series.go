package figure

import (
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// drawn is a series on its axes.
type drawn struct {
	Series
	x, y Axis
}

// Plot implements plot.Plotter.
func (d drawn) Plot(c draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&c)
	// Values off the scale, such as a lower limit of 0, are drawn at its end.
	clamped := func(x, y float64) vg.Point {
		return vg.Point{X: toX(max(d.x.Min, min(d.x.Max, x))), Y: toY(max(d.y.Min, min(d.y.Max, y)))}
	}
	var path, lower []vg.Point
	flush := func() {
		if d.Kind == Band && len(path) > 0 {
			path, lower = decimate(path), decimate(lower)
			for i := range lower {
				path = append(path, lower[len(lower)-1-i])
			}
			c.FillPolygon(d.fill(), path)
		} else if len(path) > 1 {
			c.StrokeLines(d.lineStyle(), c.ClipLinesXY(decimate(path))...)
		}
		path, lower = nil, nil
	}
	for _, point := range d.Points {
		switch {
		case d.Kind == Level:
			if point.Y >= d.y.Min && point.Y <= d.y.Max {
				c.StrokeLine2(d.lineStyle(), c.Min.X, toY(point.Y), c.Max.X, toY(point.Y))
			}
		case !d.x.shows(point.X):
		case d.Kind == Rule:
			if point.X >= d.x.Min && point.X <= d.x.Max {
				c.StrokeLine2(d.lineStyle(), toX(point.X), c.Min.Y, toX(point.X), c.Max.Y)
			}
		case d.Kind == Band && !math.IsNaN(point.Low+point.High):
			path, lower = step(path, clamped(point.X, point.High)), step(lower, clamped(point.X, point.Low))
		case d.Kind == Band || !d.y.shows(point.Y):
			flush()
		case d.Kind == Line:
			path = append(path, vg.Point{X: toX(point.X), Y: toY(point.Y)})
		case d.Kind == Steps:
			path = step(path, vg.Point{X: toX(point.X), Y: toY(point.Y)})
		case point.Y >= d.y.Min && point.Y <= d.y.Max && point.X >= d.x.Min && point.X <= d.x.Max:
			if point.Low < point.High {
				bar := draw.LineStyle{Color: d.colour(), Width: 0.6}
				c.StrokeLines(bar, []vg.Point{clamped(point.X, point.Low), clamped(point.X, point.High)})
			}
			c.DrawGlyphNoClip(d.glyphStyle(), clamped(point.X, point.Y))
		}
	}
	flush()
}

// step extends a path first vertically and then horizontally.
func step(path []vg.Point, to vg.Point) []vg.Point {
	if len(path) > 0 {
		path = append(path, vg.Point{X: path[len(path)-1].X, Y: to.Y})
	}
	return append(path, to)
}

// decimate drops the points that lie within a printer's dot of the last one kept,
// unless a long stroke starts there.
func decimate(path []vg.Point) []vg.Point {
	near := func(a, b vg.Point) bool { return math.Hypot(float64(a.X-b.X), float64(a.Y-b.Y)) < 0.4 }
	kept := []vg.Point{path[0]}
	for i := 1; i < len(path); i++ {
		if i == len(path)-1 || !near(path[i], kept[len(kept)-1]) || !near(path[i], path[i+1]) {
			kept = append(kept, path[i])
		}
	}
	return kept
}
