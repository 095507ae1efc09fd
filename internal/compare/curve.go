// Package compare sets a tally beside its exact values or a user's claim, and puts
// the verdict into words.
package compare

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sort"

	"github.com/shortq/shortq/internal/campaign"
	"github.com/shortq/shortq/internal/evidence"
	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/support"
	"github.com/shortq/shortq/internal/theory"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
	"github.com/shortq/shortq/validate"
)

const (
	// Unstable is the verdict on a point that has no steady state.
	Unstable validate.Verdict = "unstable"
	// Unchecked is the verdict on a curve that has no exact values.
	Unchecked validate.Verdict = "unchecked"
	// Unresolved marks a single row for readers, and is never a curve's verdict.
	Unresolved validate.Verdict = "unresolved"
	// Impossible likewise marks a row whose threshold the link's limits rule out.
	Impossible validate.Verdict = "impossible"
)

// Lost is the threshold that only a lost unit reaches.
const Lost = math.MaxInt64

// KeptThresholds bounds the requested rows that a curve keeps once its files are written.
const KeptThresholds = 6

// A Curve is everything that is reported of one point and metric. NaN marks what
// does not apply.
type Curve struct {
	Point     scenario.Point
	Metric    link.Metric
	Packets   int64
	Samples   float64
	Weighted  bool
	Mean      validate.Interval
	ExactMean float64
	Loss      validate.Interval // of the point's link, whatever the metric
	ExactLoss float64
	ThinLoss  bool    // see [Row]
	Floor     float64 // see [sim.Basis]
	// Untrusted is the first row that is Thin and may be above the Floor, or nil.
	Untrusted *Row
	// Shortfall is the factor by which the run must grow for its intervals to be
	// reliable, or at most 1.
	Shortfall float64
	// Drifts says that the link had not settled: see [sim.Basis].
	Drifts bool
	// Methods are allowed for the exact values, and Method has found them. It is "" if there are none.
	Methods theory.Methods
	Method  theory.Method
	// OutOfReach is the first threshold at which a closed form gives no value, or 0.
	OutOfReach int64
	Result     validate.Result
	Verdict    validate.Verdict
	Stop       campaign.Reason
	// Claimed says that the reference is a user's claim.
	Claimed bool
	// OfMean says that the claim is ExactMean, and that there are no Rows.
	OfMean bool
	// Tolerance is the share by which the claim may be off, or 0.
	Tolerance float64
	// Worst is the row that speaks most against a claim and, with a Tolerance, Furthest
	// the one at which it is most off. Either may be nil. A mean has the threshold 0.
	Worst, Furthest *Row
	// Doubt, if not "", is why the curve is unchecked, or inconclusive with data enough.
	Doubt string
	// Violated is the row at which the printed network-calculus bound falls
	// furthest below the exact tail, or nil.
	Violated *Row

	// Answers say whether the curve meets the target at each of the thresholds Asked. Both
	// are nil if no target applies to it.
	Asked   []int64
	Answers []Answer
	// ByExact says that the exact values decide those, where there are any.
	ByExact bool
	// Unlisted says that the scenario does not list the metric, and only its target needs it.
	Unlisted bool

	Requested []Row      // at the scenario's thresholds
	Quantiles []Quantile // at the scenario's levels
	Rows      []Row
	File      string // the CCDF file, or "" if none was written
}

// Blank returns the curve of a point for which nothing is known.
func Blank(p scenario.Point, metric link.Metric, verdict validate.Verdict) Curve {
	c := Curve{
		Point: p, Metric: metric, Verdict: verdict,
		Mean: noInterval(), ExactMean: math.NaN(), Result: validate.Result{PValue: math.NaN()},
		Loss: noInterval(), ExactLoss: math.NaN(),
	}
	if !p.CanLose() {
		c.Loss, c.ExactLoss = validate.Interval{}, 0
	}
	return c
}

