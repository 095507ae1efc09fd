package claim

import (
	"io"
	"iter"

	"github.com/shortq/shortq/internal/compare"
	"github.com/shortq/shortq/internal/results"
	"github.com/shortq/shortq/internal/table"
)

// A Record is the CSV file of a check, which has every comparison that it made.
type Record struct {
	*table.Writer
	set *results.Set
}

// NewRecord starts one.
func NewRecord(w io.Writer, set *results.Set) Record {
	const columns = "quantity,threshold_cu,claimed,simulated,ci_low,ci_high,count,bracketed,worst,p_value,verdict"
	return Record{table.New(w, results.PointHeader(columns)), set}
}

// Add writes the rows of a finding.
func (t Record) Add(c *compare.Curve, rows iter.Seq[compare.Row]) {
	start, quantity := t.set.RowStarter(c), "tail"
	if c.OfMean {
		quantity = "mean"
	}
	for r := range rows {
		start(t.Writer).Text(quantity)
		t.Float(table.NonZero(float64(r.Threshold)), r.Reference, r.Value, r.Low, r.High, r.Count)
		t.Flag(r.Bracketed).Flag(c.Worst != nil && c.Worst.Threshold == r.Threshold).Float(c.Result.PValue).Text(string(c.VerdictAt(r))).End()
	}
}
