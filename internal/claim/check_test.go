package claim

import (
	"slices"
	"strings"
	"testing"

	"github.com/shortq/shortq/internal/results"
	"github.com/shortq/shortq/internal/testkit/fixture"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/validate"
)

func checkOf(t *testing.T, keys fixture.Keys, theorem Theorem) *Check {
	t.Helper()
	set, err := results.Open(fixture.Folder(t, keys))
	if err != nil {
		t.Fatal(err)
	}
	return &Check{Set: set, Theorem: theorem, Metric: link.Delay, Points: set.Plan.StablePoints(), Workers: 2, Drawn: 1}
}

func findings(t *testing.T, c *Check) []Finding {
	t.Helper()
	found, err := c.Run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return found
}

func TestAlphaIsSharedAmongThePoints(t *testing.T) {
	g, _ := ParsePGF(theorem1, false)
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
		g, _ := ParsePGF(source, false)
		c := checkOf(t, fixture.Keys{"mode": "async"}, g)
		f := findings(t, c)[0]
		if (f.Verdict == validate.Pass) != (want == "") || !strings.Contains(f.Hint, want) {
			t.Errorf("%s: %s, with the hint %q", source, f.Verdict, f.Hint)
		}
	}
}
