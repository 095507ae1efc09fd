package figure

import (
	"slices"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	legendRow  vg.Length = 10
	sampleSize vg.Length = 16
)

// A legend flows in rows above the panels, where it can hide no data. Series
// with the same label share an entry.
type legend struct {
	entries []legendEntry
	height  vg.Length
	style   text.Style
}

type legendEntry struct {
	series []Series
	at     vg.Point // from the top left
}

func newLegend(panels []Panel, width vg.Length) legend {
	l := legend{style: styled(text.Style{YAlign: text.YCenter}, 7.5)}
	next := vg.Point{Y: -legendRow / 2}
	for _, panel := range panels {
		for _, s := range panel.Series {
			if s.Label == "" || s.Points == nil {
				continue
			}
			if i := slices.IndexFunc(l.entries, func(e legendEntry) bool { return e.series[0].Label == s.Label }); i >= 0 {
				l.entries[i].series = append(l.entries[i].series, s)
				continue
			}
			size := sampleSize + 3 + l.style.Width(s.Label)
			if next.X > 0 && next.X+size > width {
				next = vg.Point{Y: next.Y - legendRow}
			}
			l.entries = append(l.entries, legendEntry{[]Series{s}, next})
			next.X += size + 8
		}
	}
	l.height = -next.Y + legendRow/2 + 5
	return l
}

func (l legend) draw(c draw.Canvas) {
	for _, e := range l.entries {
		x, y := c.Min.X+e.at.X, c.Max.Y+e.at.Y
		for _, s := range e.series {
			switch s.Kind {
			case Band:
				c.FillPolygon(s.fill(), []vg.Point{{X: x, Y: y - 3}, {X: x + sampleSize, Y: y - 3}, {X: x + sampleSize, Y: y + 3}, {X: x, Y: y + 3}})
			case Markers, Ring:
				c.DrawGlyphNoClip(s.glyphStyle(), vg.Point{X: x + sampleSize/2, Y: y})
			case Line, Steps:
				c.StrokeLine2(s.lineStyle(), x, y, x+sampleSize, y)
			}
		}
		c.FillText(l.style, vg.Point{X: x + sampleSize + 3, Y: y}, e.series[0].Label)
	}
}
