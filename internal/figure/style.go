package figure

import (
	"image/color"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	// Colours is the number of series that are easy to tell apart, also in grey.
	Colours = 6
	// Styles is the number of series that look different at all.
	Styles = 2 * Colours
	// Grey is a colour that no series has. It is for the keys that explain marks.
	Grey = Styles

	barWidth = 0.6 // of an error bar, in points
)

var (
	black, white = color.NRGBA{A: 255}, color.NRGBA{255, 255, 255, 255}
	// For colour-blind readers: the palette of Okabe and Ito, and then some of Tol's.
	palette = [Styles + 1]color.NRGBA{
		black, {0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255}, {230, 159, 0, 255},
		{86, 180, 233, 255}, {136, 34, 85, 255}, {153, 153, 51, 255}, {51, 34, 136, 255}, {140, 81, 10, 255}, {17, 119, 51, 255},
		Grey: {105, 105, 105, 255},
	}
	dashes = [Colours][]vg.Length{nil, {4.5, 2}, {1, 1.5}, {5, 1.5, 1, 1.5}, {2.2, 2.2}, {8, 2}}
	glyphs = [Colours]draw.GlyphDrawer{draw.CircleGlyph{}, draw.SquareGlyph{}, draw.PyramidGlyph{}, draw.CrossGlyph{}, draw.TriangleGlyph{}, draw.BoxGlyph{}}
	radii  = [Colours]vg.Length{1.9, 2.1, 2.2, 2.8, 2.4, 1.9} // thin shapes need more room
)

func (s Series) colour() color.Color {
	if s.Faint {
		return s.tint(0.5)
	}
	return palette[s.Colour]
}

// tint returns the series' colour mixed with white. Unlike a transparent colour, it prints the
// same everywhere.
func (s Series) tint(strength float64) color.Color {
	c := palette[s.Colour]
	pale := func(v uint8) uint8 { return 255 - uint8(float64(255-v)*strength) }
	return color.NRGBA{pale(c.R), pale(c.G), pale(c.B), 255}
}

func (s Series) fill() color.Color { return s.tint(0.25) }

func (s Series) lineStyle() draw.LineStyle {
	style := draw.LineStyle{Color: s.colour(), Width: 0.9, Dashes: dashes[s.Dash%Colours]}
	if s.Faint {
		style.Width = 0.5
	}
	return style
}

// glyph returns the index of the series' marker. The second six colours pair each marker with another dash.
func (s Series) glyph() int { return (s.Colour + s.Colour/Colours%2) % Colours }

func (s Series) glyphStyle() draw.GlyphStyle {
	style := draw.GlyphStyle{Color: s.colour(), Radius: radii[s.glyph()], Shape: glyphs[s.glyph()]}
	switch s.Kind {
	case Markers:
		if s.Colour == Grey { // a diamond with an error bar, which no series has
			style.Radius, style.Shape = 2.6, strokes{{{Y: 2.6}, {X: 2}, {Y: -2.6}, {X: -2}, {Y: 2.6}, {Y: 4.4}}, {{Y: -2.6}, {Y: -4.4}}}
		}
	case Ring:
		style.Radius, style.Shape = 5, draw.RingGlyph{}
	case Dashes:
		style.Shape = strokes{{{X: -4.5}, {X: 4.5}}}
	case Limits:
		style.Shape = strokes{{{X: -2.5}, {X: 2.5}}, {{}, {Y: -6}}, {{X: -1.8, Y: -3.5}, {Y: -6}, {X: 1.8, Y: -3.5}}}
	}
	return style
}

// strokes are a glyph made of lines.
type strokes [][]vg.Point

// DrawGlyph implements draw.GlyphDrawer.
func (s strokes) DrawGlyph(c *draw.Canvas, style draw.GlyphStyle, at vg.Point) {
	for _, stroke := range s {
		line := make([]vg.Point, len(stroke))
		for i, p := range stroke {
			line[i] = at.Add(p)
		}
		c.StrokeLines(draw.LineStyle{Color: style.Color, Width: 0.8}, line)
	}
}
