package theory

import (
	"math"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
)

func TestMissingFormsGiveNoNumber(t *testing.T) {
	unstable, unknown := For(testkit.AtLoad(link.Sync, 2, 10, 0), link.Delay), For(testkit.Paper(link.Sync), "other")
	if unstable.Unsupported() || !unknown.Unsupported() {
		t.Errorf("the reasons are %v and %v", unstable.Missing, unknown.Missing)
	}
	for _, f := range []Forms{unstable, unknown} {
		a := f.Approximations(500)
		for _, value := range []float64{f.Tail(500), f.Mean(), a.Saddlepoint, a.NetCalc, a.NetCalcBulk} {
			if !math.IsNaN(value) {
				t.Errorf("%v, and yet %g", f.Missing, value)
			}
		}
	}
}

func TestClosedFormsAreAskedForHereOnly(t *testing.T) {
	const module = "github.com/shortq/shortq/"
	output, err := exec.CommandContext(t.Context(), "go", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, module+"cmd/...", module+"internal/...").Output()
	if err != nil {
		t.Fatal(err)
	}
	var askers []string
	for line := range strings.Lines(string(output)) {
		if paths := strings.Fields(line); slices.Contains(paths[1:], module+"analytic") {
			askers = append(askers, strings.TrimPrefix(paths[0], module+"internal/"))
		}
	}
	// claim inverts the user's formula, and paper is about the theorems themselves.
	slices.Sort(askers)
	if !slices.Equal(askers, []string{"claim", "paper", "theory"}) {
		t.Errorf("package analytic is imported by %v", askers)
	}
}
