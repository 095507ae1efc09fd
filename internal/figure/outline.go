package figure

import (
	"strings"
	"unicode"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgpdf"
)

// unicodePDF draws a text with Greek letters or other symbols as outlines, since the PDF writer has no place for them in its fonts.
type unicodePDF struct{ *vgpdf.Canvas }

func (c unicodePDF) FillString(face font.Face, at vg.Point, line string) {
	if !strings.ContainsFunc(line, func(r rune) bool { return r > unicode.MaxASCII }) {
		c.Canvas.FillString(face, at, line)
		return
	}
	em := fixed.I(int(face.Face.UnitsPerEm()))
	for i, r := range line {
		// A letter that the font lacks has a box as its glyph, and Settable refuses it.
		glyph, _ := face.Face.GlyphIndex(nil, r)
		segments, _ := face.Face.LoadGlyph(nil, glyph, em, nil)
		origin := at.Add(vg.Point{X: face.Width(line[:i])})
		place := func(p fixed.Point26_6) vg.Point {
			return origin.Add(vg.Point{X: vg.Length(p.X), Y: -vg.Length(p.Y)}.Scale(face.Font.Size / vg.Length(em)))
		}
		var path vg.Path
		var last vg.Point
		for _, s := range segments {
			switch a, b := place(s.Args[0]), place(s.Args[1]); s.Op {
			case sfnt.SegmentOpMoveTo:
				path.Move(a)
				last = a
			case sfnt.SegmentOpLineTo:
				path.Line(a)
				last = a
			default: // TrueType's curves are quadratic, and PDF's cubic
				path.CubeTo(last.Add(a.Sub(last).Scale(2.0/3)), b.Add(a.Sub(b).Scale(2.0/3)), b)
				last = b
			}
		}
		if len(path) > 0 {
			c.Fill(path)
		}
	}
}
