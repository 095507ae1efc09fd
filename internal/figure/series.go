package figure

import (
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Colours is the number of series that can be told apart.
const Colours = 6

var (
	black, white = color.NRGBA{A: 255}, color.NRGBA{255, 255, 255, 255}
	// The palette of Okabe and Ito, for colour-blind readers.
	palette = [Colours]color.NRGBA{black, {0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255}, {230, 159, 0, 255}}
	dashes  = [Colours][]vg.Length{nil, {4.5, 2}, {1, 1.5}, {5, 1.5, 1, 1.5}, {2.2, 2.2}, {8, 2}}
	shapes  = [Colours]draw.GlyphDrawer{draw.CircleGlyph{}, draw.SquareGlyph{}, draw.PyramidGlyph{}, draw.CrossGlyph{}, draw.TriangleGlyph{}, draw.BoxGlyph{}}
	radii   = [Colours]vg.Length{1.9, 1.9, 1.9, 2.8, 2.4, 1.9} // thin shapes need more room
)

func newPlot(x Axis, panel Panel, labelX, low bool) *plot.Plot {
	p := plot.New()
	p.BackgroundColor = nil
	grid := plotter.NewGrid()
	grid.Vertical = draw.LineStyle{Color: color.Gray{Y: 225}, Width: 0.3}
	grid.Horizontal = grid.Vertical
	p.Add(grid)
	y := panel.Y.fitted([]Panel{panel}, false)
	for _, s := range panel.Series {
		p.Add(drawn{s, x, y})
	}
	yLabels := 6.0
	if low {
		yLabels = 4.5
	}
	setAxis(&p.X, x, ticks{x.Log, 6, !labelX})
	setAxis(&p.Y, y, ticks{y.Log, yLabels, false})
	return p
}

func setAxis(target *plot.Axis, a Axis, marks ticks) {
	target.Min, target.Max, target.Padding = a.Min, a.Max, 0
	target.Tick.Label, target.Tick.Marker, target.Tick.Length = styled(target.Tick.Label, 7.5), marks, 3
	if a.Log {
		target.Scale = plot.LogScale{}
	}
}

func (s Series) lineStyle() draw.LineStyle {
	return draw.LineStyle{Color: palette[s.Colour%Colours], Width: 0.9, Dashes: dashes[s.Dash%Colours]}
}

func (s Series) glyphStyle() draw.GlyphStyle {
	if s.Kind == Ring {
		return draw.GlyphStyle{Color: black, Radius: 4.5, Shape: draw.RingGlyph{}}
	}
	return draw.GlyphStyle{Color: palette[s.Colour%Colours], Radius: radii[s.Colour%Colours], Shape: shapes[s.Colour%Colours]}
}

// fill is an opaque tint, which prints the same everywhere.
func (s Series) fill() color.Color {
	c := palette[s.Colour%Colours]
	tint := func(v uint8) uint8 { return 255 - uint8(float64(255-v)*0.35) }
	return color.NRGBA{tint(c.R), tint(c.G), tint(c.B), 255}
}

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
			path, lower = thin(path), thin(lower)
			for i := range lower {
				path = append(path, lower[len(lower)-1-i])
			}
			c.FillPolygon(d.fill(), path)
		} else if len(path) > 1 {
			c.StrokeLines(d.lineStyle(), c.ClipLinesXY(thin(path))...)
		}
		path, lower = nil, nil
	}
	for _, point := range d.Points {
		switch {
		case !d.x.shows(point.X):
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
				bar := draw.LineStyle{Color: d.glyphStyle().Color, Width: 0.6}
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

// thin drops the points that lie within a printer's dot of the last one kept,
// unless a long stroke starts there.
func thin(path []vg.Point) []vg.Point {
	near := func(a, b vg.Point) bool { return math.Hypot(float64(a.X-b.X), float64(a.Y-b.Y)) < 0.4 }
	kept := []vg.Point{path[0]}
	for i := 1; i < len(path); i++ {
		if i == len(path)-1 || !near(path[i], kept[len(kept)-1]) || !near(path[i], path[i+1]) {
			kept = append(kept, path[i])
		}
	}
	return kept
}
