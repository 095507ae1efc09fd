package theory

import (
	"context"
	"errors"
	"math"
	"os/exec"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
)

func TestMissingFormsGiveNoNumber(t *testing.T) {
	unstable, unknown := Methods{}.For(t.Context(), testkit.AtLoad(link.Sync, 2, 10, 0), link.Delay), Methods{}.For(t.Context(), testkit.Paper(link.Sync), "other")
	if unstable.Unsupported() || !unknown.Unsupported() {
		t.Errorf("the reasons are %v and %v", unstable.Missing, unknown.Missing)
	}
	for _, f := range []Exact{unstable, unknown} {
		a := f.Approximations(500)
		for _, value := range []float64{f.Tail(t.Context(), 500), f.Mean(), a.Saddlepoint, a.NetCalc, a.NetCalcBulk} {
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

func TestAnEvaluationThatIsCutShortGivesNoTails(t *testing.T) {
	l := testkit.Flags("--mode sync --blocklength 10 --error-prob 0.01 --feedback-delay 1e9 --policy replace --max-attempts 8 --arrival-prob 1e-9")
	thresholds := make([]int64, 100_000) // each takes milliseconds
	for i := range thresholds {
		thresholds[i] = 1e8 + 10*int64(i)
	}
	limit := &TimeLimit{Allowance: 40 * time.Millisecond}
	ctx, end := limit.Start(t.Context())
	v := Methods{}.Evaluate(ctx, l, link.Delay, thresholds)
	end()
	if !errors.Is(v.Missing, ErrOutOfTime) || !math.IsNaN(v.Tails[0]) || len(v.Tails) != len(thresholds) {
		t.Errorf("missing %v, first tail %g", v.Missing, v.Tails[0])
	}

	// The next evaluation gets half the allowance, and a series begins no new stage without one.
	ctx, end = limit.Start(t.Context())
	if deadline, _ := ctx.Deadline(); time.Until(deadline) > limit.Allowance/2 {
		t.Errorf("the next allowance is %v", time.Until(deadline))
	}
	end()
	if forms := new(Methods).For(t.Context(), testkit.Flags("--blocklength 10 --error-prob 0.1 --arrival-prob 0.01 --policy replace"), link.Delay); !math.IsNaN(forms.Tail(ctx, 50)) || !(forms.Tail(t.Context(), 50) > 0) {
		t.Error("a series ignores its context, or stays spoilt")
	}
}

func TestALinkIsSolvedOnceAndOnlyIfAllowed(t *testing.T) {
	l := testkit.Flags("--period 25 --blocklength 10 --error-prob 0.2")
	delay, age := Methods{}.For(t.Context(), l, link.Delay), Methods{}.For(t.Context(), l, link.Age)
	if delay.model != age.model || !age.Method().IsChain() {
		t.Errorf("the metrics have the models %p and %p, by %q", delay.model, age.model, age.Method())
	}
	if off := (Methods{skipsSolver: true}).For(t.Context(), l, link.Delay); !off.Unsupported() || off.Method() != "" || !math.IsNaN(off.Mean()) {
		t.Errorf("with the solver off: %+v", off)
	}

	for l.Period = 26; l.Period < 30+mostSolutions; l.Period++ {
		if other := (Methods{}).For(t.Context(), l, link.Delay); !(other.Mean() < delay.Mean()) {
			t.Fatalf("a period of %d has the mean delay %g", l.Period, other.Mean())
		}
	}
	if len(solutions.recent) > max(mostSolutions, runtime.GOMAXPROCS(0)+1) {
		t.Errorf("%d solutions are kept", len(solutions.recent))
	}

	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if cut := (Methods{}).For(ended, l, link.Delay); !errors.Is(cut.Missing, ErrOutOfTime) || (Methods{}).For(t.Context(), l, link.Delay).Missing != nil {
		t.Errorf("an ended context gives %v, or spoils the solution", cut.Missing)
	}
}
