package target

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/shortq/shortq/internal/compare"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/scenario/loader"
	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/validate"
)

// sweepOf reads flags such as "buffer=2 metric=delay", over a link with a target of 1e-5 at 100 CUs.
func sweepOf(t *testing.T, flags string) *scenario.Sweep {
	t.Helper()
	keys := map[string]string{
		"mode": "async", "arrival_prob": "0.01", "blocklength": "10", "error_prob": "0.1", "metric": "delay", "thresholds": "100", "target": "1e-5",
	}
	testkit.ChangeKeys(keys, flags)
	return testkit.Must(loader.Load(t.Context(), "", keys, loader.ForRun))
}

// curveOf returns a reliable curve with the same exact value and interval at each threshold.
func curveOf(p scenario.Point, metric link.Metric, thresholds []int64, exact, low, high float64) compare.Curve {
	c := compare.Blank(p, metric, validate.Pass)
	if !p.Stable() {
		return compare.Blank(p, metric, compare.Unstable)
	}
	c.Samples = 1e6
	for _, threshold := range thresholds {
		r := compare.BlankRow(threshold)
		r.Reference, r.Interval = exact, validate.Interval{Value: (low + high) / 2, Low: low, High: high}
		c.Requested = append(c.Requested, r)
	}
	return c
}

func TestWhatIsJudged(t *testing.T) {
	for flags, want := range map[string][]link.Metric{
		"metric=both":                 {link.Delay, link.PeakAge},
		"metric=all":                  {link.Delay, link.PeakAge, link.Age},
		"metric=late_or_lost":         {link.LateOrLost},
		"metric=both buffer=none,2":   {link.LateOrLost, link.PeakAge},
		"metric=all buffer=2":         {link.LateOrLost, link.PeakAge, link.Age},
		"metric=age buffer=2":         {link.Age},
		"metric=age buffer=2 target=": nil,
		"thresholds= buffer=2":        {link.LateOrLost},
		"thresholds=":                 nil,
	} {
		if got := Of(sweepOf(t, flags)).Metrics; !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", flags, got, want)
		}
	}
}

func TestAnswers(t *testing.T) {
	nan := math.NaN()
	fails := func(curves []compare.Curve) { curves[1].Verdict = validate.Fail }
	for name, c := range map[string]struct {
		exact, low, high float64
		change           func([]compare.Curve)
		want             compare.Answer
	}{
		"exact, below":            {1e-6, 0, 1e-3, nil, compare.Met},
		"exact, above":            {1.001e-5, 0, 1e-6, nil, compare.Missed},
		"exact, equal":            {math.Nextafter(1e-5, 1), 0, 1e-3, nil, compare.Met},
		"interval below":          {nan, 0, 1e-5, nil, compare.Met},
		"interval above":          {nan, 2e-5, 1e-3, nil, compare.Missed},
		"interval across":         {nan, 1e-6, 1.1e-5, nil, compare.Undecided},
		"no data":                 {nan, nan, nan, nil, compare.Undecided},
		"a formula that fails":    {1e-6, 2e-5, 3e-5, fails, compare.Missed},
		"and no clear interval":   {1e-6, 5e-6, 3e-5, fails, compare.Undecided},
		"a delay's formula fails": {1e-6, 2e-5, 3e-5, func(curves []compare.Curve) { curves[0].Verdict = validate.Fail }, compare.Missed},
		"too short a run":         {nan, 0, 1e-6, func(curves []compare.Curve) { curves[1].Shortfall = 2 }, compare.Undecided},
	} {
		sweep := sweepOf(t, "buffer=20")
		p, thresholds := sweep.Points[0], sweep.Scenario.Thresholds
		curves := []compare.Curve{curveOf(p, link.Delay, thresholds, 0, 0, 0), curveOf(p, link.LateOrLost, thresholds, c.exact, c.low, c.high)}
		if c.change != nil {
			c.change(curves)
		}
		Of(sweep).Judge(curves)
		if got := curves[1].AnswerAt(100); got != c.want || curves[0].Answers != nil {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestAnImpossibleTailMeetsAnyTarget(t *testing.T) {
	sweep := sweepOf(t, "arrival_prob= period=100 retry_error_probs=0 thresholds=20,21")
	curves := []compare.Curve{curveOf(sweep.Points[0], link.Delay, sweep.Scenario.Thresholds, math.NaN(), 0, 1e-3)}
	for i := range curves[0].Requested {
		curves[0].Requested[i].Value = 0
	}
	if Of(sweep).Judge(curves); !slices.Equal(curves[0].Answers, []compare.Answer{compare.Undecided, compare.Met}) {
		t.Errorf("got %v", curves[0].Answers)
	}
}

func TestSummaries(t *testing.T) {
	const low, high, unknown = 1e-6, 1e-3, -1
	for _, c := range []struct {
		flags string
		tails []float64 // exact, at each point
		want  []string
	}{
		{"", []float64{low}, []string{"The link meets the target of 1e-05", "P(delay ≥ 100): met, with an exact value of 1e-06"}},
		{"", []float64{1.00002e-5}, []string{"missed, with an exact value of 1.00002e-05"}},
		{"target=0.01178", []float64{0.011772}, []string{"met, with an exact value of 0.01177"}},
		{"mode=slotted", []float64{low}, []string{"meets the target of 1e-05, not counting discarded packets"}},
		{"seed=1,2", []float64{high, high}, []string{"Every point misses", "missed at every point"}},
		{"", []float64{unknown}, []string{"cannot tell", "[0, 1.000e+00]", "More packets"}},
		{"thresholds=", []float64{low}, []string{"is not judged", "Add thresholds"}},
		{
			"blocklength=40,10,20,30", []float64{high, high, low, unknown},
			[]string{
				"Of 4 points, 1 meets the target of 1e-05, 2 miss it and 1 is undecided", "met at point 3; missed at points 1 and 2; undecided at point 4",
				"crossed between n = 10 (missed, 0.001) and n = 20 (met, 1e-06), and between n = 20 (met, 1e-06) and n = 40 (missed, 0.001)",
			},
		},
		{"arrival_prob=0.01,0.5", []float64{low, low}, []string{"between λ = 0.01 (met, 1e-06) and λ = 0.5 (unstable)", "counts as missed"}},
		{
			"arrival_prob=0.01,0.02,0.03 buffer=none,2", []float64{low, high, low, high, low, high},
			[]string{"λ = 0.03: crossed between buffer 2 (missed, 0.001) and buffer unlimited (met, 1e-06)", "a lost unit counts as late"},
		},
		{"error_prob=0.1:0.5:0.1", []float64{low, high, high, high, high}, []string{"missed at points 2 to 5"}},
	} {
		sweep := sweepOf(t, c.flags)
		target := Of(sweep)
		var curves []compare.Curve
		for i, p := range sweep.Points {
			exact := c.tails[i]
			if exact == unknown {
				exact = math.NaN()
			}
			own := []compare.Curve{curveOf(p, target.MetricFor(link.Delay), sweep.Scenario.Thresholds, exact, 0, 1)}
			target.Judge(own)
			curves = append(curves, own...)
		}
		s := target.Summarize(curves)
		text := append([]string{s.Headline}, s.Remarks...)
		for _, tail := range s.Tails {
			text = append(append(text, tail.Text), tail.Crossings...)
		}
		for _, want := range c.want {
			if !strings.Contains(strings.Join(text, "\n"), want) {
				t.Errorf("%s: no %q in %q", c.flags, want, text)
			}
		}
	}
}
