package claim

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
	"github.com/shortq/shortq/validate"
)

const (
	pass         = validate.Pass
	fail         = validate.Fail
	inconclusive = validate.Inconclusive
)

// With no place to wait, the delay is a geometric number of attempts.
const (
	geometricTail = "eps^(t/n - 1)"
	geometricMean = "n/(1-eps)"
)

func geometric(t *testing.T, engine sim.Engine, seed uint64, packets int64) subject {
	t.Helper()
	l := link.Link{Mode: link.Slotted, ArrivalProb: 0.01, Blocklength: 10, ErrorProb: 0.3, Buffer: link.Places(0)}
	simulator := testkit.Must(sim.New(sim.Config{Link: l, Engine: engine, Seed: seed, Depth: 1e-20}))
	return testkit.Must(newSubject(scenario.Point{Link: l}, link.Delay, testkit.Must(simulator.Run(t.Context(), packets)), 0.95))
}

func judgeFormula(t *testing.T, s subject, flag, source string, terms Terms) (judgement, error) {
	t.Helper()
	return formulaOf(t, flag, source, terms).about(s.point, s.metric).judge(s, reading{}, level)
}

func TestFormulasOnEachOfTheTerms(t *testing.T) {
	upper, lower, within := Terms{UpperBound: true}, Terms{LowerBound: true}, Terms{Tolerance: 0.25}
	long, short, rare := geometric(t, sim.Event, 1, 2e6), geometric(t, sim.Event, 1, 300), geometric(t, sim.Rare, 1, 3e5)
	for _, c := range []struct {
		factor string
		terms  Terms
		want   validate.Verdict
	}{
		{"1", Terms{}, pass}, {"1.04", Terms{}, fail}, {"0.96", Terms{}, fail},
		{"1", upper, pass}, {"2", upper, pass}, {"0.96", upper, fail},
		{"1", lower, pass}, {"1e-9", lower, pass}, {"1.04", lower, fail},
		{"1.04", within, pass}, {"0.96", within, pass}, {"1.3", within, fail}, {"0.7", within, fail},
		{"1.15", Terms{Tolerance: 0.1}, fail}, {"0.85", Terms{Tolerance: 0.1}, fail},
		// With less room, the noise of deep rows can prevent a pass.
		{"1.04", Terms{Tolerance: 0.1, To: 40}, pass}, {"0.96", Terms{Tolerance: 0.1, To: 40}, pass},
		// The share is of the true value, not of the claim.
		{"1.26", Terms{Tolerance: 0.22}, fail},
		{"0.45", Terms{Tolerance: 0.9}, pass}, {"1.7", Terms{Tolerance: 0.5}, fail},
		{"0.01", Terms{Tolerance: 1}, pass}, {"2.2", Terms{Tolerance: 1}, fail},
		{"1", Terms{Tolerance: 1e-5}, inconclusive},
	} {
		for flag, source := range map[string]string{"tail": geometricTail, "mean": geometricMean} {
			for name, s := range map[string]subject{"event": long, "rare": rare} {
				if j, err := judgeFormula(t, s, flag, c.factor+"*"+source, c.terms); err != nil || j.verdict != c.want {
					t.Errorf("%s: %s times the %s, %+v: %s, want %s; %s %v", name, c.factor, flag, c.terms, j.verdict, c.want, j.doubt, err)
				}
			}
			if j, _ := judgeFormula(t, short, flag, c.factor+"*"+source, c.terms); j.verdict == pass {
				t.Errorf("%s times the %s, %+v, passes on 300 packets", c.factor, flag, c.terms)
			}
		}
	}
}

