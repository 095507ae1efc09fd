package design

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/shortq/shortq/analytic"
	"github.com/shortq/shortq/internal/scenario/loader"
	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
)

// solved returns the curves of a design for a key, with some of the usual keys changed.
func solved(t *testing.T, unknown, changes string) ([]Curve, error) {
	t.Helper()
	keys := map[string]string{"mode": "sync", "snr_db": "5", "info_bits": "100", "bound": "normal", "blocklength": "100:200:20", "thresholds": "1000"}
	testkit.ChangeKeys(keys, changes)
	use, _ := loader.SolvingFor(unknown)
	return Solve(t.Context(), testkit.Must(loader.Load(t.Context(), "", keys, use)), unknown == "snr_db")
}

func tailOf(l link.Link, metric link.Metric) float64 {
	return testkit.Must(analytic.New(l)).Tail(metric, 1000)
}

func TestTheMostTrafficJustMeetsTheTarget(t *testing.T) {
	c := testkit.Must(solved(t, "arrival_prob", "target=1e-3"))[0]
	for _, r := range c.With(Feasible) {
		at, above := r.Link, r.Link
		at.ArrivalProb, above.ArrivalProb = r.Max, r.Max*1.001
		if !testkit.Close(tailOf(at, link.Delay), 1e-3, 1e-9) || tailOf(above, link.Delay) <= 1e-3 || r.Max > c.Rows[c.Best].Max {
			t.Errorf("n = %d: λ = %g has the tail %g; the best λ is %g", r.Blocklength, r.Max, tailOf(at, link.Delay), c.Rows[c.Best].Max)
		}
	}
	if len(c.With(Feasible)) < 4 || !c.HasOptimum() {
		t.Errorf("%d feasible rows, and the best is row %d", len(c.With(Feasible)), c.Best)
	}
}

func TestTheLeastSNRJustMeetsTheTarget(t *testing.T) {
	keys := "snr_db= arrival_prob=1e-3 target=1e-3 blocklength=100"
	r := testkit.Must(solved(t, "snr_db", keys))[0].Rows[0]
	below := testkit.Must(solved(t, "arrival_prob", fmt.Sprint(keys, " target= snr_db=", r.SNR-0.002)))[0].Rows[0]
	if r.Status != Feasible || r.Violation > 1e-3 || below.Violation <= 1e-3 {
		t.Errorf("%s at %g dB with a tail of %g, and %g just below", r.Status, r.SNR, r.Violation, below.Violation)
	}
}

func TestAnUnstableBlocklengthIsNeverTheBest(t *testing.T) {
	c := testkit.Must(solved(t, "arrival_prob", "arrival_prob=6e-3"))[0]
	stable := c.With(Feasible)
	least := slices.MinFunc(stable, func(a, b Row) int { return cmp.Compare(a.Violation, b.Violation) })
	if len(c.With(Unstable)) < 2 || c.Rows[c.Best].Blocklength != least.Blocklength {
		t.Errorf("%d unstable rows; the best is n = %d, want %d", len(c.With(Unstable)), c.Rows[c.Best].Blocklength, least.Blocklength)
	}
}

func TestALinkThatLosesIsJudgedByItsLossToo(t *testing.T) {
	curves := testkit.Must(solved(t, "arrival_prob", "arrival_prob=1e-3 buffer=0 mode=async metric=delay,late_or_lost"))
	r := curves[0].Rows[1]
	loss := testkit.Must(analytic.New(r.Link)).Loss()
	if len(curves) != 1 || curves[0].Metric != link.LateOrLost || r.Violation < loss || !testkit.Close(r.Goodput(), 100*1e-3*(1-loss), 1e-12) {
		t.Errorf("%d curves of %s: a tail of %g and a goodput of %g, with a loss of %g", len(curves), curves[0].Metric, r.Violation, r.Goodput(), loss)
	}
}

func TestTiesAndEndsAreNoOptimum(t *testing.T) {
	for want, violations := range map[bool][][]float64{true: {{3, 1, 2}}, false: {{1, 2, 3}, {3, 2, 1}, {3, 1, 1, 2}, {2, 1}}} {
		for _, tails := range violations {
			c := Curve{Best: slices.Index(tails, 1)}
			for i, tail := range tails {
				r := Row{Status: Feasible, Violation: tail}
				r.Blocklength = i + 1
				c.Rows = append(c.Rows, r)
			}
			if c.HasOptimum() != want {
				t.Errorf("the tails %v: got %v", tails, !want)
			}
		}
	}
}

func TestAnInfeasibleRowHasNoSNR(t *testing.T) {
	curves := testkit.Must(solved(t, "snr_db", "snr_db= arrival_prob=1e-3 target=1e-30 blocklength=200"))
	var text strings.Builder
	if err := Write(&text, curves); err != nil {
		t.Fatal(err)
	}
	if curves[0].Best != -1 || !strings.Contains(text.String(), "infeasible,,100,") || !math.IsNaN(curves[0].Rows[0].NetCalc) {
		t.Error(text.String())
	}
}
