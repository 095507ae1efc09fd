package figure

import (
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
)

// texOpening begins every TeX file. Package store recognizes its first line.
const texOpening = `% Drawn by shortq
% Put \usepackage{pgfplots} and \pgfplotsset{compat=1.16} in the preamble, and \input this file in a figure.
% The colours and styles at the top apply to all that follows.
`

// Sizes around the data of a panel, in points.
const (
	texLeftRoom, texRightRoom vg.Length = 44, 14
	texRoomBelow              vg.Length = 32
	texLowerGap               vg.Length = 8
)

// A texPicture is a page as a pgfplots picture, in the making.
type texPicture struct {
	*page
	body    strings.Builder
	colours []int
	styles  []texStyle
}

// tex returns the page as a picture for pgfplots. The layout is that of the other formats, with room for TeX's fonts.
func (p *page) tex() string {
	t := &texPicture{page: p}
	size := vg.Point{X: p.cell.X - texLeftRoom - texRightRoom, Y: p.cell.Y - texRoomBelow - p.titleHeight() - p.glossHeight()}
	for i, panel := range p.Panels {
		top := vg.Point{X: texLeftRoom + vg.Length(i%p.columns)*p.cell.X, Y: -vg.Length(i/p.columns)*(p.cell.Y+p.gap) - p.titleHeight()}
		main := size
		if panel.Below != nil {
			main.Y -= lowerHeight
		}
		t.writeAxis(panel, p.y, top, main, panel.Below == nil)
		if lower := (vg.Point{X: size.X, Y: lowerHeight - texLowerGap}); panel.Below != nil {
			t.writeAxis(*panel.Below, p.low, top.Sub(vg.Point{Y: main.Y + texLowerGap}), lower, true)
		}
	}
	t.writeLegends()
	if note := p.note(); note != "" {
		t.printf("\\node[below, font=\\scriptsize, text width=%.0fbp, inner xsep=0pt] at (current bounding box.south) {%s};\n", p.width-4*margin, texText(note))
	}
	return texOpening + t.definitions() + t.body.String() + "\\end{tikzpicture}%\n"
}

func (t *texPicture) printf(format string, args ...any) { fmt.Fprintf(&t.body, format, args...) }

// writeAxis writes a panel whose data have their top left corner at some place.
func (t *texPicture) writeAxis(panel Panel, y Axis, top, size vg.Point, isLowest bool) {
	t.printf("\\begin{axis}[\n  shortq axis, anchor=north west, at={(%.1fbp,%.1fbp)}, width=%.1fbp, height=%.1fbp,\n", top.X, top.Y, size.X, size.Y)
	for i, a := range []Axis{t.x, y} {
		mode := "normal"
		if a.Log {
			mode = "log"
		}
		t.printf("  %cmode=%s, %[1]cmin=%.10[3]g, %[1]cmax=%.10[4]g,\n", "xy"[i], mode, a.Min, a.Max)
	}
	t.writeTicks("x", t.x, t.xLabels(), !isLowest)
	t.writeTicks("y", y, min(6, float64(size.Y/11)), false)
	if isLowest {
		t.printf("  xlabel={%s},\n", texText(t.X.Label))
	}
	if panel.Title != "" {
		t.printf("  title={%s}, title style={text width=%.0fbp},\n", texText(panel.Title), size.X)
	}
	t.printf("  ylabel={%s}, ylabel style={text width=%.0fbp},\n", texText(y.Label), max(size.Y, lowerHeight+labelRoom))
	t.printf("]\n")
	for _, s := range panel.backToFront() {
		t.writeSeries(s, y, size)
	}
	t.printf("\\end{axis}\n")
}

// writeTicks writes the same ticks as the other formats have. pgfplots would choose its own badly on a short log axis.
func (t *texPicture) writeTicks(name string, a Axis, count float64, bare bool) {
	var major, minor, labels []string
	for _, tick := range (ticks{log: a.Log, labels: count}).Ticks(a.Min, a.Max) {
		value := fmt.Sprintf("%.10g", tick.Value)
		if tick.Label == "" {
			minor = append(minor, value)
			continue
		}
		label := "$" + strings.NewReplacer("x", `{\times}`, raised, "^{").Replace(tick.Label) + strings.Repeat("}", strings.Count(tick.Label, raised)) + "$"
		if a.Gloss != nil && tick.Value != 0 {
			label += `\\\tiny ` + texText(a.Gloss(tick.Value))
		}
		major, labels = append(major, value), append(labels, "{"+label+"}")
	}
	if bare {
		labels = nil
	}
	t.printf("  %stick={%s},\n  %[1]sticklabels={%[3]s},\n", name, strings.Join(major, ","), strings.Join(labels, ","))
	if minor != nil {
		t.printf("  minor %stick={%s},\n", name, strings.Join(minor, ","))
	}
}

