package claim

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/shortq/shortq/analytic"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
	"github.com/shortq/shortq/validate"
)

const level = 0.001

// simulated returns a metric of the paper's link, and its exact tail.
func simulated(t *testing.T, mode link.Mode, metric link.Metric, engine sim.Engine) (subject, func(int64) float64) {
	t.Helper()
	l := testkit.Paper(mode)
	simulator, err := sim.New(sim.Config{Link: l, Engine: engine, Seed: 1, Depth: 1e-50})
	if err != nil {
		t.Fatal(err)
	}
	tally, err := simulator.Run(t.Context(), 1e7)
	if err != nil {
		t.Fatal(err)
	}
	s, _ := newSubject(scenario.Point{Link: l}, metric, tally, 0.95)
	model, _ := analytic.New(l)
	return s, func(threshold int64) float64 { return model.Tail(metric, threshold) }
}

type failer interface{ Fatal(...any) }

func judgeTable(t failer, s subject, text string, upperBound bool) (*Table, judgement) {
	table, _, err := parseTable(text, Terms{UpperBound: upperBound})
	if err != nil {
		t.Fatal(err, "\n", text)
	}
	j, err := table.judge(s, reading{}, level)
	if err != nil {
		t.Fatal(err)
	}
	return table, j
}

// repr prints as Python does: as few digits as read back, and ".0" on a whole number.
func repr(x float64) string {
	text := strconv.FormatFloat(x, 'g', -1, 64)
	if !strings.ContainsAny(text, ".e") {
		text += ".0"
	}
	return text
}

func reread(format string, n int, x float64) float64 {
	value, _ := strconv.ParseFloat(fmt.Sprintf(format, n, x), 64)
	return value
}

// The ways in which people compute a tail, and then print it with a precision of n.
var (
	arithmetics = map[string]func(float64) float64{
		"double":         func(p float64) float64 { return p },
		"single":         func(p float64) float64 { return float64(float32(p)) },
		"1 − CDF":        func(p float64) float64 { return 1 - float64(1-p) },
		"1 − long sum":   func(p float64) float64 { return 1 - float64(1-p+3e-13*(1-p)) },
		"single 1 − CDF": func(p float64) float64 { return float64(1 - float32(1-p)) },
	}
	printers = map[string]func(x float64, n int) string{
		"%.Nf":        func(x float64, n int) string { return fmt.Sprintf("%.*f", n, x) },
		"%.Ng":        func(x float64, n int) string { return fmt.Sprintf("%.*g", n, x) },
		"%.Ne":        func(x float64, n int) string { return fmt.Sprintf("%.*e", n-1, x) },
		"repr":        func(x float64, _ int) string { return repr(x) },
		"round":       func(x float64, n int) string { return repr(reread("%.*f", n, x)) },
		"signif":      func(x float64, n int) string { return repr(reread("%.*g", n, x)) },
		"percentages": func(x float64, n int) string { return fmt.Sprintf("%.*f%%", n-1, 100*x) },
		"Julia's round": func(x float64, n int) string {
			text := repr(reread("%.*f", n, x))
			if !strings.Contains(text, ".") {
				text = strings.Replace(text, "e", ".0e", 1)
			}
			return text
		},
		"spreadsheet": func(x float64, n int) string {
			if x != 0 && math.Abs(x) < 1e-4 {
				return fmt.Sprintf("%.*E", 2+3*(n%2), x)
			}
			return strconv.FormatFloat(reread("%.*f", 9, x), 'f', -1, 64)
		},
	}
)

func TestPrintedTailsNeverFailAndDoubledOnesNeverPass(t *testing.T) {
	testkit.Long(t)
	passes, tables := 0, 0
	for _, mode := range testkit.Modes {
		for _, engine := range []sim.Engine{sim.Event, sim.Rare} {
			for _, metric := range testkit.Metrics {
				s, exact := simulated(t, mode, metric, engine)
				testkit.Check(t, func(t *rapid.T) {
					compute := arithmetics[rapid.SampledFrom(slices.Sorted(maps.Keys(arithmetics))).Draw(t, "arithmetic")]
					format := printers[rapid.SampledFrom(slices.Sorted(maps.Keys(printers))).Draw(t, "printer")]
					n, upperBound := rapid.IntRange(1, 17).Draw(t, "n"), rapid.Bool().Draw(t, "bound")
					first, step := rapid.Int64Range(1, 1000).Draw(t, "first"), rapid.Int64Range(1, 400).Draw(t, "step")
					count := rapid.Int64Range(1, 40).Draw(t, "count")
					verdict := func(factor float64) validate.Verdict {
						var text strings.Builder
						for i := range count {
							threshold := first + i*step
							fmt.Fprintf(&text, "%d,%s\n", threshold, format(compute(min(1, factor*exact(threshold))), n))
						}
						_, j := judgeTable(t, s, "threshold_cu,ccdf\n"+text.String(), upperBound)
						return j.verdict
					}

					tables++
					switch verdict(1) {
					case validate.Fail:
						t.Fatal("the true tails fail")
					case validate.Pass:
						passes++
					}
					wrong := map[bool]float64{false: 2, true: 0.5}[upperBound]
					if n > 1 || !upperBound { // one digit can round a halved bound back up to a true one
						if verdict(wrong) == validate.Pass {
							t.Fatalf("the tails times %g pass", wrong)
						}
					}
				})
			}
		}
	}
	if passes < tables/2 {
		t.Errorf("only %d of %d true tables pass", passes, tables)
	}
}

