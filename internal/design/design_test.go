package design

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/shortq/shortq/analytic"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/scenario/loader"
	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
)

// ask returns the result of a design, with some of the usual keys changed.
func ask(t *testing.T, use loader.Use, changes string) (*Result, error) {
	t.Helper()
	keys := map[string]string{"mode": "sync", "snr_db": "5", "info_bits": "100", "bound": "normal", "blocklength": "100:200:20", "thresholds": "1000"}
	testkit.ChangeKeys(keys, changes)
	sweep, err := loader.Load(t.Context(), "", keys, use)
	if err != nil {
		return nil, err
	}
	return Solve(t.Context(), sweep, Options{Workers: 2})
}

func solving(key string) loader.Use { return loader.Solving(scenario.FindKey(key)) }

func solved(t *testing.T, key, changes string) []Curve {
	t.Helper()
	return testkit.Must(ask(t, solving(key), changes)).Curves
}

func tailOf(l link.Link, metric link.Metric) float64 {
	return testkit.Must(analytic.New(l)).Tail(metric, 1000)
}

func TestTheMostTrafficJustMeetsTheTarget(t *testing.T) {
	c := solved(t, "arrival_prob", "target=1e-3")[0]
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
	r := solved(t, "snr_db", keys)[0].Rows[0]
	below := solved(t, "arrival_prob", fmt.Sprint(keys, " target= snr_db=", r.SNR-0.002))[0].Rows[0]
	if r.Status != Feasible || r.Value > 1e-3 || below.Value <= 1e-3 {
		t.Errorf("%s at %g dB with a tail of %g, and %g just below", r.Status, r.SNR, r.Value, below.Value)
	}
}

func TestAnUnstableBlocklengthIsNeverTheBest(t *testing.T) {
	c := solved(t, "arrival_prob", "arrival_prob=6e-3")[0]
	stable := c.With(Feasible)
	least := slices.MinFunc(stable, func(a, b Row) int { return cmp.Compare(a.Value, b.Value) })
	if len(c.With(Unstable)) < 2 || c.Rows[c.Best].Blocklength != least.Blocklength {
		t.Errorf("%d unstable rows; the best is n = %d, want %d", len(c.With(Unstable)), c.Rows[c.Best].Blocklength, least.Blocklength)
	}
}

func TestALinkThatLosesIsJudgedByItsLossToo(t *testing.T) {
	curves := solved(t, "arrival_prob", "arrival_prob=1e-3 buffer=0 mode=async metric=delay,late_or_lost")
	r := curves[0].Rows[1]
	loss := testkit.Must(analytic.New(r.Link)).Loss()
	if len(curves) != 1 || curves[0].Metric != link.LateOrLost || r.Value < loss || !testkit.Close(r.Goodput(), 100*1e-3*(1-loss), 1e-12) {
		t.Errorf("%d curves of %s: a tail of %g and a goodput of %g, with a loss of %g", len(curves), curves[0].Metric, r.Value, r.Goodput(), loss)
	}
}