// writeLegends writes the legend of the lines above that of the kinds of mark. A legend is a table, which would be as narrow
// as its longest entry allows if it had both. Each belongs to a hidden axis.
func (t *texPicture) writeLegends() {
	const swatchRoom, texIsWider = 25, 1.1
	var lines, keys []legendEntry
	for _, e := range t.legend.entries {
		if e.series != nil && slices.ContainsFunc(t.Keys, func(key Series) bool { return key.Label == e.series[0].Label }) {
			keys = append(keys, e)
		} else if e.series != nil {
			lines = append(lines, e)
		}
	}
	for _, entries := range [][]legendEntry{keys, lines} {
		if entries == nil {
			continue
		}
		var widths []vg.Length
		for _, e := range entries {
			widths = append(widths, swatchRoom+texIsWider*legendStyle.Width(e.series[0].Label))
		}
		columns := len(entries)
		for columns > 1 && tableWidth(widths, columns) > t.width-2*margin {
			columns--
		}
		t.printf("\\coordinate (shortq top) at (%.0fbp,0bp |- current bounding box.north);\n", margin)
		t.printf("\\begin{axis}[shortq legend, hide axis, scale only axis, width=1bp, height=1bp, xmin=0, xmax=1, ymin=0, ymax=1, at={(shortq top)},\n")
		t.printf("  legend columns=%d, legend style={anchor=south west, at={(0,1)}}]\n", columns)
		for i, e := range entries {
			label := texText(e.series[0].Label)
			if room := t.width - 2*margin; widths[i] > room {
				label = fmt.Sprintf(`\parbox{%.0fbp}{\raggedright %s}`, room-swatchRoom, label)
			}
			t.printf("\\addlegendimage{%s}\\addlegendentry{%s}\n", t.swatch(e.series), label)
		}
		t.printf("\\end{axis}\n")
	}
}

// tableWidth returns the width of a table whose cells fill its rows from the left.
func tableWidth(cells []vg.Length, columns int) (total vg.Length) {
	for column := range columns {
		var widest vg.Length
		for i := column; i < len(cells); i += columns {
			widest = max(widest, cells[i])
		}
		total += widest
	}
	return total
}

func (t *texPicture) writeSeries(s Series, y Axis, size vg.Point) {
	all := s.shapesIn(vg.Rectangle{Max: size}, t.x, y)
	valueOf := func(p vg.Point) (float64, float64) {
		return t.x.valueAt(float64(p.X / size.X)), y.valueAt(float64(p.Y / size.Y))
	}
	coordinates := func(p vg.Point) string {
		px, py := valueOf(p)
		return fmt.Sprintf("(%.10g,%.8g)", px, py)
	}
	if name := strings.Trim(s.Meaning+": "+s.Label, ": "); name != "" && len(all.lines)+len(all.marks) > 0 {
		t.printf("%% %s\n", texText(name))
	}
	for _, path := range append(all.lines, all.polygons...) {
		t.printf("\\addplot[%s, forget plot] coordinates {", t.styleOf(s))
		for i, p := range path {
			if i%4 == 0 {
				t.printf("\n ")
			}
			t.printf(" %s", coordinates(p))
		}
		t.printf("\n};\n")
	}
	if len(all.marks) == 0 {
		return
	}
	t.printf("\\addplot[%s, forget plot] coordinates {\n", t.styleOf(s))
	for _, m := range all.marks {
		t.printf("  %s", coordinates(m.at))
		if s.Kind == Markers {
			_, middle := valueOf(m.at)
			_, low := valueOf(m.low)
			_, high := valueOf(m.high)
			below := middle - low
			if y.Log { // TeX subtracts with few digits, and a log axis has no place for a result of 0
				below = min(below, 0.9999*middle)
			}
			t.printf(" -= (0,%.6g) += (0,%.6g)", below, high-middle)
		}
		t.printf("\n")
	}
	t.printf("};\n")
}
