package claim

import (
	"fmt"
	"iter"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/shortq/shortq/internal/compare"
	"github.com/shortq/shortq/internal/results"
	"github.com/shortq/shortq/internal/testkit/fixture"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
	"github.com/shortq/shortq/validate"
)

func checkOf(t *testing.T, keys fixture.Keys, theorem Theorem) *Check {
	t.Helper()
	set, err := results.Open(fixture.Folder(t, keys))
	if err != nil {
		t.Fatal(err)
	}
	return &Check{Set: set, Theorems: []Theorem{theorem}, Metrics: []link.Metric{link.Delay}, Points: set.Plan.StablePoints(), Workers: 2, Drawn: 1}
}

func findings(t *testing.T, c *Check) []Finding {
	t.Helper()
	found, err := c.Run(t.Context(), func(*compare.Curve, iter.Seq[compare.Row]) {})
	if err != nil {
		t.Fatal(err)
	}
	return found
}

func TestAlphaIsSharedAmongThePoints(t *testing.T) {
	g := pgf(t, theorem1)
	c := checkOf(t, fixture.Keys{"seed": "1:10"}, g)
	least := 1.0
	for _, f := range findings(t, c) {
		least = min(least, f.Result.PValue)
	}
	for factor, want := range map[float64]bool{9.9: false, 10.1: true} {
		c.Set.Plan.Scenario.Alpha = factor * least
		if failed := slices.ContainsFunc(findings(t, c), func(f Finding) bool { return f.Verdict == validate.Fail }); failed != want {
			t.Errorf("with alpha at %g times the least p-value, a fail: %v", factor, failed)
		}
	}
}

func TestSlipsInAGeneratingFunctionAreNamed(t *testing.T) {
	for source, want := range map[string]string{
		theorem3:               "",
		"(" + theorem3 + ")/s": "one step too few",
		"(" + theorem3 + ")*s": "one step too many",
	} {
		g := pgf(t, source)
		c := checkOf(t, fixture.Keys{"mode": "async"}, g)
		f := findings(t, c)[0]
		if (f.Verdict == validate.Pass) != (want == "") || !strings.Contains(f.Hint, want) {
			t.Errorf("%s: %s, with the hint %q", source, f.Verdict, f.Hint)
		}
	}
}

func TestAFunctionInTheOtherUnitIsNamed(t *testing.T) {
	g := pgf(t, strings.NewReplacer("eps", "eps", "s", "(s^n)").Replace(theorem1))
	if f := findings(t, checkOf(t, nil, g))[0]; !strings.Contains(f.Hint, "frames and CUs the wrong way round") {
		t.Errorf("%s, with the hint %q", f.Verdict, f.Hint)
	}
}

func TestALongTableIsTestedInEveryRow(t *testing.T) {
	s, exact := simulated(t, link.Sync, link.Delay, sim.Event)
	table := func(shift int64, wrongAt int) *Table {
		var text strings.Builder
		for i := range 3 * drawnRows {
			threshold := 100 + float64(i)/20
			tail := exact(int64(math.Ceil(threshold)) + shift)
			if shift > 0 {
				tail = exact(int64(threshold) + shift)
			}
			if i == wrongAt {
				tail *= 1.1
			}
			fmt.Fprintf(&text, "%.2f,%.5g\n", threshold, tail)
		}
		table, _, err := parseTable(text.String(), Terms{})
		if err != nil { // the wrong row must be the first of its frame, or the table rises
			t.Fatal(err)
		}
		return table
	}
	if j, _ := table(0, 4001).judge(s, reading{}, level); j.verdict != validate.Fail || j.result.Worst.Threshold != 301 {
		t.Errorf("with one wrong row: %+v", j.result)
	}
	if all, most := hint(table(1, -1), s, 0.95, level), hint(table(1, 4000), s, 0.95, level); all == "" || most != "" {
		t.Errorf("the hints are %q and, with one wrong row, %q", all, most)
	}
}
