package report

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/shortq/shortq/internal/figure"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/store"
	"github.com/shortq/shortq/internal/table"
	"github.com/shortq/shortq/sim"
)

// WriteTrace writes an event log as CSV. A link with several sources has one more column.
func WriteTrace(w io.Writer, events []sim.TraceEvent, sources int) error {
	header := "time_cu,event,packet,age_cu,delay_cu,peak_age_cu"
	if sources > 1 {
		header += ",source"
	}
	t := table.New(w, header)
	for _, e := range events {
		t.Int(e.Time).Text(string(e.Kind)).Float(table.NonZero(float64(e.Packet))).Int(e.Age)
		t.Float(table.NonZero(float64(e.Delay)), table.NonZero(float64(e.PeakAge)))
		if sources > 1 {
			t.Int(int64(e.Source))
		}
		t.End()
	}
	return t.Err()
}

// Draw returns a figure as a file in each format.
func Draw(f *figure.Figure, formats []string) ([]store.File, error) {
	var files []store.File
	for _, format := range formats {
		file, err := store.Render(f.Name+"."+format, func(w io.Writer) error { return f.Write(w, format) })
		if err != nil {
			return nil, err
		}
		files = append(files, file)
	}
	return files, nil
}

// losses are the events at which the link lets go of a unit without an ACK.
var losses = []sim.EventKind{sim.Drop, sim.Replace, sim.Preempt, sim.Expire, sim.GiveUp}

// Sawtooth draws the receiver's age over a trace, with a panel for each of the first few counted sources.
func Sawtooth(p scenario.Point, events []sim.TraceEvent) *figure.Figure {
	const mostEvents, mostPanels = 5000, 4 // already more than can be told apart
	var notes []string
	first, last := max(1, p.Source), max(1, cmp.Or(p.Source, min(p.Sources, mostPanels)))
	if p.Source == 0 && p.Sources > last {
		notes = append(notes, fmt.Sprintf("The first %d of %d sources.", last, p.Sources))
	}
	end := events[len(events)-1].Time
	if p.Sources > 1 {
		events = slices.DeleteFunc(slices.Clone(events), func(e sim.TraceEvent) bool { return e.Source < first || e.Source > last })
	}
	if len(events) > mostEvents {
		notes = append(notes, fmt.Sprintf("The first %d of %d events.", mostEvents, len(events)))
		events, end = events[:mostEvents], events[mostEvents-1].Time
	}
	f := &figure.Figure{Name: "age_" + string(p.Mode), X: figure.Axis{Label: "Time (channel uses)"}, Note: strings.Join(notes, " ")}
	if p.CUTime > 0 {
		f.X.Gloss = p.CUTime.Of
	}
	for source := first; source <= last; source++ {
		panel := agePanel(p, slices.DeleteFunc(slices.Clone(events), func(e sim.TraceEvent) bool { return e.Source != source }), end)
		if p.Sources > 1 {
			panel.Title = fmt.Sprint("source ", source)
		}
		f.Panels = append(f.Panels, panel)
	}
	return f
}

// agePanel draws the events of one source, and its age up to some CU. Outside async mode the age counts
// whole frames, so the line is exact at the ends of frames.
func agePanel(p scenario.Point, events []sim.TraceEvent, end int64) figure.Panel {
	last := figure.Point{Y: math.Ceil(float64(p.PropagationDelay)/float64(p.Step())) * float64(p.Step())}
	age := figure.Series{Label: "age", Colour: 1, Points: []figure.Point{last}}
	marks := map[sim.EventKind][]figure.Point{}
	for _, e := range events {
		now := float64(e.Time)
		before := figure.Point{X: now, Y: last.Y + now - last.X}
		switch {
		case e.Delay > e.Age: // a newer unit was delivered before
			marks[sim.Duplicate] = append(marks[sim.Duplicate], before)
		case e.Delay > 0:
			last = figure.Point{X: now, Y: float64(e.Age)}
			age.Points = append(age.Points, before, last)
			marks[sim.Decoded] = append(marks[sim.Decoded], before)
		case slices.Contains(losses, e.Kind):
			marks[sim.Drop] = append(marks[sim.Drop], before)
		case e.Kind == sim.NACK, e.Kind == sim.Collision:
			marks[e.Kind] = append(marks[e.Kind], before)
		case e.Kind == sim.Arrival:
			marks[e.Kind] = append(marks[e.Kind], figure.Point{X: now})
		}
	}
	if now := float64(end); now > last.X {
		age.Points = append(age.Points, figure.Point{X: now, Y: last.Y + now - last.X})
	}
	return figure.Panel{Y: figure.Axis{Label: "Age of information (channel uses)"}, Series: []figure.Series{
		age,
		{Label: "arrival", Kind: figure.Markers, Colour: 2, Points: marks[sim.Arrival]},
		{Label: "NACK", Kind: figure.Markers, Colour: 3, Points: marks[sim.NACK]},
		{Label: "delivery (peak age)", Kind: figure.Markers, Points: marks[sim.Decoded]},
		{Label: "overtaken delivery", Kind: figure.Markers, Colour: 5, Points: marks[sim.Duplicate]},
		{Label: "dropped or given up", Kind: figure.Markers, Colour: 4, Points: marks[sim.Drop]},
		{Label: "collision", Kind: figure.Markers, Colour: 6, Points: marks[sim.Collision]},
	}}
}
