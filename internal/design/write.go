package design

import (
	"io"
	"math"
	"slices"
	"strings"

	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/table"
)

// The columns. scenario.Header adds any later keys at the end.
const columns = "mode,metric,blocklength,error_prob,min_arrival_prob,max_arrival_prob,throughput,netcalc_throughput," +
	"violation,best,status,snr_db,info_bits,bound," + scenario.GeneralColumns + ",channel,harq,code_file,cu_time," +
	"arrival_prob,mean_cu,loss,meets_from,meets_to,meets"

// Write writes the rows as CSV.
func (r *Result) Write(w io.Writer) error {
	t := table.New(w, scenario.Header(columns, "seed"))
	for _, c := range r.Curves {
		for i, row := range c.Rows {
			t.With(func(column string) (string, bool) {
				cell, known := row.Cell(column)
				if slices.Contains(row.unsettled, column) {
					cell = "" // a script must not take the nearest miss for an answer
				} else if row.hasValue && column == r.Key.Name {
					cell = r.Key.Text(row.Point) // also if that is no limit
				}
				return cell, known
			}).Text(string(c.Metric))
			violation, mean := row.Value, math.NaN()
			if c.Measure() == Mean {
				violation, mean = mean, violation
			}
			t.Float(row.Min, row.Max, row.Goodput(), row.Throughput(row.NetCalc), violation).Flag(i == c.Best).Text(string(row.Status))
			t.Float(mean, row.Loss)
			r.writeRanges(t, row).End()
		}
	}
	return t.Err()
}

// writeRanges adds the ends of the range that has the answer, and then all ranges in one cell.
func (q Question) writeRanges(t *table.Writer, r Row) *table.Writer {
	if len(r.Meets) == 0 {
		return t.Text("", "", "")
	}
	text := func(value float64) string {
		p, _ := q.Key.With(r.Point, value) // the search has been at this value
		return q.Key.Text(p)
	}
	var all []string
	for _, span := range r.Meets {
		all = append(all, text(span.From)+" to "+text(span.To))
	}
	own := r.Meets[len(r.Meets)-1]
	if q.Key.SeeksLeast() {
		own = r.Meets[0]
	}
	return t.Float(own.From, own.To).Text(table.Quote(strings.Join(all, ";")))
}
