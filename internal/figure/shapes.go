package figure

import (
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// shapes are what a series draws within an area, in any format.
type shapes struct {
	lines, polygons [][]vg.Point
	marks           []mark
}

// loneLength is the length of a line that has only one value. It is enough to show the dash pattern.
const loneLength vg.Length = 14

// A mark is a glyph, with an error bar from low to high if they differ.
type mark struct{ at, low, high vg.Point }

// share returns how far along the axis a value lies, from 0 to 1.
func (a Axis) share(v float64) float64 {
	if a.Log {
		return (math.Log(v) - math.Log(a.Min)) / (math.Log(a.Max) - math.Log(a.Min))
	}
	return (v - a.Min) / (a.Max - a.Min)
}

// valueAt is the inverse of share.
func (a Axis) valueAt(share float64) float64 {
	if a.Log {
		return math.Exp(math.Log(a.Min) + share*(math.Log(a.Max)-math.Log(a.Min)))
	}
	return a.Min + share*(a.Max-a.Min)
}

func (a Axis) includes(v float64) bool { return v >= a.Min && v <= a.Max }

// shapesIn returns the series' shapes in an area that its axes span.
func (s Series) shapesIn(area vg.Rectangle, x, y Axis) (all shapes) {
	canvas := draw.Canvas{Rectangle: area}
	place := func(px, py float64) vg.Point { return vg.Point{X: canvas.X(x.share(px)), Y: canvas.Y(y.share(py))} }
	// Values off the scale, such as a lower limit of 0, are drawn at its end.
	clamped := func(px, py float64) vg.Point { return place(max(x.Min, min(x.Max, px)), max(y.Min, min(y.Max, py))) }
	var path, lower []vg.Point
	flush := func() {
		switch {
		case s.Kind == Band && len(path) > 0:
			path, lower = decimate(path), decimate(lower)
			for i := range lower {
				path = append(path, lower[len(lower)-1-i])
			}
			all.polygons = append(all.polygons, path)
		case len(path) > 1:
			all.lines = append(all.lines, canvas.ClipLinesXY(decimate(path))...)
		case len(path) == 1 && !s.Faint && canvas.Contains(path[0]): // a value between two gaps
			half := vg.Point{X: loneLength / 2}
			all.lines = append(all.lines, canvas.ClipLinesXY([]vg.Point{path[0].Sub(half), path[0].Add(half)})...)
		}
		path, lower = nil, nil
	}
	for _, p := range s.Points {
		switch {
		case s.Kind == Level:
			if y.includes(p.Y) {
				all.lines = append(all.lines, []vg.Point{place(x.Min, p.Y), place(x.Max, p.Y)})
			}
		case !x.shows(p.X):
		case s.Kind == Rule:
			if x.includes(p.X) {
				all.lines = append(all.lines, []vg.Point{place(p.X, y.Min), place(p.X, y.Max)})
			}
		case s.Kind == Band && !math.IsNaN(p.Low+p.High):
			path, lower = step(path, clamped(p.X, p.High)), step(lower, clamped(p.X, p.Low))
		case s.Kind == Band || !y.shows(p.Y):
			flush()
		case s.Kind == Line:
			path = append(path, place(p.X, p.Y))
		case s.Kind == Steps:
			path = step(path, place(p.X, p.Y))
		case x.includes(p.X) && y.includes(p.Y):
			m := mark{place(p.X, p.Y), place(p.X, p.Y), place(p.X, p.Y)}
			if p.Low < p.High {
				m.low, m.high = clamped(p.X, p.Low), clamped(p.X, p.High)
			}
			all.marks = append(all.marks, m)
		}
	}
	flush()
	return all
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