// Simulated returns a curve that has only the size of its tally, and its loss.
func Simulated(p scenario.Point, metric link.Metric, tally *sim.Tally, confidence float64, verdict validate.Verdict) Curve {
	c := Blank(p, metric, verdict)
	if offered, err := validate.NewCurve(tally, link.LateOrLost, confidence); err == nil && p.CanLose() {
		if loss := SimulatedRow(tally, offered, link.LateOrLost, Lost); !math.IsNaN(loss.Value) {
			c.Loss, c.ThinLoss = loss.Interval, loss.Thin
		}
	}
	c.Packets, c.Samples, c.Weighted = tally.Packets(), tally.Basis(metric).Samples, tally.Weighted()
	c.Floor, c.Drifts = tally.Basis(metric).Floor, tally.Basis(metric).Drift > evidence.MostDrift
	return c
}

// Level returns the significance level for each of some curves, such that true
// formulas get any fail among them with probability at most alpha.
func Level(alpha float64, curves int) float64 { return alpha / float64(max(1, curves)) }

// WithTheory sets a stable point's tally beside its exact values, if it has any. If ctx
// ends before those are worked out, the curve is unchecked.
func WithTheory(ctx context.Context, s *scenario.Scenario, p scenario.Point, metric link.Metric, tally *sim.Tally, level float64) (Curve, error) {
	curve, err := validate.NewCurve(tally, metric, s.Confidence)
	if err != nil {
		return Curve{}, err
	}
	c := Simulated(p, metric, tally, s.Confidence, validate.Inconclusive)

	thresholds := slices.Concat(tally.Thresholds(metric), s.Thresholds)
	slices.Sort(thresholds)
	thresholds = slices.Compact(thresholds)
	c.Rows = make([]Row, 0, len(thresholds))
	for _, threshold := range thresholds {
		c.Rows = append(c.Rows, SimulatedRow(tally, curve, metric, threshold))
	}
	c.addQuantiles(tally, curve, s.Quantiles)
	missing := c.addExact(ctx, s, thresholds)
	for _, row := range c.Rows {
		if row.breaksNetCalc() && (c.Violated == nil || row.NetCalc/row.Reference < c.Violated.NetCalc/c.Violated.Reference) {
			c.Violated = new(row)
		}
		if missing == nil && math.IsNaN(row.Reference) && !c.IsNegligible(row) && c.OutOfReach == 0 {
			c.OutOfReach = row.Threshold
		}
	}
	for _, threshold := range s.Thresholds {
		c.Requested = append(c.Requested, c.rowAt(threshold))
	}
	if c.Samples == 0 {
		return c, nil
	}
	if mean, ok := curve.Mean(); ok {
		c.Mean = mean
	}
	c.Shortfall = curve.Shortfall()
	if missing != nil {
		c.Verdict, c.Doubt = Unchecked, prose.Cause(missing)
		c.findDepth()
		return c, nil
	}
	c.test(curve, tally, level)
	return c, nil
}

// addExact gives the quantiles and the rows, which are at the thresholds, their exact values. It returns the reason
// if there are none.
func (c *Curve) addExact(ctx context.Context, s *scenario.Scenario, thresholds []int64) (missing error) {
	c.Methods = theory.Of(s)
	var levels []float64
	for _, q := range c.Quantiles {
		levels = append(levels, q.Level)
	}
	values := c.Methods.Evaluate(ctx, c.Point.Link, c.Metric, thresholds, levels...)
	for i := range c.Quantiles {
		c.Quantiles[i].Exact = values.Quantiles[i]
	}
	c.Method, c.ExactMean, c.ExactLoss = values.Method, values.Mean, values.Loss
	for i := range c.Rows {
		c.Rows[i].Reference, c.Rows[i].Approximations = values.Tails[i], values.Approximations[i]
	}
	return values.Missing
}

// IsNegligible reports one of the curve's rows that has no exact value only because that is
// below [theory.Negligible].
func (c *Curve) IsNegligible(r Row) bool { return c.Method.IsNegligible(r.Reference) }

// findDepth follows a curve of the rare engine down for as long as its weights can be trusted.
func (c *Curve) findDepth() {
	for i := 0; i < len(c.Rows) && c.Floor > 0; i++ {
		switch r := &c.Rows[i]; {
		case r.Thin && r.High > c.Floor && r.Value > 0:
			c.Untrusted = r
			return
		case r.Thin:
			return
		case !r.Bracketed:
			c.Result.ResolvedTo = r.Value
		}
	}
}