func TestATailMustLevelOffAtTheLoss(t *testing.T) {
	l := link.Link{Mode: link.Async, Period: 100, Blocklength: 10, ErrorProb: 0.3, MaxAttempts: 2}
	for _, engine := range []sim.Engine{sim.Event, sim.Rare} {
		tally := testkit.Must(testkit.Must(sim.New(sim.Config{Link: l, Engine: engine, Seed: 1, Depth: 1e-9})).Run(t.Context(), 3e5))
		s := testkit.Must(newSubject(scenario.Point{Link: l}, link.LateOrLost, tally, 0.95))
		const unlimited, limited = "eps^(ceil(t/n) - 1)", "eps^min(max_attempts, ceil(t/n) - 1)"
		for _, terms := range []Terms{{}, {UpperBound: true}, {Tolerance: 0.1}} {
			wrong, _ := judgeFormula(t, s, "tail", unlimited, terms)
			right, _ := judgeFormula(t, s, "tail", limited, terms)
			terms.To = 30
			early, _ := judgeFormula(t, s, "tail", unlimited, terms)
			if wrong.verdict != fail || right.verdict != pass || early.verdict != pass {
				t.Errorf("%s, %+v: %s without the limit, %s with it, and %s before it", engine, terms, wrong.verdict, right.verdict, early.verdict)
			}
		}
	}
}

func TestTheLargestDeviationFlattersNoClaim(t *testing.T) {
	s := geometric(t, sim.Event, 1, 2e6)
	for _, factor := range []float64{0, 1, 1.2, 1.3, 1.45, 1.6, 2} {
		const tolerance = 0.3
		j, _ := judgeFormula(t, s, "tail", fmt.Sprintf("%s * (1 + (%g - 1)*min(1, floor(t/90)))", geometricTail, factor), Terms{Tolerance: tolerance})
		// The run has some 120 hits at 90 CUs, which tell a factor of 2 from one of 1.15.
		if passed := j.verdict == pass; passed != (j.furthest.Distance() <= tolerance) || passed && math.Abs(factor-1) == 1 {
			t.Errorf("%g times the tail from 90 CUs on: %s, off by %g", factor, j.verdict, j.furthest.Distance())
		}
	}
}

