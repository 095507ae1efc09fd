package figure

import (
	"slices"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	legendRow   vg.Length = 10
	swatchWidth vg.Length = 16
	swatchGap   vg.Length = 3
)

var legendStyle = styled(text.Style{YAlign: text.YCenter}, 7.5)

// A legend flows in rows above the panels, where it can hide no data. Series
// with the same label share an entry.
type legend struct {
	entries []legendEntry
	width   vg.Length
	height  vg.Length
	next    vg.Point
}

type legendEntry struct {
	series []Series // none for a note
	lines  []string
	at     vg.Point // from the top left
}

func newLegend(f *Figure, remark string, width vg.Length) legend {
	l := legend{width: width, next: vg.Point{Y: -legendRow / 2}}
	for _, panel := range f.Panels {
		for _, s := range panel.Series {
			if s.Points != nil {
				l.add(s)
			}
		}
	}
	l.endRow()
	for _, key := range f.Keys {
		l.add(key)
	}
	l.endRow()
	note := wrap(remark, legendStyle, width)
	l.entries = append(l.entries, legendEntry{lines: note, at: l.next})
	l.height = -l.next.Y - legendRow/2 + legendRow*vg.Length(len(note)) + 5
	return l
}

func (l *legend) endRow() {
	if l.next.X > 0 {
		l.next = vg.Point{Y: l.next.Y - legendRow}
	}
}

func (l *legend) add(s Series) {
	if s.Label == "" {
		return
	}
	if i := slices.IndexFunc(l.entries, func(e legendEntry) bool { return e.series[0].Label == s.Label }); i >= 0 {
		l.entries[i].series = append(l.entries[i].series, s)
		return
	}
	size := swatchWidth + swatchGap + legendStyle.Width(s.Label)
	if l.next.X+size > l.width {
		l.endRow()
	}
	lines := wrap(s.Label, legendStyle, l.width-swatchWidth-swatchGap)
	l.entries = append(l.entries, legendEntry{[]Series{s}, lines, l.next})
	l.next = l.next.Add(vg.Point{X: size + 8, Y: -legendRow * vg.Length(len(lines)-1)})
}

func (l *legend) draw(c draw.Canvas) {
	for _, e := range l.entries {
		x, y := c.Min.X+e.at.X, c.Max.Y+e.at.Y
		middle := vg.Point{X: x + swatchWidth/2, Y: y}
		for _, s := range e.series {
			switch s.Kind {
			case Band:
				c.FillPolygon(s.fill(), []vg.Point{{X: x, Y: y - 3}, {X: x + swatchWidth, Y: y - 3}, {X: x + swatchWidth, Y: y + 3}, {X: x, Y: y + 3}})
			case Markers, Dashes, Ring:
				style := s.glyphStyle()
				style.Radius = min(style.Radius, legendRow/2-1.5)
				c.DrawGlyphNoClip(style, middle)
			case Limits:
				c.DrawGlyphNoClip(s.glyphStyle(), middle.Add(vg.Point{Y: 3}))
			case Line, Steps, Level:
				c.StrokeLine2(s.lineStyle(), x, y, x+swatchWidth, y)
			case Rule:
				c.StrokeLine2(s.lineStyle(), middle.X, y-4.5, middle.X, y+4.5)
			}
		}
		if e.series != nil {
			x += swatchWidth + swatchGap
		}
		for i, line := range e.lines {
			c.FillText(legendStyle, vg.Point{X: x, Y: y - legendRow*vg.Length(i)}, line)
		}
	}
}
