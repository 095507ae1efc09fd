// Package results compares stored tallies with the closed forms, and writes the
// CSV files and the manifest of a result folder.
package results

import (
	"cmp"
	"slices"

	"github.com/shortq/shortq/analytic"
	"github.com/shortq/shortq/internal/campaign"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
	"github.com/shortq/shortq/validate"
)

const (
	// Unstable is the verdict on a point that has no steady state.
	Unstable validate.Verdict = "unstable"
	// Unresolved marks a single row for readers, and is never a curve's verdict.
	Unresolved validate.Verdict = "unresolved"
)

// Theory holds the closed forms at one threshold. None marks what does not apply.
type Theory struct{ Exact, Saddlepoint, NetCalc, NetCalcBulk float64 }

// NoTheory is the Theory of which nothing applies.
var NoTheory = Theory{None, None, None, None}

// TheoryAt evaluates the closed forms.
func TheoryAt(model *analytic.Model, metric link.Metric, threshold int64) Theory {
	t := Theory{model.Tail(metric, threshold), model.Saddlepoint(metric, threshold), None, None}
	if metric == link.Delay {
		if printed, bulk, ok := model.NetCalc(threshold); ok {
			t.NetCalc, t.NetCalcBulk = printed, bulk
		}
	}
	return t
}

// A Row is a line of a CCDF file.
type Row struct {
	Threshold int64
	Count     float64 // None for weighted samples
	// Bracketed says that the tally has no exact count here. Count and Value are
	// then None, and the limits are those of the stored rows on either side.
	Bracketed bool
	validate.Interval
	Theory
}

// SimulatedRow returns a row without its Theory.
func SimulatedRow(tally *sim.Tally, curve *validate.Curve, metric link.Metric, threshold int64) Row {
	row := Row{Threshold: threshold, Count: None, Interval: validate.Interval{Value: None, Low: None, High: None}, Theory: NoTheory}
	if interval, exact := curve.Tail(threshold); exact {
		row.Interval = interval
		if !tally.Weighted() {
			e, _ := tally.Tail(metric, threshold)
			row.Count = float64(e.Count)
		}
	} else if low, high, ok := curve.Bracket(threshold); ok {
		row.Bracketed, row.Low, row.High = true, low, high
	}
	return row
}

// A Curve is everything that is reported of one point and metric.
type Curve struct {
	Point            scenario.Point
	Metric           link.Metric
	Packets, Samples int64
	Weighted         bool
	Mean             validate.Interval
	ExactMean        float64
	Result           validate.Result
	Verdict          validate.Verdict
	Stop             campaign.Reason
	// Claimed says that the exact values are a user's claim.
	Claimed bool
	// Doubt, if not "", is why a claim that the test let through is inconclusive.
	Doubt string
	// Violated is the row at which the printed network-calculus bound falls
	// furthest below the exact tail, or nil.
	Violated *Row
	// Bracketed lists the claim's thresholds among the Rows that have no exact count.
	Bracketed []int64
	Requested []Row // at the scenario's thresholds
	Rows      []Row
	File      string // the CCDF file, or "" if none was written
}

// Blank returns the curve of a point for which nothing is known.
func Blank(p scenario.Point, metric link.Metric, verdict validate.Verdict) Curve {
	return Curve{
		Point: p, Metric: metric, Verdict: verdict, ExactMean: None,
		Mean: validate.Interval{Value: None, Low: None, High: None}, Result: validate.Result{PValue: None},
	}
}

// Level returns the significance level of each curve, such that a sweep of true
// formulas has any fail with probability at most alpha.
func Level(sweep *scenario.Sweep) float64 {
	return sweep.Scenario.Alpha / float64(max(1, len(sweep.StablePoints())*len(sweep.Scenario.Metrics)))
}

// Compare sets a stable point's tally beside the closed forms.
func Compare(s *scenario.Scenario, p scenario.Point, metric link.Metric, tally *sim.Tally, level float64) (Curve, error) {
	model, err := analytic.New(p.Link())
	if err != nil {
		return Curve{}, err
	}
	curve, err := validate.NewCurve(tally, metric, s.Confidence)
	if err != nil {
		return Curve{}, err
	}
	c := Blank(p, metric, validate.Inconclusive)
	c.Packets, c.Samples, c.Weighted, c.ExactMean = tally.Packets(), tally.Samples(), tally.Weighted(), model.Mean(metric)

	thresholds := slices.Concat(tally.Thresholds(metric), s.Thresholds)
	slices.Sort(thresholds)
	for _, threshold := range slices.Compact(thresholds) {
		row := SimulatedRow(tally, curve, metric, threshold)
		row.Theory = TheoryAt(model, metric, threshold)
		if row.NetCalc < row.Exact*(1-1e-6) && (c.Violated == nil || row.NetCalc/row.Exact < c.Violated.NetCalc/c.Violated.Exact) {
			c.Violated = &row
		}
		c.Rows = append(c.Rows, row)
	}
	for _, threshold := range s.Thresholds {
		c.Requested = append(c.Requested, c.rowAt(threshold))
	}
	if c.Samples > 0 {
		c.Mean, _ = curve.Mean()
		c.Result = curve.Test(validate.Claim{Tail: func(threshold int64) float64 { return c.rowAt(threshold).Exact }, Mean: c.ExactMean})
		c.Verdict = c.Result.Verdict(level)
	}
	return c, nil
}

func (c *Curve) rowAt(threshold int64) Row {
	i, _ := slices.BinarySearchFunc(c.Rows, threshold, func(r Row, threshold int64) int { return cmp.Compare(r.Threshold, threshold) })
	return c.Rows[i]
}

// VerdictAt returns the curve's verdict, or Unresolved where a pass does not
// reach as deep as the row.
func (c *Curve) VerdictAt(r Row) validate.Verdict {
	if c.Verdict == validate.Pass && !(r.Exact >= c.Result.ResolvedTo) {
		return Unresolved
	}
	return c.Verdict
}

// NetCalcHolds returns "yes" or "no" for the delay in sync mode, and otherwise "".
func (c *Curve) NetCalcHolds() string {
	switch {
	case c.Metric != link.Delay || c.Point.Mode != link.Sync || c.File == "":
		return ""
	case c.Violated != nil:
		return "no"
	}
	return "yes"
}
