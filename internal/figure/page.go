package figure

import (
	"cmp"
	"image/color"
	"math"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Sizes, in points.
const (
	column      vg.Length = 252 // 3.5 in
	narrowest   vg.Length = 160 // the least width of a panel beside another
	mainHeight  vg.Length = 176 // the height of a lone panel in a column
	lowerHeight vg.Length = 62
	labelRoom   vg.Length = 12
	titleRoom   vg.Length = 11
	glossRoom   vg.Length = 9
	margin      vg.Length = 4
)

// A page is a figure's layout: a legend above a grid of panels.
type page struct {
	*Figure
	width   vg.Length
	legend  legend
	columns int
	cell    vg.Point  // the size of each panel, with all that belongs to it
	gap     vg.Length // between the rows of panels
	x       Axis
	y, low  Axis // of the main panels, and of the panels below them
}

func newPage(f *Figure) *page {
	p := &page{Figure: f, width: cmp.Or(vg.Length(f.Width), column)}
	most := max(1, int(p.width/narrowest))
	rows := (len(f.Panels) + most - 1) / most
	p.columns = (len(f.Panels) + rows - 1) / rows
	p.cell.X = (p.width - margin) / vg.Length(p.columns)
	// A wide panel grows less in height, and stacked panels are shorter.
	p.cell.Y = mainHeight * vg.Length(math.Sqrt(float64((p.cell.X+margin)/column)))
	p.gap = margin
	if rows > 1 {
		p.gap = 2 * margin
		p.cell.Y = max(0.8*p.cell.Y, min(p.cell.Y, 0.8*mainHeight))
	}

	var lower []Panel
	for _, panel := range f.Panels {
		if panel.Below != nil {
			lower = append(lower, *panel.Below)
		}
	}
	p.x = f.X.fitX(f.Panels)
	p.y = f.Panels[0].Y.fitY(f.Panels, p.x)
	if len(lower) > 0 {
		p.low = lower[0].Y.fitY(lower, p.x)
		p.cell.Y += lowerHeight
	}
	p.cell.Y += p.titleHeight() + p.glossHeight()
	p.legend = newLegend(f, p.note(), p.width-2*margin)
	return p
}

func (p *page) note() string {
	if p.HidesNotes {
		return ""
	}
	return strings.TrimSpace(p.Note + " " + p.noteOnZeros())
}

// noteOnZeros passes over the steps of a CCDF, since they simply end at 0.
func (p *page) noteOnZeros() string {
	for kind, point := range pointsOf(p.Panels) {
		if kind != Steps && kind != Band && kind != Rule && kind != Level && (p.x.Log && point.X == 0 || p.y.Log && point.Y == 0) {
			return "The log axis has no place for values of 0."
		}
	}
	return ""
}

func (p *page) height() vg.Length {
	rows := (len(p.Panels) + p.columns - 1) / p.columns
	return margin + p.legend.height + vg.Length(rows)*(p.cell.Y+p.gap) - p.gap + margin
}

func (p *page) glossHeight() vg.Length {
	if p.X.Gloss == nil {
		return 0
	}
	return glossRoom
}

func (p *page) titleHeight() (height vg.Length) {
	for _, panel := range p.Panels {
		height = max(height, titleRoom*vg.Length(len(p.titleOf(panel))))
	}
	return height
}

var titleStyle = styled(text.Style{XAlign: text.XCenter, YAlign: text.YTop}, 8)

func (p *page) titleOf(panel Panel) []string {
	return wrap(panel.Title, titleStyle, p.cell.X-4*labelRoom)
}

func (p *page) draw(c draw.Canvas) {
	c.SetColor(white)
	c.Fill(c.Path())
	c = draw.Crop(c, margin, 0, 0, -margin)
	p.legend.draw(c)
	for i, panel := range p.Panels {
		cell := c
		cell.Min.X += vg.Length(i%p.columns) * p.cell.X
		cell.Max.Y -= p.legend.height + vg.Length(i/p.columns)*(p.cell.Y+p.gap)
		cell.Max.X, cell.Min.Y = cell.Min.X+p.cell.X-2*margin, cell.Max.Y-p.cell.Y
		p.drawPanel(cell, panel)
	}
}

// drawPanel draws a panel and any panel below it, with their data areas aligned. It places the
// axes' labels itself: on a log axis the plot package would leave room for them as if they
// were centred near its upper end.
func (p *page) drawPanel(cell draw.Canvas, panel Panel) {
	inner := draw.Crop(cell, labelRoom, 0, labelRoom+p.glossHeight(), -p.titleHeight())
	xLabels := p.xLabels()
	plots := []*plot.Plot{newPlot(panel, p.x, p.y, ticks{p.x.Log, xLabels, panel.Below != nil}, 6)}
	labels := []string{p.y.Label}
	if panel.Below != nil {
		plots, labels = append(plots, newPlot(*panel.Below, p.x, p.low, ticks{p.x.Log, xLabels, false}, 5.1)), append(labels, p.low.Label)
	}
	var left, right vg.Length
	for _, each := range plots {
		data := each.DataCanvas(inner)
		left, right = max(left, data.Min.X-inner.Min.X), max(right, inner.Max.X-data.Max.X)
	}
	top := inner.Max.Y
	var data draw.Canvas
	for i, each := range plots {
		area := inner
		area.Max.Y = top
		if i < len(plots)-1 {
			area.Min.Y += lowerHeight + 10
		}
		data = each.DataCanvas(inner)
		area = draw.Crop(area, left-(data.Min.X-inner.Min.X), inner.Max.X-data.Max.X-right, 0, 0)
		each.Draw(area)
		data, top = each.DataCanvas(area), area.Min.Y
		style := axisLabel(text.YTop, math.Pi/2, labels[i], area.Size().Y+labelRoom)
		cell.FillText(style, vg.Point{X: cell.Min.X, Y: min(data.Center().Y, area.Max.Y+margin-style.Width(labels[i])/2)}, labels[i])
	}
	for i, line := range p.titleOf(panel) {
		cell.FillText(titleStyle, vg.Point{X: data.Center().X, Y: cell.Max.Y - titleRoom*vg.Length(i)}, line)
	}
	cell.FillText(axisLabel(text.YBottom, 0, p.X.Label, data.Size().X+2*margin), vg.Point{X: data.Center().X, Y: cell.Min.Y}, p.X.Label)
	p.drawGloss(inner, plots[len(plots)-1], data)
}

// xLabels returns about how many labelled ticks the x axis has room for.
func (p *page) xLabels() float64 {
	count := min(10, float64(6*p.cell.X/(column-margin)))
	if p.x.Whole && !p.x.Log {
		return min(count, p.x.Max-p.x.Min)
	}
	return count
}

// drawGloss writes the second label of each x tick (see [Axis]) in the room that was left
// under the area.
func (p *page) drawGloss(area draw.Canvas, lowest *plot.Plot, data draw.Canvas) {
	style := styled(text.Style{XAlign: text.XCenter, YAlign: text.YTop}, 6.5)
	for _, tick := range lowest.X.Tick.Marker.Ticks(lowest.X.Min, lowest.X.Max) {
		if p.X.Gloss != nil && tick.Label != "" && tick.Value != 0 {
			label := p.X.Gloss(tick.Value)
			x := min(data.X(lowest.X.Norm(tick.Value)), area.Max.X+2*margin-style.Width(label)/2-1)
			area.FillText(style, vg.Point{X: x, Y: area.Min.Y}, label)
		}
	}
}

// axisLabel returns the style for a label, smaller if it would not fit its room.
func axisLabel(align text.YAlignment, rotation float64, label string, room vg.Length) text.Style {
	style := styled(text.Style{XAlign: text.XCenter, YAlign: align, Rotation: rotation}, 8)
	if width := style.Width(label); width > room {
		style.Font.Size *= room / width
	}
	return style
}

func newPlot(panel Panel, x, y Axis, xTicks ticks, yLabels float64) *plot.Plot {
	p := plot.New()
	p.BackgroundColor = nil
	grid := plotter.NewGrid()
	grid.Vertical = draw.LineStyle{Color: color.Gray{Y: 225}, Width: 0.3}
	grid.Horizontal = grid.Vertical
	p.Add(grid)
	for _, s := range panel.backToFront() {
		p.Add(drawn{s, x, y})
	}
	setAxis(&p.X, x, xTicks)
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