func TestTailsThatWereRoundedTwiceNeverFail(t *testing.T) {
	s, exact := simulated(t, link.Sync, link.Delay, sim.Event)
	for name, format := range printers {
		for rounding, round := range map[string]func(float64) float64{
			"round(p, 6)":       func(p float64) float64 { return reread("%.*f", 6, p) },
			"1 − round(CDF, 4)": func(p float64) float64 { return 1 - reread("%.*f", 4, 1-p) },
			"signif(p, 2)":      func(p float64) float64 { return float64(float32(reread("%.*g", 2, p))) },
		} {
			for _, n := range []int{3, 7, 19} {
				var text strings.Builder
				for threshold := int64(100); threshold <= 2000; threshold += 100 {
					fmt.Fprintf(&text, "%d,%s\n", threshold, format(round(exact(threshold)), n))
				}
				if _, j := judgeTable(t, s, text.String(), false); j.verdict == validate.Fail {
					t.Errorf("%s, printed by %s with n = %d, fails: %+v", rounding, name, n, j.result.Worst)
				}
			}
		}
	}
}

func TestVerdictsOnTables(t *testing.T) {
	delay, exact := simulated(t, link.Sync, link.Delay, sim.Rare)
	deep := func(format string, factor float64) string {
		return fmt.Sprintf("200,"+format+"\n3000,"+format+"\n", exact(200), factor*exact(3000)) // about 3e-14
	}
	for _, c := range []struct {
		text       string
		upperBound bool
		want       validate.Verdict
	}{
		// The tails at 200, 300 and 500 CUs are 0.348, 0.121 and 0.0144.
		{"100,1.0\n500,0.01\n", true, validate.Inconclusive},
		{"100,1.0\n500,0.01\n", false, validate.Inconclusive},
		{"100,1.0\n200,0.3\n", false, validate.Inconclusive},
		{"200,0.35\n500,0.01\n", true, validate.Inconclusive},
		{"200,0.35\n500,0.014\n", true, validate.Inconclusive},
		{"200,0.35\n500,0.015\n", true, validate.Pass},
		{"200,0.35\n500,0.014\n", false, validate.Pass},
		{"200,0.35\n500,0.0144\n", false, validate.Pass},
		{"200,0.348\n500,0.01\n", false, validate.Fail},
		{"200,0.348\n500,0\n", false, validate.Fail},
		{"401,0.014\n500,0.01440\n", false, validate.Pass}, // it rises only by rounding
		{"500,0.0100\n", true, validate.Fail},
		{"199.2,0.348\n199.7,0.121\n", false, validate.Fail},
		{"199.2,0.600\n199.7,0.348\n", false, validate.Fail},
		{"199.2,0.600\n199.7,0.121\n", true, validate.Fail},
		{"200,3.5e-01\n1000,6.9e-05\n4400,6.0e-08\n", false, validate.Inconclusive},
		{"200,3.5e-01\n1000,6.9e-05\n4400,5.0e-15\n", false, validate.Inconclusive},
		{"200,3.48e-01\n500,1.44e-02\n1000,1.00e-04\n", false, validate.Fail},
		{"200,0.500\n500,0.0100\n", true, validate.Fail},
		{deep("%.17g", 1), false, validate.Pass},
		{deep("%.17g", 1.5), false, validate.Fail},
		{deep("%.3g", 10), false, validate.Inconclusive}, // 1 − CDF could have given it
	} {
		if _, j := judgeTable(t, delay, c.text, c.upperBound); j.verdict != c.want {
			t.Errorf("%q, as a bound %v: got %s, want %s", c.text, c.upperBound, j.verdict, c.want)
		}
	}
}

func TestAHintExplainsEveryRow(t *testing.T) {
	peak, exact := simulated(t, link.Async, link.PeakAge, sim.Event)
	delay, exactDelay := simulated(t, link.Sync, link.Delay, sim.Event)
	for _, c := range []struct {
		subject subject
		text    string
		want    string
	}{
		{peak, fmt.Sprintf("1000,%.3g\n6000,%.3g\n", exact(1000), 10*exact(6000)), ""},
		{delay, fmt.Sprintf("200,%.3g\n500,%.3g\n", exactDelay(201), exactDelay(501)), "with > in place of ≥"},
		{delay, fmt.Sprintf("200,%.3g\n500,%.3g\n", exactDelay(201), exactDelay(500)), ""},
		{delay, fmt.Sprintf("2,%.3g\n5,%.3g\n", exactDelay(200), exactDelay(500)), "in frames"},
	} {
		table, j := judgeTable(t, c.subject, c.text, false)
		got := hint(table, c.subject, 0.95, level)
		if j.verdict != validate.Fail || !strings.Contains(got, c.want) || c.want == "" && got != "" {
			t.Errorf("%q: %s, with the hint %q; want %q", c.text, j.verdict, got, c.want)
		}
	}
}

func TestAnInversionThatEndsEarlyIsNoPass(t *testing.T) {
	s, _ := simulated(t, link.Sync, link.Delay, sim.Rare)
	j, err := pgf(t, theorem1).judge(s, reading{}, level)
	if err != nil || j.verdict != validate.Inconclusive || j.result.Verdict(level) != validate.Pass {
		t.Errorf("at a depth of 1e-50: %s, %+v, %v", j.verdict, j.reach, err)
	}
}
