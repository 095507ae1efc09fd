package results

import (
	"io"
	"slices"

	"github.com/shortq/shortq/internal/compare"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/table"
)

// The columns. A point fills in those that are named after its keys,
// and scenario.Header adds any later keys at the end.
const (
	pointColumns   = "point,mode,metric,arrival_prob,blocklength,error_prob,snr_db,info_bits,bound,seed,engine,load"
	ccdfColumns    = "threshold_cu,count,empirical,ci_low,ci_high,exact,saddlepoint,netcalc,netcalc_bulk,bracketed"
	summaryColumns = "packets,samples,mean_cu,mean_low,mean_high,exact_mean_cu,p_value,resolved_to,verdict,netcalc_holds,ccdf_file," +
		scenario.GeneralColumns + ",loss,loss_low,loss_high,exact_loss,reliable,channel,harq,code_file,cu_time,exact_method"
	thresholdsColumns = ccdfColumns + "," + scenario.GeneralColumns + ",channel,harq,code_file,cu_time,meets_target"
	quantilesColumns  = "level,quantile_cu,ci_low,ci_high,exact," + scenario.GeneralColumns + ",channel,harq,code_file,cu_time,status"
)

// RowStarter returns a function that starts a row with the cells that name a curve. It
// works those out once, since a curve may have a million rows.
func (s *Set) RowStarter(c *compare.Curve) func(*table.Writer) *table.Writer {
	cell, load := c.Point.Cells(), c.Point.Load()
	return func(t *table.Writer) *table.Writer {
		return t.With(cell).Int(int64(c.Point.Index)).Text(string(c.Metric), string(s.Plan.Scenario.Engine)).Float(load)
	}
}

// PointHeader returns the header of a file whose rows begin with [Set.RowStarter].
func PointHeader(columns string) string { return scenario.Header(pointColumns + "," + columns) }

func addRow(t *table.Writer, r compare.Row) *table.Writer {
	return t.Int(r.Threshold).Float(r.Count, r.Value, r.Low, r.High, r.Reference, r.Saddlepoint, r.NetCalc, r.NetCalcBulk).Flag(r.Bracketed)
}

func writeCCDF(w io.Writer, rows []compare.Row) error {
	t := table.New(w, ccdfColumns)
	for _, row := range rows {
		addRow(t, row).End()
	}
	return t.Err()
}

// writeThresholds adds the rows of a point's curves. Each has the answer of the curve that
// the target judges in its place.
func (s *Set) writeThresholds(t *table.Writer, curves []compare.Curve) {
	for _, c := range compare.Listed(curves) {
		start, judged := s.RowStarter(&c), &c
		if i := slices.IndexFunc(curves, func(other compare.Curve) bool { return other.Metric == s.Target.MetricFor(c.Metric) }); i >= 0 {
			judged = &curves[i]
		}
		for _, row := range c.Requested {
			addRow(start(t), row).Text(judged.AnswerAt(row.Threshold).Cell()).End()
		}
	}
}

func (s *Set) writeQuantiles(w io.Writer) error {
	t := table.New(w, PointHeader(quantilesColumns))
	for i := range s.Curves {
		start := s.RowStarter(&s.Curves[i])
		for _, q := range s.Curves[i].Quantiles {
			start(t).Float(q.Level, q.Value, q.Low, q.High, q.Exact).Text(q.Status()).End()
		}
	}
	return t.Err()
}

func (s *Set) writeSummary(w io.Writer) error {
	t := table.New(w, PointHeader(summaryColumns))
	for i := range s.Curves {
		c := &s.Curves[i]
		s.RowStarter(c)(t)
		if c.File == "" {
			t.Text("", "")
		} else {
			t.Int(c.Packets).Float(c.Samples)
		}
		t.Float(c.Mean.Value, c.Mean.Low, c.Mean.High, c.ExactMean, c.Result.PValue, table.NonZero(c.Result.ResolvedTo))
		t.Text(string(c.Verdict), c.NetCalcHolds(), c.File).Float(c.Loss.Value, c.Loss.Low, c.Loss.High, c.ExactLoss)
		if c.File == "" {
			t.Text("")
		} else {
			t.Flag(c.IsReliable())
		}
		t.Text(string(c.Method)).End()
	}
	return t.Err()
}
