package chart

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/table"
)

const dataColumns = "curve,source,x,y,ci_low,ci_high,remark,panel,folder,point,metric,quantity,threshold_cu," +
	"mode,arrival_prob,blocklength,error_prob,snr_db,info_bits,bound," + scenario.GeneralColumns + ",channel,harq,code_file,cu_time,seed,level," +
	"slot,slot_pattern,jitter,propagation_delay,traffic,age_threshold,processes," +
	"sources,source,scheduler,access_prob,source_arrival_probs,source_error_probs,source_weights,claim"

// countedSource is the column of the key source, whose own name this file has for another column.
const countedSource = "counted_source"

// header returns the columns, which end with the keys that dataColumns lacks.
func header() string {
	keys := strings.TrimPrefix(dataColumns, "curve,source,")
	return "curve,source," + strings.Replace(scenario.Header(keys), ",source,", ","+countedSource+",", 1)
}

// cellsOf is [scenario.Point.Cells] for those columns.
func cellsOf(p *scenario.Point) func(column string) (cell string, ok bool) {
	cells := p.Cells()
	return func(column string) (string, bool) {
		switch column {
		case "source":
			return "", false
		case countedSource:
			return cells("source")
		}
		return cells(column)
	}
}

// WriteData writes the values of a traced chart as CSV, with one value in each row.
func (c *Chart) WriteData(w io.Writer) error {
	t := table.New(w, header())
	for _, p := range c.panels {
		for _, l := range p.lines {
			for _, source := range AllSources() {
				c.writeSamples(t, p, l, c.samples(l, source), source, "")
			}
			for i, own := range l.claims {
				c.writeSamples(t, p, l, filter(own.samples, hasValue), claimSource, c.Claims[i].Label)
			}
		}
	}
	return t.Err()
}

func (c *Chart) writeSamples(t *table.Writer, p *panel, l *line, samples []sample, source Source, claimLabel string) {
	var point *scenario.Point
	var cells func(string) (string, bool)
	folder := ""
	text := func(own string) string { return table.Quote(cmp.Or(renamedTo(c.renamed, own), own)) }
	for _, v := range samples {
		if v.point != point {
			point, cells, folder = v.point, cellsOf(v.point), ""
			if i := slices.IndexFunc(l.subjects, func(s *Subject) bool { return &s.Point == point }); i >= 0 {
				folder = l.subjects[i].Folder
			}
		}
		t.With(cells).Text(text(l.label), string(source)).Float(v.x)
		if source == Simulated {
			t.Float(v.Value, v.Low, v.High)
		} else {
			t.Float(source.of(v.Row), math.NaN(), math.NaN())
		}
		t.Text(l.remark(v, source), text(p.title), table.Quote(folder)).Float(table.NonZero(float64(point.Index)))
		t.Text(string(l.subjects[0].Metric), string(c.Quantity))
		if c.Quantity == CCDF || c.Quantity == Tail {
			t.Int(v.Threshold)
		} else {
			t.Text("")
		}
		t.Float(table.NonZero(l.subjects[0].Level)).Text(text(claimLabel)).End()
	}
}

func (l *line) remark(v sample, source Source) string {
	switch {
	case source == Exact && l.optimum != nil && l.optimum.place == v.place:
		return "optimum"
	case source != Simulated:
		return ""
	case v.Bracketed:
		return "bracketed"
	case v.hasNoHits():
		return "no_hits"
	case v.Thin:
		return "unresolved"
	}
	return ""
}

// Remarks returns sentences about a traced chart that its legend has no room for.
func (c *Chart) Remarks() (remarks []string) {
	var optima []string
	bracketed := false
	for _, p := range c.panels {
		for _, l := range p.lines {
			if v := l.optimum; v != nil && c.Has(Exact) {
				name := strings.Trim(p.title+", "+l.label, ", ")
				at := describePlace(c.X, v.x)
				if l.along != c.X {
					at += " and " + describePlace(l.along, v.place)
				}
				optima = append(optima, strings.TrimSuffix(fmt.Sprintf("%.4g at %s (%s)", v.Reference, at, name), " ()"))
			}
			bracketed = bracketed || c.Quantity == Tail && slices.ContainsFunc(c.samples(l, Simulated), func(v sample) bool { return v.Bracketed && v.Low > 0 })
		}
	}
	if len(optima) > 0 && len(optima) <= c.Styles {
		remarks = append(remarks, fmt.Sprintf("The optimum is %s.", strings.Join(optima, "; ")))
	}
	if c.Target > 0 && !c.Quantity.IsTime() && c.hidesLosses() {
		remarks = append(remarks, "The delay leaves out lost units, so the target's line is in the figures of late_or_lost.")
	}
	for i, each := range c.Claims {
		if slices.ContainsFunc(c.lines(), func(l *line) bool { return !l.claims[i].dense && l.claims[i].values() > 1 }) {
			remarks = append(remarks, fmt.Sprintf("The line of %s only joins its values in the data.", input.Quote(each.Label)))
		}
	}
	if bracketed {
		remarks = append(remarks, "Where the threshold is bracketed, a marker shows only the middle of its interval.")
	}
	return remarks
}

func describePlace(k *scenario.Key, value float64) string {
	if k.IsWhole() {
		return fmt.Sprintf("%s %.0f", k.Name, value)
	}
	return fmt.Sprintf("%s %.3g", k.Name, value) // a minimum is too flat for more digits
}

// IsEmpty reports whether a traced chart has nothing to show within the ranges of its axes.
func (c *Chart) IsEmpty() bool {
	for _, l := range c.lines() {
		for _, own := range l.claims {
			if slices.ContainsFunc(own.samples, func(v sample) bool { return hasValue(v) && c.XAxis.includes(v.x) && c.YAxis.includes(v.Reference) }) {
				return false
			}
		}
		for _, source := range c.Sources {
			if slices.ContainsFunc(c.samples(l, source), func(v sample) bool {
				y := source.of(v.Row)
				if source == Simulated && v.hasNoHits() {
					y = v.High
				}
				return c.XAxis.includes(v.x) && c.YAxis.includes(y)
			}) {
				return false
			}
		}
	}
	return true
}
