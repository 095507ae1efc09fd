package claim

import (
	"fmt"

	"github.com/shortq/shortq/internal/pick"
	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/validate"
)

// hint names a slip without which a failed statement would pass, in all its rows.
func hint(claimed statement, s subject, confidence, level float64) string {
	passes := func(s subject, as reading) bool {
		if table, ok := claimed.(*Table); ok && len(table.rows) > drawnRows {
			// Most slips already fail on a sample of the rows, in a fraction of the time.
			sample := *table
			sample.rows = pick.Evenly(table.rows, drawnRows)
			if j, _ := sample.judge(s, as, level); j.verdict == validate.Fail {
				return false
			}
		}
		j, err := claimed.judge(s, as, level)
		return err == nil && j.verdict == validate.Pass
	}
	for _, slip := range claimed.slips() {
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
