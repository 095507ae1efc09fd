package compare

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
	"github.com/shortq/shortq/validate"
)

const quickLink = "--arrival-prob 0.05 --blocklength 4 --error-prob 0.2 "

// compared simulates one link, and compares its tally with the exact values of another.
func compared(ctx context.Context, t *testing.T, simulated, claimed string, metric link.Metric, packets int64) Curve {
	t.Helper()
	s := &scenario.Scenario{Confidence: 0.95, Thresholds: []int64{8, 400}}
	simulator := testkit.Must(sim.New(sim.Config{Link: testkit.Flags(simulated), Seed: 1, Thresholds: s.Thresholds}))
	tally := testkit.Must(simulator.Run(t.Context(), packets))
	return testkit.Must(WithTheory(ctx, s, scenario.Point{Index: 1, Link: testkit.Flags(claimed)}, metric, tally, 1e-3))
}

func TestVerdictsFollowTheEvidence(t *testing.T) {
	for _, c := range []struct {
		claimed string
		want    validate.Verdict
	}{
		{quickLink, validate.Pass},
		{quickLink + "--error-prob 0.21", validate.Fail},
	} {
		if got := compared(t.Context(), t, quickLink, c.claimed, link.Delay, 1e6); got.Verdict != c.want {
			t.Errorf("against %s: got %s, want %s: %s", c.claimed, got.Verdict, c.want, got.Explain())
		}
	}
	if got := compared(t.Context(), t, quickLink, quickLink, link.Delay, 1); got.Verdict != validate.Inconclusive {
		t.Errorf("a single chunk gives %s", got.Verdict)
	}
}

// Start-up bias can make a true formula look wrong.
func TestARunThatDriftsFailsNoFormula(t *testing.T) {
	tally := testkit.Must(testkit.Must(sim.New(sim.Config{Link: testkit.Flags(quickLink), Seed: 1})).Run(t.Context(), 1e6))
	point := scenario.Point{Index: 1, Link: testkit.Flags(quickLink + "--error-prob 0.21")}
	c := testkit.Must(WithTheory(t.Context(), &scenario.Scenario{Confidence: 0.95}, point, link.Delay, tally, 1e-3))
	without := c.Verdict
	c.Drifts = true
	c.test(testkit.Must(validate.NewCurve(tally, link.Delay, 0.95)), tally, 1e-3)
	if without != validate.Fail || c.Verdict != validate.Inconclusive || c.Explain() != drifts {
		t.Errorf("%s without a drift, and %s with one: %s", without, c.Verdict, c.Explain())
	}
}

func TestAPassDoesNotCoverRowsBelowItsDepth(t *testing.T) {
	c := compared(t.Context(), t, quickLink, quickLink, link.Delay, 1e6)
	if body, deep := c.VerdictAt(c.RequestedAt(8)), c.VerdictAt(c.RequestedAt(400)); body != validate.Pass || deep != Unresolved {
		t.Errorf("got %s in the body and %s in the deep tail", body, deep)
	}
	if r := c.RequestedAt(9); !math.IsNaN(r.Value) {
		t.Errorf("a threshold that was not requested has the row %+v", r)
	}
}

func TestTheLossIsTestedWithLateOrLost(t *testing.T) {
	const lossy = quickLink + "--buffer 0 "
	c := compared(t.Context(), t, lossy, lossy, link.LateOrLost, 1e6)
	if c.Verdict != validate.Pass || math.Abs(c.Loss.Value-0.2) > 0.005 || math.Abs(c.ExactLoss-0.2) > 1e-9 {
		t.Errorf("got %s with a loss of %v, exactly %v", c.Verdict, c.Loss, c.ExactLoss)
	}
	// Only the loss depends on the arrivals when there is no buffer.
	if c := compared(t.Context(), t, lossy, lossy+"--arrival-prob 0.052", link.LateOrLost, 1e6); c.Verdict != validate.Fail {
		t.Errorf("a wrong loss gives %s", c.Verdict)
	}
}

func TestACurveWithNoTimeForItsExactValuesNeverPasses(t *testing.T) {
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	c := compared(ended, t, quickLink, quickLink, link.Delay, 1e6)
	if c.Verdict != Unchecked || !c.RanOutOfTime() || slices.ContainsFunc(c.Rows, func(r Row) bool { return !math.IsNaN(r.Reference) }) {
		t.Errorf("got %s: %s", c.Verdict, c.Explain())
	}
}

func TestHitsWhereTheExactTailIsNegligibleAreAFail(t *testing.T) {
	// The second link's tail is far below 1e-38 from 5 CUs on, where the first has some hits.
	const periodic = "--period 100 --blocklength 4 --error-prob 0 --bad-time 30 --good-time 1e7 --max-attempts 5 "
	const claimed = periodic + "--bad-error-prob 1e-90"
	if c := compared(t.Context(), t, claimed, claimed, link.Delay, 1e7); c.Verdict == validate.Fail || !c.IsNegligible(c.RequestedAt(400)) {
		t.Errorf("the true link gives %s, and %+v", c.Verdict, c.RequestedAt(400))
	}
	if c := compared(t.Context(), t, periodic+"--bad-error-prob 0.5", claimed, link.Delay, 1e7); c.Verdict != validate.Fail {
		t.Errorf("another link gives %s", c.Verdict)
	}
}
