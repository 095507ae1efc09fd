package claim

import (
	"fmt"
	"strings"

	"github.com/shortq/shortq/internal/compare"
	"github.com/shortq/shortq/internal/pick"
	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/validate"
)

// A judgement is the test of a theorem against a subject, in one reading.
type judgement struct {
	claim   validate.Claim
	result  validate.Result
	verdict validate.Verdict
	// strict is the test of a table that fails only in the strict reading, or nil.
	strict *validate.Result
	reach  reach // of a generating function
}

// judge gives the theorem every allowance before it fails, and passes it only if
// all of it was tested and fits without the doubtful ones.
func judge(theorem Theorem, s subject, as reading, level float64) (judgement, error) {
	claim, err := theorem.claim(s, as)
	if err != nil {
		return judgement{}, err
	}
	j := judgement{claim: claim, result: s.curve.Test(claim)}
	j.verdict = j.result.Verdict(level)
	if claim.Thresholds == nil {
		j.reach = reachOf(claim, s)
		if j.verdict == validate.Pass && j.reach.cutShort {
			j.verdict = validate.Inconclusive
		}
		return j, nil
	}
	if j.verdict == validate.Fail {
		return j, nil
	}

	as.strict = true
	if claim, err = theorem.claim(s, as); err != nil {
		return judgement{}, err
	}
	if strict := s.curve.Test(claim); strict.Verdict(level) == validate.Fail {
		j.verdict, j.strict = validate.Inconclusive, &strict
	} else {
		j.verdict, j.result = strict.Verdict(level), strict
	}
	return j, nil
}

// hint names a slip without which a failed theorem would pass, in all its rows.
func hint(theorem Theorem, s subject, confidence, level float64) string {
	passes := func(s subject, as reading) bool {
		if table, ok := theorem.(*Table); ok && len(table.rows) > drawnRows {
			// Most slips already fail on a sample of the rows, in a fraction of the time.
			sample := *table
			sample.rows = pick.Evenly(table.rows, drawnRows)
			if j, _ := judge(&sample, s, as, level); j.verdict == validate.Fail {
				return false
			}
		}
		j, err := judge(theorem, s, as, level)
		return err == nil && j.verdict == validate.Pass
	}
	for _, slip := range theorem.slips() {
		if passes(s, slip) {
			return "the claim would fit but for a common slip: it " + slip.hint
		}
	}
	for _, metric := range link.Metrics() {
		if metric == s.metric {
			continue
		}
		if other, err := newSubject(s.point, metric, s.tally, confidence); err == nil && passes(other, reading{}) {
			return fmt.Sprintf("the claim would fit the %s; use --metric %s", prose.Metric(metric), metric)
		}
	}
	return ""
}

// doubt says why a curve is inconclusive, where that is not for lack of data.
func (j judgement) doubt(theorem Theorem, c compare.Curve) string {
	table, _ := theorem.(*Table)
	switch skipped := j.result.Skipped; {
	case j.verdict != validate.Inconclusive || c.Samples == 0:
		return ""
	case j.strict != nil:
		c.Result = *j.strict
		return table.doubt(c.Deviation())
	case j.reach.cutShort:
		return fmt.Sprintf("the inversion ends at %d CUs, and the run has evidence beyond it, where the claim is untested; "+
			"give the tail as a table, with --claim", j.reach.end)
	case len(skipped) > 0:
		advice := "list them under thresholds in a new run"
		if c.Weighted {
			advice += ", with a depth that reaches them"
		}
		return fmt.Sprintf("the claim is untested at %s (%s), where no exact count is stored and the nearest ones are too far apart; %s",
			prose.Count(len(skipped), "threshold"), listSome(skipped), advice)
	}
	return ""
}

func listSome(thresholds []int64) string {
	const shown = 5
	var parts []string
	for _, threshold := range thresholds[:min(len(thresholds), shown)] {
		parts = append(parts, fmt.Sprint(threshold))
	}
	if len(thresholds) > shown {
		parts = append(parts, "...")
	}
	return strings.Join(parts, ", ")
}
