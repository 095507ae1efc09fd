package claim

import (
	"context"
	"iter"
	"math"
	"slices"

	"github.com/shortq/shortq/internal/compare"
	"github.com/shortq/shortq/internal/parallel"
	"github.com/shortq/shortq/internal/pick"
	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/internal/results"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/validate"
)

// Bounds on the rows that a finding shows. The test itself takes all of them.
const (
	listedRows = 12   // in its table
	drawnRows  = 5000 // of the claim's own, in its picture
)

// A Finding is the test of a theorem at one point.
type Finding struct {
	// Curve has the claim as its reference.
	compare.Curve
	// Hint names a common slip without which a failed claim would pass.
	Hint string
	// Listed is the number of thresholds in a table, and 0 for a formula.
	Listed int

	Theorem Theorem

	reach reach
	oddities
	unresolved int64
	bracketed  int  // the claim's thresholds that have no exact count
	allBelow   bool // none of them is longer than one attempt
}

// Curves returns the curve of each finding.
func Curves(findings []Finding) []compare.Curve {
	curves := make([]compare.Curve, len(findings))
	for i := range findings {
		curves[i] = findings[i].Curve
	}
	return curves
}

// A Check says what to test: each theorem, on each metric, at each point.
type Check struct {
	Set      *results.Set
	Theorems []Theorem
	Terms    Terms // which the theorems were read with
	Metrics  []link.Metric
	Points   []scenario.Point
	Workers  int
	// Drawn is the number of failures, and of other findings, that keep their rows.
	Drawn int
}

// A trial is one of a check's tests.
type trial struct {
	theorem   Theorem
	statement statement // nil if the theorem says nothing here
	point     scenario.Point
	metric    link.Metric
}

// An outcome is a finding, with what it takes to list all its rows.
type outcome struct {
	Finding
	rows iter.Seq[compare.Row]
}

// Run makes the tests, and passes each finding to record with all its rows. The
// scenario's alpha bounds the probability that true theorems fail any of them.
func (c *Check) Run(ctx context.Context, record func(*compare.Curve, iter.Seq[compare.Row])) ([]Finding, error) {
	var trials []trial
	tests := 0
	for _, p := range c.Points {
		for _, metric := range c.Metrics {
			for _, theorem := range c.Theorems {
				t := trial{theorem, theorem.about(p, metric), p, metric}
				if trials = append(trials, t); t.statement != nil {
					tests++
				}
			}
		}
	}
	level := compare.Level(c.Set.Plan.Scenario.Alpha, tests)

	var findings []Finding
	drawn := map[bool]int{}
	err := parallel.Ordered(ctx, c.Workers, slices.Values(trials), func(_ context.Context, t trial) (outcome, error) {
		return c.test(t, level)
	}, func(o outcome) error {
		record(&o.Curve, o.rows)
		if failed := o.Verdict == validate.Fail; o.Rows != nil {
			if drawn[failed]++; drawn[failed] > c.Drawn {
				o.Rows = nil
			}
		}
		findings = append(findings, o.Finding)
		return nil
	})
	return findings, err
}

func (c *Check) test(t trial, level float64) (outcome, error) {
	o := outcome{rows: slices.Values([]compare.Row{compare.BlankRow(0)})}
	o.Theorem = t.theorem
	if t.statement == nil {
		o.Curve = compare.Blank(t.point, t.metric, compare.Unchecked)
		o.Claimed, o.ExactLoss, o.Doubt = true, math.NaN(), "the claim file has no value for its "+prose.Metric(t.metric)
		return o, nil
	}
	confidence := c.Confidence()
	tally, stop, err := c.Set.Counted(t.point, t.metric)
	if err != nil {
		return o, err
	}
	s, err := newSubject(t.point, t.metric, tally, confidence)
	if err != nil {
		return o, err
	}
	j, err := t.statement.judge(s, reading{}, level)
	if err != nil {
		return o, err
	}

	o.Curve = compare.Simulated(t.point, t.metric, tally, confidence, j.verdict)
	o.Claimed, o.Stop, o.Result, o.Tolerance, o.Worst, o.Furthest = true, stop, j.result, c.Terms.Tolerance, j.worst, j.furthest
	o.reach, o.oddities, o.unresolved = j.reach, j.oddities, j.unresolved
	if o.Samples > 0 {
		o.Doubt = j.doubt
	}
	if j.claim.Tail == nil {
		o.OfMean, o.Mean, o.ExactMean = true, j.worst.Interval, j.claim.Mean
		o.rows = slices.Values([]compare.Row{*j.worst})
	} else if o.Samples > 0 {
		o.addRows(s, &j, c.Set.Plan.Scenario.Thresholds)
		o.rows = j.allRows(s, o.Rows)
	}
	// Almost any change lets a bound hold, so one that fails gets no hint.
	if o.Verdict == validate.Fail && !c.Terms.isBound() {
		o.Hint = hint(t.statement, s, confidence, level)
	}
	return o, nil
}

// Confidence returns the confidence level of the findings' intervals.
func (c *Check) Confidence() float64 {
	if c.Terms.Tolerance > 0 {
		return max(c.Set.Plan.Scenario.Confidence, leastConfidence)
	}
	return c.Set.Plan.Scenario.Confidence
}

// addRows sets the claim among the stored rows, and lists a few: those that the user
// chose, in the table or else in the scenario, and the worst.
func (f *Finding) addRows(s subject, j *judgement, requested []int64) {
	claimed := thresholdsOf(j.claim, s)
	var shown []int64
	if j.listed {
		f.Listed, f.allBelow = len(claimed), claimed[len(claimed)-1] <= int64(s.point.Blocklength)
		for _, threshold := range claimed {
			if _, exact := s.tally.Tail(s.metric, threshold); !exact {
				f.bracketed++
			}
		}
		shown, requested = pick.Evenly(claimed, drawnRows), claimed
	} else if last := s.stored[len(s.stored)-1]; claimed[0] > last {
		requested = claimed[:1]
	} else {
		shown = slices.DeleteFunc(slices.Clone(claimed), func(threshold int64) bool { return threshold > 4*last })
	}
	has := func(thresholds []int64, threshold int64) bool {
		_, found := slices.BinarySearch(thresholds, threshold)
		return found
	}
	listed := pick.Evenly(requested, listedRows)
	for i := range listed {
		if step := s.point.Step(); !j.listed {
			listed[i] = (listed[i] + step - 1) / step * step // the row that stands for it
		}
	}
	for _, r := range []*compare.Row{j.worst, j.furthest} {
		if r != nil {
			listed = append(listed, r.Threshold)
		}
	}
	listed = slices.DeleteFunc(listed, func(threshold int64) bool { return !has(claimed, threshold) })
	slices.Sort(listed)

	for _, threshold := range slices.Compact(slices.Sorted(slices.Values(slices.Concat(s.stored, shown, listed)))) {
		row := s.row(threshold, math.NaN())
		if has(claimed, threshold) {
			row.Reference = j.claim.Tail(threshold)
		}
		f.Rows = append(f.Rows, row)
		if has(listed, threshold) {
			f.Requested = append(f.Requested, row)
		}
	}
}