func TestTiesAndEndsAreNoOptimum(t *testing.T) {
	for want, violations := range map[bool][][]float64{true: {{3, 1, 2}}, false: {{1, 2, 3}, {3, 2, 1}, {3, 1, 1, 2}, {2, 1}}} {
		for _, tails := range violations {
			c := Curve{Best: slices.Index(tails, 1)}
			for i, tail := range tails {
				r := Row{Status: Feasible, Value: tail}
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
	curves := solved(t, "snr_db", "snr_db= arrival_prob=1e-3 target=1e-30 blocklength=200")
	var text strings.Builder
	if err := (&Result{Question: curves[0].Question, Curves: curves}).Write(&text); err != nil {
		t.Fatal(err)
	}
	if curves[0].Best != -1 || !strings.Contains(text.String(), "infeasible,,100,") || !math.IsNaN(curves[0].Rows[0].NetCalc) {
		t.Error(text.String())
	}
}

const plain = "mode=async snr_db= info_bits= bound= blocklength=100 error_prob=0.1 "

func sentenceOf(t *testing.T, use loader.Use, changes string) string {
	t.Helper()
	return testkit.Must(ask(t, use, changes)).Sentences()[0]
}

func TestAnswersThatCanBeWorkedOutByHand(t *testing.T) {
	const ownSlots = "mode=slotted blocklength=1 error_prob=0.001 policy=preempt scheduler=tdma source=1 target=0.01 "
	for _, c := range []struct{ key, changes, want string }{
		// 0.1⁵ equals the target, and meets it.
		{"max_attempts", "period=1e4 thresholds= target=1e-5", "the least max_attempts is 5, with a loss of 1e-05"},
		{"deadline", "period=1e4 feedback_delay=20 thresholds=1e4 target=2e-3", "the shortest deadline is 340,"},
		{"error_prob", "error_prob= period=1e4 max_attempts=2 target=1e-30", "the largest error_prob is 1e-15,"},
		{"false_ack", "period=1e4 max_attempts=2 thresholds= target=0.0191", "the largest false_ack is 0.101111,"},
		{"feedback_delay", "period=1e4 deadline=999 target=2e-3", "the longest feedback_delay is 349,"},
		{"blocklength", "blocklength= snr_db=0 bound=normal error_prob= info_bits=100 period=1e4 max_attempts=1 target=0.5", "blocklength is 193,"},
		{"period", "max_attempts=1 metric=peak_age target=0.02", "the shortest period is 100, with a violation probability of 1e-08 and a loss of 0.1; the target is met from 100 to 449"},
		{"period", "blocklength=4 buffer=0 error_prob=0.0122 max_attempts=2 metric=peak_age thresholds=26 target=5e-8", "from 1 to 3 and at 5"},
		{"buffer", "arrival_prob=1e-3 thresholds= target=1e-200", "lower values were not searched"},
		{"buffer", "arrival_prob=7e-3 error_prob=0.2 metric=age target=0.05", "the target is met from 0 to 6"},
		{"period", "error_prob=0.01 buffer=0 feedback_delay=20 metric=peak_age thresholds=330 target=0.1", "from 1 to 114 and from 121 to 229"},
		{"buffer", "arrival_prob=0.01 thresholds= target=1e-3", "the link is overloaded"},
		{"buffer", "arrival_prob=4e-3 thresholds= target=1e-6 buffer=0:3", "a wider range may meet the target"},
		{"buffer", "arrival_prob=4e-3 thresholds= target=1e-6 buffer=20:30", "buffer 20 is enough"},
		{"feedback_delay", "period=150 thresholds=450 target=1e-4 feedback_delay=0:30", "with very light traffic"},
		{"arrival_prob", "max_attempts=5 thresholds= target=1e-3", "the limit of stability"},
		{"buffer", "period=1e4 max_attempts=9 target=1e-3", "the least buffer is 0,"},
		// Only a packet that arrives just before its source's slot is in time.
		{"period", ownSlots + "sources=90 thresholds=2", "the shortest period is 90, with a violation probability of 0.001; the target is met at 90, at 180"},
		{"sources", ownSlots + "period=1000 thresholds=5", "the largest number of sources is 1000,"},
	} {
		if got := sentenceOf(t, solving(c.key), plain+c.changes); !strings.Contains(got, c.want) {
			t.Errorf("%s with %s: %s", c.key, c.changes, got)
		}
	}
}

// At 50 dB this link never fails, and so seems unable to lose a packet.
func TestTheLeastSNRAllowsForTheLoss(t *testing.T) {
	c := solved(t, "snr_db", "mode=async snr_db= blocklength=100 arrival_prob=1e-5 max_attempts=1 target=1e-3")[0]
	if r := c.Rows[0]; c.Metric != link.LateOrLost || r.ErrorProb > 1e-3 || r.ErrorProb < 0.99e-3 {
		t.Errorf("by %s, %g dB is enough, with ε = %g", c.Metric, r.SNR, r.ErrorProb)
	}
}

func TestAMissIsExplained(t *testing.T) {
	for changes, want := range map[string]string{
		"period=100":                         "the link is unstable",
		"period=100 buffer=3":                "the link is overloaded, with a load of 1.11",
		"period=1e4 false_ack=0.01":          "false_ack sets a floor",
		"period=1e4 deadline=250":            "deadline sets a floor",
		"period=1e4 deadline=50":             "the shortest delay is 100 CUs, and the deadline is 50",
		"period=1e4 thresholds=100":          "one attempt of 100 CUs already reaches the threshold",
		"period=1e4 thresholds=300":          "too few attempts are possible",
		"period=1e4 metric=age":              "updates are too rare",
		"period=120 thresholds=700 buffer=9": "units wait for each other",
	} {
		if got := sentenceOf(t, loader.ForDesign, plain+"target=2e-6 "+changes); !strings.Contains(got, "the link misses the target") || !strings.Contains(got, want) {
			t.Errorf("%s: %s", changes, got)
		}
	}
}

func TestAnAnswerAtTheEndOfAGivenRangeSaysSo(t *testing.T) {
	for changes, want := range map[string]Status{"buffer=0:30": Feasible, "buffer=20:30": BelowRange, "buffer=0:2": Infeasible} {
		if r := solved(t, "buffer", plain+"arrival_prob=4e-3 thresholds= target=1e-6 "+changes)[0].Rows[0]; r.Status != want {
			t.Errorf("%s: %s", changes, r.Status)
		}
	}
	r := testkit.Must(ask(t, loader.Minimizing(scenario.FindKey("arrival_prob")), plain+"metric=age thresholds= arrival_prob=1e-4:1e-3")).Curves[0].Rows[0]
	if r.Status != AboveRange || r.ArrivalProb != 1e-3 {
		t.Errorf("%s at %g", r.Status, r.ArrivalProb)
	}
}

// With a deadline, only the smallest buffers and the largest are within the solver's reach.
func TestAValueOutOfReachIsNeverTakenForAMiss(t *testing.T) {
	testkit.Long(t)
	keys := plain + "arrival_prob=4e-3 deadline=2000 thresholds=2001 target=1e-6 "
	if r := solved(t, "buffer", keys)[0].Rows[0]; r.Status != BelowRange || !strings.Contains(r.Warnings[0], "searched only down to") {
		t.Errorf("%s: %v", r.Status, r.Warnings)
	}
	if _, err := ask(t, solving("buffer"), keys+"buffer=0:5"); err == nil || !strings.Contains(err.Error(), "no exact value") {
		t.Error(err)
	}
}

func TestTheSearchAgreesWithTheClosedFormsRange(t *testing.T) {
	for _, changes := range []string{"", "metric=peak_age", "policy=preempt metric=age", "buffer=1 metric=age", "policy=replace mode=sync metric=peak_age", "buffer=0"} {
		keys := plain + "target=0.1 " + changes
		closed, searched := solved(t, "arrival_prob", keys)[0].Rows[0], solved(t, "arrival_prob", keys+" arrival_prob=1e-9:0.999999")[0].Rows[0]
		if len(searched.Meets) != 1 || !testkit.Close(searched.Meets[0].From, closed.Meets[0].From, 1e-5) || !testkit.Close(searched.Max, closed.Max, 1e-5) {
			t.Errorf("%s: %v by the search, and %v by the closed form", changes, searched.Meets, closed.Meets)
		}
	}
}

func TestTheMeanAgeOfAPreemptiveLinkIsLeastNearOneOverN(t *testing.T) {
	// With no errors the mean age is 1 + 1/(λ(1 − λ)ⁿ⁻¹).
	r := testkit.Must(ask(t, loader.Minimizing(scenario.FindKey("arrival_prob")), plain+"error_prob=0 policy=preempt metric=age thresholds= arrival_prob=1e-4:0.1")).Curves[0].Rows[0]
	if !testkit.Close(r.ArrivalProb, 0.01, 1e-4) || !testkit.Close(r.Value, 1+100/math.Pow(0.99, 99), 1e-8) {
		t.Errorf("%g at λ = %g", r.Value, r.ArrivalProb)
	}
}

func TestWorkersChangeNoByte(t *testing.T) {
	testkit.Long(t)
	sweep := testkit.Must(loader.Load(t.Context(), "", map[string]string{
		"blocklength": "8:12", "error_prob": "0.2", "metric": "peak_age", "thresholds": "150", "target": "1e-3",
	}, solving("period")))
	var one, many strings.Builder
	if err := errors.Join(testkit.Must(Solve(t.Context(), sweep, Options{Workers: 1})).Write(&one),
		testkit.Must(Solve(t.Context(), sweep, Options{Workers: 7})).Write(&many)); err != nil || one.String() != many.String() {
		t.Error(err, one.String(), many.String())
	}
}