func TestTailsThatAreRightOnlyInPart(t *testing.T) {
	testkit.Long(t)
	s := geometric(t, sim.Event, 1, 2e6)
	halvedBelow := func(threshold int) string {
		return fmt.Sprintf("%s * (1 - max(0, min(1, %d - t))/2)", geometricTail, threshold)
	}
	for _, c := range []struct {
		source string
		terms  Terms
		want   validate.Verdict
	}{
		{halvedBelow(40), Terms{}, fail}, {halvedBelow(40), Terms{From: 40}, pass}, {halvedBelow(40), Terms{From: 30}, fail},
		{"0.1", Terms{From: 1e9}, fail}, // past all stored rows
		{"0", Terms{LowerBound: true}, inconclusive}, {"1", Terms{UpperBound: true}, inconclusive},
		{"0", Terms{From: 1e9, Tolerance: 0.1}, inconclusive},
	} {
		if j, err := judgeFormula(t, s, "tail", c.source, c.terms); err != nil || j.verdict != c.want {
			t.Errorf("%s, %+v: %s, want %s; %v", c.source, c.terms, j.verdict, c.want, err)
		}
	}
	// The formula loses its digits at 1e-16, and the run goes deeper.
	if j, _ := judgeFormula(t, geometric(t, sim.Rare, 1, 3e5), "tail", "1 - (1 - "+geometricTail+")", Terms{}); j.verdict != pass || j.result.ResolvedTo < 1e-16 {
		t.Errorf("as 1 − CDF: %s, to %g", j.verdict, j.result.ResolvedTo)
	}
	for source, want := range map[[2]string]string{
		{"tail", "log(20-t)"}: "no finite, real number at t = 20", {"tail", "1 - t/20"}: "negative at t = 30", {"mean", "deadline"}: "no finite",
		{"tail", "sqrt(25-t)"}: "no finite, real number at t = 30",
		{"mean", "0"}:          "want a positive", {"mean", "(1e15 + 0.3) - 1e15 + n"}: "terms cancel",
	} {
		if _, err := judgeFormula(t, s, source[0], source[1], Terms{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", source, err, want)
		}
	}
}

// A claim at the very limit of its tolerance should seldom pass, and hardly ever fail.
func TestAToleranceKeepsItsErrorRates(t *testing.T) {
	const seeds = 200
	counts := map[string]int{}
	for seed := range uint64(seeds) {
		s := geometric(t, sim.Event, seed, 3e4)
		for _, factor := range []string{"1.1", "0.9", "1"} {
			tail, _ := judgeFormula(t, s, "tail", factor+"*"+geometricTail, Terms{Tolerance: 0.1, From: 20})
			mean, _ := judgeFormula(t, s, "mean", factor+"*"+geometricMean, Terms{Tolerance: 0.1})
			counts[factor+" "+string(tail.verdict)]++
			counts[factor+" "+string(mean.verdict)]++
		}
	}
	// 2.5% of 400 is 10, with a standard error of at most 4.4.
	if counts["1.1 pass"] > 20 || counts["0.9 pass"] > 20 || counts["1.1 fail"]+counts["0.9 fail"] > 2 || counts["1 pass"] < 2*seeds*95/100 {
		t.Errorf("the verdicts are %v", counts)
	}
}

func TestDeepRowsPreventAPassOnlyIfTheyTell(t *testing.T) {
	s := geometric(t, sim.Event, 1, 2e6)
	// Each table is exact at 20 CUs. At a deeper row it is off by a share of the estimate.
	for _, c := range []struct {
		threshold int64
		off       float64
		want      validate.Verdict
		why       string
	}{
		{80, 0.02, pass, "it is shown"}, {110, 0.02, pass, "it is too deep to tell"}, {300, 0, pass, "it has no hits"},
		{40, 0.199, inconclusive, "its interval is narrow, and crosses the limit"},
		{80, 0.22, inconclusive, "its estimate is outside"}, {90, 0.22, inconclusive, "it is listed, and its estimate is outside"},
		{100, 0.9, inconclusive, "its interval is outside"},
	} {
		estimate := math.Pow(0.3, float64(c.threshold/10-1))
		if r := s.row(c.threshold, 0); r.Value > 0 {
			estimate = r.Value
		}
		table, _, _ := parseTable(fmt.Sprintf("20,0.30000001\n%d,%.8g\n", c.threshold, estimate*(1+c.off)), Terms{Tolerance: 0.2})
		j, _ := table.judge(s, reading{}, 1e-9)
		if shown := c.why == "it is shown"; j.verdict != c.want || (j.result.ResolvedTo < 0.3) != shown || j.furthest == nil {
			t.Errorf("where %s: %s to %g, want %s; %s", c.why, j.verdict, j.result.ResolvedTo, c.want, j.doubt)
		}
	}
	// The rows near 1 are shown, and the body is not.
	peak, exact := simulated(t, link.Async, link.PeakAge, sim.Event)
	table, _, _ := parseTable(fmt.Sprintf("201,%.9g\n2000,%.9g\n", exact(201), exact(2000)), Terms{Tolerance: 5e-4})
	if j, _ := table.judge(peak, reading{}, level); j.verdict != inconclusive || j.result.ResolvedTo == 0 {
		t.Errorf("with only a tail near 1 shown: %s to %g", j.verdict, j.result.ResolvedTo)
	}
}

func TestSlipsInAMeanOrATailAreNamed(t *testing.T) {
	s := geometric(t, sim.Event, 1, 1e5)
	for source, want := range map[[2]string]string{
		{"mean", "1/(1-eps)"}: "frames in place of CUs", {"mean", "n*eps/(1-eps)"}: "one step too low",
		{"tail", "eps^(t/n)"}: "with > in place of ≥", {"tail", "eps^(t-1)"}: "t in frames",
	} {
		if got := hint(formulaOf(t, source[0], source[1], Terms{}).about(s.point, s.metric), s, 0.95, level); !strings.Contains(got, want) {
			t.Errorf("%s: the hint is %q", source, got)
		}
	}
}

func TestTolerances(t *testing.T) {
	for text, want := range map[string]float64{"25%": 0.25, "2,5 %": 0.025, "0.25": 0.25, "150%": 1.5, "25": 0, "1": 0, "0": 0, "-5%": 0, "nan": 0, "1e9%": 0} {
		if got, err := ParseTolerance(text); got != want || (err != nil) != (want == 0) {
			t.Errorf("%q: %g, %v", text, got, err)
		}
	}
}
