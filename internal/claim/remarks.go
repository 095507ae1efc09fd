package claim

import (
	"fmt"
	"slices"
	"strings"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/validate"
)

// Remarks returns what a reader of the verdicts should also know: likely slips,
// and what was left untested.
func Remarks(findings []Finding) []string {
	var remarks, hints []string
	var shallowest *Finding // of the inversions, one that was cut short if any was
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
		if f.TrustedTo > 0 && (shallowest == nil || f.cutShorterThan(shallowest)) {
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
	switch f := shallowest; {
	case f == nil:
	case f.Untested > 0:
		remarks = append(remarks, fmt.Sprintf("The inversion can be trusted down to a tail of %.1e at worst (point %d). "+
			"From %d CUs on, the test there asks only that the tail be no higher.", f.TrustedTo, f.Point.Index, f.Untested))
	default:
		remarks = append(remarks, fmt.Sprintf("The inversion can be trusted at every stored threshold, down to a tail of %.1e or less.", f.TrustedTo))
	}
	return remarks
}

func (f *Finding) cutShorterThan(other *Finding) bool {
	if (f.Untested > 0) != (other.Untested > 0) {
		return f.Untested > 0
	}
	return f.TrustedTo > other.TrustedTo
}
