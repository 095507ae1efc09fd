package validate

import (
	"fmt"
	"math"
	"testing"

	"github.com/shortq/shortq/internal/evidence"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
)

// A score sums up how some runs agree with their exact values.
type score struct {
	below5, below01, inconclusive rate // of the curves
	mean, body, deep              rate // the coverage of the intervals
}

// bodyEnd is the smallest tail of a curve's body. Smaller tails are deep.
const bodyEnd = 0.01

// scoreRun scores a run's curves, and logs those that fail. If no unit can be lost, late_or_lost is
// the delay again, and is left out.
func scoreRun(t *testing.T, name string, x *exactValues, tally *sim.Tally) (s score) {
	for _, metric := range link.Metrics() {
		if metric == link.LateOrLost && !x.link.CanLose() {
			continue
		}
		curve, claim := curveOf(tally, metric), x.claim(tally, metric)
		result := curve.Test(claim)
		s.below5.count(result.PValue < 0.05)
		s.below01.count(result.PValue < 0.001)
		s.inconclusive.count(result.Verdict(0.001) == Inconclusive)
		if result.PValue < 0.001 {
			t.Logf("%s: %s has p = %.2g at %+v", name, metric, result.PValue, result.Worst)
		}
		if mean, ok := curve.Mean(); ok && curve.Reliable() {
			s.mean.count(covers(mean, claim.Mean))
		}
		s.countRows(x, curve, result)
		if threshold, rises := firstRise(curve); rises {
			t.Errorf("%s: the tail of %s rises at %d", name, metric, threshold)
		}
	}
	return s
}

// countRows measures the coverage at the first row with a tail of at most 0.5, and at the first row of
// each later decade. It leaves out the rows that are unresolved.
func (s *score) countRows(x *exactValues, c *Curve, result Result) {
	next := 0.5
	for _, threshold := range x.rows(c.tally, c.metric) {
		exact := x.tail(c.metric, threshold)
		if exact > next || exact == 0 {
			continue
		}
		next = math.Pow(10, math.Ceil(math.Log10(exact))-1)
		switch got, _ := c.Tail(threshold); {
		case !isResolved(c, result, threshold, exact):
		case exact >= bodyEnd:
			s.body.count(covers(got, exact))
		default:
			s.deep.count(covers(got, exact))
		}
	}
}

// isResolved reports whether a row would be printed with no mark of doubt. Importance splitting must
// judge that without the exact tail, since a link may have none.
func isResolved(c *Curve, result Result, threshold int64, exact float64) bool {
	e, ok := c.tally.Tail(c.metric, threshold)
	switch {
	case !ok || !c.Reliable():
		return false
	case c.floor > 0:
		return e.Value >= evidence.MinIncrements*e.Grain
	}
	return result.ResolvedTo > 0 && exact >= result.ResolvedTo
}

func covers(i Interval, exact float64) bool { return i.Low <= exact && exact <= i.High }

// firstRise returns the first threshold whose estimate is above that of the row before.
func firstRise(c *Curve) (threshold int64, rises bool) {
	rows := c.storedRows()
	for i := 1; i < len(rows.estimates); i++ {
		if rows.estimates[i].Value > rows.estimates[i-1].Value {
			return rows.thresholds[i], true
		}
	}
	return 0, false
}

func (s *score) add(o score) {
	s.below5.add(o.below5)
	s.below01.add(o.below01)
	s.inconclusive.add(o.inconclusive)
	s.mean.add(o.mean)
	s.body.add(o.body)
	s.deep.add(o.deep)
}

// String returns the cells of a table in docs/calibration.md.
func (s score) String() string {
	return fmt.Sprintf("%.0f | %.2f | %.2f | %.0f | %.1f | %.1f | %.1f", s.below5.of, 100*s.below5.share(), 100*s.below01.share(),
		100*s.inconclusive.share(), 100*s.mean.share(), 100*s.body.share(), 100*s.deep.share())
}

// check fails a test if the score is worse than the stated rates. The curves and rows of one run tend to
// miss together, so they count for fewer independent trials than their number.
func (s score) check(t *testing.T, name string) {
	const curvesPerRun, deepRowsPerRun = 4, 32
	if s.below5.inGroups(curvesPerRun).exceeds(0.05) || s.below01.inGroups(curvesPerRun).exceeds(0.001) {
		t.Errorf("%s: p < 0.05 in %v curves, p < 0.001 in %v", name, s.below5, s.below01)
	}
	if s.mean.inGroups(curvesPerRun).fallsBelow(0.95) || s.body.inGroups(curvesPerRun).fallsBelow(0.95) || s.deep.inGroups(deepRowsPerRun).fallsBelow(0.95) {
		t.Errorf("%s: the intervals cover %v means, %v rows of the body and %v deep rows", name, s.mean, s.body, s.deep)
	}
}

// inGroups returns the rate of groups of some size, if the members of a group all fare alike.
func (r rate) inGroups(size float64) rate {
	return rate{math.Ceil(r.yes / size), math.Ceil(r.of / size)}
}
