package claim

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/validate"
)

// Remarks returns what a reader of the verdicts should also know: likely slips,
// and what was left untested.
func Remarks(findings []Finding) []string {
	var remarks, hints []string
	var shallowest *Finding // of the inversions that were cut short
	deepest := math.Inf(1)
	failed, passed := map[link.Mode]bool{}, map[link.Mode]bool{}
	for i := range findings {
		f := &findings[i]
		if f.Hint != "" && !slices.Contains(hints, f.Hint) {
			hints = append(hints, f.Hint)
			remarks = append(remarks, fmt.Sprintf("Hint: at point %d, %s.", f.Point.Index, f.Hint))
		}
		if skipped := f.Result.Skipped; len(skipped) > 0 && len(remarks) < 10 {
			listed := strings.Trim(fmt.Sprint(skipped[:min(len(skipped), 8)]), "[]")
			remarks = append(remarks, fmt.Sprintf("At point %d, %d of the claim's thresholds were skipped, because no exact count is stored there (first: %s). "+
				"To test them, list them under thresholds in a new run.", f.Point.Index, len(skipped), strings.ReplaceAll(listed, " ", ", ")))
		}
		if f.TrustedTo > 0 {
			deepest = min(deepest, f.TrustedTo)
		}
		if f.Untested > 0 && (shallowest == nil || f.TrustedTo > shallowest.TrustedTo) {
			shallowest = f
		}
		failed[f.Point.Mode] = failed[f.Point.Mode] || f.Verdict == validate.Fail
		passed[f.Point.Mode] = passed[f.Point.Mode] || f.Verdict == validate.Pass
	}
	for mode, other := range map[link.Mode]link.Mode{link.Sync: link.Async, link.Async: link.Sync} {
		if passed[mode] && !failed[mode] && failed[other] {
			remarks = append(remarks, fmt.Sprintf("Hint: the claim fails only in %s mode; --mode %s tests the other points alone.", other, mode))
		}
	}
	if f := shallowest; f != nil {
		return append(remarks, fmt.Sprintf("The inversion can be trusted down to a tail of %.1e at worst (point %d). "+
			"From %d CUs on, the test there asks only that the tail be no higher.", f.TrustedTo, f.Point.Index, f.Untested))
	}
	if deepest <= 1 {
		remarks = append(remarks, fmt.Sprintf("The inversion can be trusted at every stored threshold, down to a tail of %.1e.", deepest))
	}
	return remarks
}