// test compares the curve with all the exact values that it has. If the run has evidence where
// a closed form gives none, the curve can fail but not pass.
func (c *Curve) test(curve *validate.Curve, tally *sim.Tally, level float64) {
	next := 0 // the rows are mostly asked for in their order
	exact := func(threshold int64) float64 {
		if threshold == Lost {
			return c.ExactLoss
		}
		if next >= len(c.Rows) || c.Rows[next].Threshold != threshold {
			next = c.indexOf(threshold)
		}
		next++
		return c.Rows[next-1].Reference
	}
	// A negligible value is tested only where the run shows more, and then at the most that it can be.
	claim := validate.Claim{Tail: func(threshold int64) float64 {
		tail := exact(threshold)
		if c.Method.IsNegligible(tail) {
			if e, _ := tally.Tail(c.Metric, threshold); e.Value > theory.Negligible {
				return theory.Negligible
			}
		}
		return tail
	}}
	thresholds := tally.Thresholds(c.Metric)
	if c.Metric == link.LateOrLost && c.Point.CanLose() {
		thresholds = append(thresholds, Lost)
		claim.Thresholds = thresholds
	}
	if !math.IsNaN(c.ExactMean) {
		claim.Mean = c.ExactMean
	}
	if unknown := func(threshold int64) bool { return math.IsNaN(claim.Tail(threshold)) }; slices.ContainsFunc(thresholds, unknown) {
		claim.Thresholds = slices.DeleteFunc(thresholds, unknown)
	}
	c.Result = curve.Test(claim)
	if c.Verdict = c.Result.Verdict(level); c.Drifts {
		c.Verdict = validate.Inconclusive // start-up bias could also explain a disagreement
	}
	if c.OutOfReach > 0 && c.Verdict != validate.Fail {
		if e, _ := tally.Tail(c.Metric, c.OutOfReach); e.Value > 0 && e.Value >= evidence.MinIncrements*e.Grain {
			c.Verdict, c.Doubt = Unchecked, c.ExplainReach()
		}
	}
}

func (c *Curve) rowAt(threshold int64) Row { return c.Rows[c.indexOf(threshold)] }

func (c *Curve) indexOf(threshold int64) int {
	return sort.Search(len(c.Rows), func(i int) bool { return c.Rows[i].Threshold >= threshold })
}

// RequestedAt returns the row at a requested threshold or at [Lost]. It is blank if the curve has none.
func (c *Curve) RequestedAt(threshold int64) Row {
	if threshold == Lost {
		return c.LossRow()
	}
	if i, found := slices.BinarySearchFunc(c.Requested, threshold, func(r Row, t int64) int { return cmp.Compare(r.Threshold, t) }); found {
		return c.Requested[i]
	}
	return BlankRow(threshold)
}

// IsReliable reports a run that is long enough for its intervals.
func (c *Curve) IsReliable() bool { return c.Samples > 0 && c.Shortfall <= 1 }

// RanOutOfTime reports a curve that is unchecked only because its exact values were cut short.
func (c *Curve) RanOutOfTime() bool { return c.Doubt == theory.ErrOutOfTime.Error() }

// IsImpossible reports a row that the link's limits rule out, and that no sample has reached.
func (c *Curve) IsImpossible(r Row) bool {
	return r.Threshold > 0 && !(r.Middle() > 0) && support.Excludes(c.Point.Link, c.Metric, r.Threshold)
}

// VerdictAt returns the curve's verdict, or a mark that says more about one row. That is
// Unresolved where a pass, or the weights of the rare engine, do not reach as deep.
func (c *Curve) VerdictAt(r Row) validate.Verdict {
	switch {
	case c.Verdict != validate.Fail && c.Samples > 0 && c.IsImpossible(r):
		return Impossible
	case c.Verdict == validate.Pass && !c.OfMean && !(r.Reference >= c.Result.ResolvedTo), r.Thin && (c.Verdict == validate.Pass || c.Verdict == Unchecked):
		return Unresolved
	case c.Unlisted:
		return "" // its test is none of the run's
	}
	return c.Verdict
}

// NetCalcHolds returns "yes" or "no" where the bound was compared with the exact
// delay in sync mode, and otherwise "".
func (c *Curve) NetCalcHolds() string {
	switch {
	case c.Metric != link.Delay || c.Point.Mode != link.Sync || !c.Point.IsPapers() || math.IsNaN(c.ExactMean):
		return ""
	case c.Violated != nil:
		return "no"
	}
	return "yes"
}
