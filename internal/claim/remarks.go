package claim

import (
	"fmt"
	"math"
	"slices"

	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/validate"
)

// Remarks returns what a reader of the verdicts should also know: likely slips,
// what was assumed, and how closely the claim could be tested.
func (c *Check) Remarks(findings []Finding) []string {
	var remarks, hints []string
	for _, f := range findings {
		if f.Hint != "" && !slices.Contains(hints, f.Hint) {
			hints = append(hints, f.Hint)
			remarks = append(remarks, fmt.Sprintf("Hint: at point %d, %s.", f.Point.Index, f.Hint))
		}
	}
	if i := slices.IndexFunc(findings, func(f Finding) bool { return f.allBelow && f.Hint == "" }); i >= 0 && findings[i].Point.Blocklength > 1 {
		remarks = append(remarks, fmt.Sprintf("No threshold of the claim is longer than one attempt of %d CUs, so every tail is 1. "+
			"Thresholds are in CUs, not in frames.", findings[i].Point.Blocklength))
	}
	if i := slices.IndexFunc(findings, func(f Finding) bool { return f.bracketed > 0 && f.Samples > 0 }); i >= 0 {
		remarks = append(remarks, findings[i].describeBrackets())
	}
	if i := slices.IndexFunc(findings, func(f Finding) bool { return f.unresolved > 0 && f.Verdict == validate.Pass }); i >= 0 {
		remarks = append(remarks, fmt.Sprintf("A pass holds only as deep as it is resolved. At point %d, the data cannot tell from %d CUs on "+
			"whether the claim is within %s.", findings[i].Point.Index, findings[i].unresolved, prose.Percent(c.Terms.Tolerance)))
	}
	remarks = append(remarks, modeHints(findings)...)
	for _, theorem := range c.Theorems {
		own := slices.DeleteFunc(slices.Clone(findings), func(f Finding) bool { return f.Theorem != theorem })
		remarks = append(remarks, theorem.remarks(own)...)
	}
	return remarks
}

func (f *Finding) describeBrackets() string {
	text := fmt.Sprintf("At point %d, the claim has %s with no exact count, where it was tested against the counts on either side",
		f.Point.Index, prose.Count(f.bracketed, "threshold"))
	widest := 0.0
	for _, r := range f.Rows {
		if r.Bracketed && r.Low > 0 && r.Reference >= f.Result.ResolvedTo {
			widest = max(widest, r.High/r.Low-1)
		}
	}
	if f.Verdict == validate.Pass && widest > 0 && f.Tolerance == 0 {
		text += fmt.Sprintf("; that leaves room for an error of up to %.0f%%", math.Ceil(100*widest))
	}
	return text + "."
}

func modeHints(findings []Finding) (hints []string) {
	failed, passed := map[link.Mode]bool{}, map[link.Mode]bool{}
	for _, f := range findings {
		failed[f.Point.Mode] = failed[f.Point.Mode] || f.Verdict == validate.Fail
		passed[f.Point.Mode] = passed[f.Point.Mode] || f.Verdict == validate.Pass
	}
	for mode, other := range map[link.Mode]link.Mode{link.Sync: link.Async, link.Async: link.Sync} {
		if passed[mode] && !failed[mode] && failed[other] {
			hints = append(hints, fmt.Sprintf("Hint: the claim fails only in %s mode; --mode %s tests the other points alone.", other, mode))
		}
	}
	return hints
}
