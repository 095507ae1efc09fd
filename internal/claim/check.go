package claim

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/parallel"
	"github.com/shortq/shortq/internal/results"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
	"github.com/shortq/shortq/validate"
)

// A Theorem is a [*Table] or a [*PGF].
type Theorem interface {
	// claim returns what it says of a link whose tally has rows at the thresholds.
	claim(l link.Link, thresholds []int64, as reading) (validate.Claim, error)
	slips() []reading
	// mayBeExact reports that values which are allowed a wide rounding may have none.
	mayBeExact() bool
}

const (
	listedRows  = 12  // the most Requested rows of a finding
	maxUntested = 0.1 // the largest tail at which an inversion may end, for a pass
)

// A Finding is the test of a theorem at one point.
type Finding struct {
	// Curve has the claim in place of the exact tail.
	results.Curve
	// TrustedTo is the smallest tail of a generating function that its inversion
	// got right and the test could use, and Untested the threshold from which
	// stored rows lie beyond that, or 0.
	TrustedTo float64
	Untested  int64
	// Hint names a common slip without which a failed claim would pass.
	Hint string
}

// A Check says what to test.
type Check struct {
	Set     *results.Set
	Theorem Theorem
	Metric  link.Metric
	Points  []scenario.Point
	Workers int
	// Drawn is the number of failures, and of other points, that keep their rows.
	Drawn int
}

// Run tests the theorem at every point. The scenario's alpha bounds the chance
// that a true theorem fails at any of them.
func (c *Check) Run(ctx context.Context) ([]Finding, error) {
	var findings []Finding
	drawn := map[bool]int{}
	err := parallel.Ordered(ctx, c.Workers, slices.Values(c.Points), func(_ context.Context, p scenario.Point) (Finding, error) {
		return c.test(p)
	}, func(f Finding) error {
		failed := f.Verdict == validate.Fail
		if drawn[failed]++; drawn[failed] > c.Drawn {
			f.Rows = nil
		}
		findings = append(findings, f)
		return nil
	})
	return findings, err
}

func (c *Check) level() float64 { return c.Set.Plan.Scenario.Alpha / float64(len(c.Points)) }

func (c *Check) test(p scenario.Point) (Finding, error) {
	part, stop, err := c.Set.Stored(p)
	if err != nil {
		return Finding{}, err
	}
	tally := part.Tally
	curve, err := validate.NewCurve(tally, c.Metric, c.Set.Plan.Scenario.Confidence)
	if err != nil {
		return Finding{}, err
	}
	thresholds := tally.Thresholds(c.Metric)
	claim, err := c.Theorem.claim(p.Link(), thresholds, reading{})
	if err != nil {
		return Finding{}, input.Errorf("--pgf: at point %d (%v) the expression is no generating function: %v", p.Index, p, err)
	}
	f := Finding{Curve: results.Blank(p, c.Metric, validate.Inconclusive)}
	f.Claimed, f.Stop, f.Packets, f.Samples, f.Weighted = true, stop, tally.Packets(), tally.Samples(), tally.Weighted()
	f.Result = curve.Test(claim)
	f.addRows(tally, curve, claim)
	switch f.Verdict = f.Result.Verdict(c.level()); {
	case f.Verdict == validate.Fail:
		f.Hint = c.hint(p, tally)
	case f.Verdict == validate.Pass && c.Theorem.mayBeExact():
		c.doubtRounding(&f, curve, claim)
	case f.Verdict == validate.Pass && f.Untested > 0 && f.TrustedTo > maxUntested:
		f.Verdict = validate.Inconclusive
		f.Doubt = fmt.Sprintf("the inversion ends at %d CUs, with %.3g%% of the distribution still beyond it; give the tail as a table, with --claim",
			f.Untested, 100*f.TrustedTo)
	}

	requested := c.Set.Plan.Scenario.Thresholds
	if claim.Thresholds != nil {
		requested = claim.Thresholds
	}
	f.Requested = results.Evenly(slices.DeleteFunc(slices.Clone(f.Rows), func(r results.Row) bool {
		_, listed := slices.BinarySearch(requested, r.Threshold)
		return !listed
	}), listedRows)
	return f, nil
}

// doubtRounding withdraws a pass that rests on reading a value such as 0.01 as
// anything up to 0.015.
func (c *Check) doubtRounding(f *Finding, curve *validate.Curve, claim validate.Claim) {
	claim.Error = nil
	literal := f.Curve
	if literal.Result = curve.Test(claim); literal.Result.Verdict(c.level()) == validate.Fail {
		f.Verdict = validate.Inconclusive
		f.Doubt = "the claim fits only if its values are rounded to one digit, and fails as written: " + literal.Deviation() +
			". Give more digits, such as 0.0100 for exactly 0.01"
	}
}

// addRows sets the claim beside every stored row, and finds how deep it reaches.
func (f *Finding) addRows(tally *sim.Tally, curve *validate.Curve, claim validate.Claim) {
	all := slices.Concat(tally.Thresholds(f.Metric), claim.Thresholds)
	slices.Sort(all)
	for _, threshold := range slices.Compact(all) {
		row, ok := results.SimulatedRow(tally, curve, f.Metric, threshold)
		if _, listed := slices.BinarySearch(claim.Thresholds, threshold); listed {
			row.Exact = claim.Tail(threshold)
		} else if claim.Thresholds == nil {
			if row.Exact = results.OrNone(claim.Tail(threshold)); !math.IsNaN(row.Exact) {
				f.TrustedTo = row.Exact
			} else if f.Untested == 0 {
				// A tail that drops to 0 is known far below its last value.
				f.Untested, f.TrustedTo = threshold, min(cmp.Or(f.TrustedTo, 1), 1e3*claim.Error(threshold))
			}
		}
		if ok {
			f.Rows = append(f.Rows, row)
		}
	}
}

func (c *Check) hint(p scenario.Point, tally *sim.Tally) string {
	fits := func(metric link.Metric, as reading) bool {
		claim, err := c.Theorem.claim(p.Link(), tally.Thresholds(metric), as)
		curve, curveErr := validate.NewCurve(tally, metric, c.Set.Plan.Scenario.Confidence)
		// Almost any change lets a bound hold, so one that fails gets no hint.
		return err == nil && curveErr == nil && !claim.UpperBound && curve.Test(claim).Verdict(c.level()) == validate.Pass
	}
	for _, slip := range c.Theorem.slips() {
		if fits(c.Metric, slip) {
			return "the claim would fit but for a common slip: it " + slip.hint
		}
	}
	other := map[link.Metric]link.Metric{link.Delay: link.PeakAge, link.PeakAge: link.Delay}[c.Metric]
	if fits(other, reading{}) {
		return fmt.Sprintf("the claim would fit the %s; use --metric %s", results.MetricName(other), other)
	}
	return ""
}
