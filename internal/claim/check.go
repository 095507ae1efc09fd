package claim

import (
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
}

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
	part, err := c.Set.Stored(p)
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
	f := Finding{Curve: results.Curve{Point: p, Metric: c.Metric, Packets: tally.Packets(), Samples: tally.Samples(), Weighted: tally.Weighted()}}
	f.Result = curve.Test(claim)
	if f.Verdict = f.Result.Verdict(c.level()); f.Verdict == validate.Fail {
		f.Hint = c.hint(p, tally)
	}

	all := slices.Concat(thresholds, claim.Thresholds)
	slices.Sort(all)
	for _, threshold := range slices.Compact(all) {
		row, ok := results.SimulatedRow(tally, curve, c.Metric, threshold)
		if _, listed := slices.BinarySearch(claim.Thresholds, threshold); listed {
			row.Exact = claim.Tail(threshold)
		} else if claim.Thresholds == nil {
			if row.Exact = results.OrNone(claim.Tail(threshold)); !math.IsNaN(row.Exact) {
				f.TrustedTo = row.Exact
			} else if f.Untested == 0 {
				f.Untested = threshold
			}
		}
		if ok {
			f.Rows = append(f.Rows, row)
		}
	}
	return f, nil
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
