package design

import (
	"fmt"
	"slices"
	"strings"

	"github.com/shortq/shortq/internal/pick"
)

// Table returns a short table for a person to read, and the number of all rows. Its first row is the heading.
// It has what varies and the answer, for the best rows and an even choice of the others.
func (r *Result) Table(most int) (cells [][]string, rows int) {
	type entry struct {
		curve *Curve
		index int
	}
	var all, best []entry
	for i := range r.Curves {
		c := &r.Curves[i]
		for j := range c.Rows {
			if all = append(all, entry{c, j}); j == c.Best && len(c.Rows) > 1 {
				best = append(best, entry{c, j})
			}
		}
	}
	shown := all
	if len(all) > most {
		best = pick.Evenly(best, most)
		chosen := slices.Concat(best, pick.Evenly(all, most-len(best)))
		shown = slices.DeleteFunc(slices.Clone(all), func(e entry) bool { return !slices.Contains(chosen, e) })
	}
	columns := r.columns()
	cells = make([][]string, 1+len(shown))
	for _, column := range columns {
		cells[0] = append(cells[0], column.heading)
		for i, e := range shown {
			cells[1+i] = append(cells[1+i], column.cell(e.curve, e.curve.Rows[e.index], e.index == e.curve.Best))
		}
	}
	return cells, len(all)
}

// A column of the table gives a cell for each row of a curve.
type column struct {
	heading string
	cell    func(c *Curve, r Row, isBest bool) string
}

func (r *Result) columns() (columns []column) {
	add := func(heading string, cell func(*Curve, Row) string) {
		columns = append(columns, column{heading, func(c *Curve, r Row, _ bool) string { return cell(c, r) }})
	}
	first := r.Curves[0]
	for _, k := range r.Varying {
		add(k.Name, func(_ *Curve, row Row) string { return k.Reading(row.Point) })
	}
	if slices.ContainsFunc(r.Curves, func(c Curve) bool { return c.Metric != first.Metric }) {
		add("metric", func(c *Curve, _ Row) string { return string(c.Metric) })
	}
	if r.Search != nil {
		add(r.Superlative()+" "+r.Key.Name, func(_ *Curve, row Row) string { return only(row.hasValue, r.Key.Reading(row.Point)) })
	}
	if r.Solves() {
		add("meets the target", func(_ *Curve, row Row) string { return r.describeRanges(row) })
	}
	for _, m := range []Measure{Tail, Mean} {
		add(strings.TrimSuffix(string(m), " probability"), func(c *Curve, row Row) string { return only(c.Measure() == m, row.reading(m)) })
	}
	add(string(Loss), func(c *Curve, row Row) string {
		if c.Measure() == Loss {
			return row.reading(Loss)
		}
		return only(c.Measure() == Mean && row.Loss > 0, fmt.Sprintf("%.4g", row.Loss))
	})
	if r.Search != nil && r.Key.SetsTraffic {
		add("throughput", func(_ *Curve, row Row) string { return row.throughputReading() })
	}
	return append(columns, column{"", func(c *Curve, row Row, isBest bool) string {
		if row.Status != Feasible {
			return string(row.Status)
		}
		return only(isBest && len(c.Rows) > 1, "best")
	}})
}

// only returns a text if a condition holds, and otherwise "".
func only(condition bool, text string) string {
	if condition {
		return text
	}
	return ""
}
