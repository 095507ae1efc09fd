package chart

import (
	"bytes"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/shortq/shortq/internal/compare"
	"github.com/shortq/shortq/internal/figure"
	"github.com/shortq/shortq/internal/results"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/internal/testkit/fixture"
	"github.com/shortq/shortq/link"
)

func subjectsOf(sweep *scenario.Sweep) (subjects []Subject) {
	for _, p := range sweep.StablePoints() {
		subjects = append(subjects, Subject{Point: p, Metric: sweep.Scenario.Metrics[0], Threshold: sweep.Scenario.Thresholds[0]})
	}
	return subjects
}

func specFor(x string) Spec {
	return Spec{Quantity: Tail, X: scenario.PointKey(x), Sources: []Source{Simulated, Exact}, Panels: 4, Styles: 7}
}

// traced simulates a sweep, and returns its chart.
func traced(t *testing.T, spec Spec, keys fixture.Keys, budget time.Duration) *Chart {
	t.Helper()
	set := testkit.Must(results.Open(fixture.Folder(t, keys)))
	c := New(spec, subjectsOf(&set.Plan.Sweep))
	for _, s := range c.Subjects() {
		s.Curve = testkit.Must(set.Curve(t.Context(), s.Point, s.Metric))
	}
	if err := c.Trace(t.Context(), &Tracer{Budget: budget}); err != nil {
		t.Fatal(err)
	}
	return c
}

func keysOf(c *Chart) string {
	var keys []string
	for _, key := range c.Figure().Keys {
		keys = append(keys, key.Label)
	}
	return strings.Join(slices.Compact(keys), "; ")
}

func example(blocklengths string) fixture.Keys {
	return fixture.Keys{"arrival_prob": "1e-3", "error_prob": "", "snr_db": "5", "info_bits": "100", "thresholds": "500", "blocklength": blocklengths, "packets": "1e4"}
}

func TestAnExactLineIsExactBetweenItsPoints(t *testing.T) {
	c := traced(t, specFor("n"), example("100,140"), time.Hour)
	l := c.lines()[0]
	between := compare.Unsimulated(t.Context(), &scenario.Scenario{}, fixture.Sweep(t, example("120")).Points[0], link.Delay, []int64{500})
	if len(l.formulas) != 41 || l.formulas[20].Reference != between.Rows[0].Reference || l.optimum == nil || l.optimum.x != 124 {
		t.Errorf("it has %d values, and the optimum %+v", len(l.formulas), l.optimum)
	}
	if got := keysOf(traced(t, specFor("n"), example("100,140"), 0)); got != "simulated; guide to the eye; exact at a point" {
		t.Errorf("with no time to trace it, the legend has %s", got)
	}
}

func TestABracketAmongHitsDoesNotEndACCDF(t *testing.T) {
	spec := Spec{Quantity: CCDF, Sources: []Source{Simulated}, Panels: 1, Styles: 1}
	c := traced(t, spec, example("100"), 0)
	end, r := c.End(), &c.Subjects()[0].Curve.Rows[2]
	r.Bracketed, r.Value, r.Low = true, math.NaN(), 0
	if err := c.Trace(t.Context(), nil); err != nil {
		t.Fatal(err)
	}
	markers := (&drawing{Chart: c}).markers(c.lines()[0], 0, 1)
	if limit := markers[len(markers)-1]; c.End() != end || !limit.hasNoHits() || limit.x != float64(end) {
		t.Errorf("it ends at %d with a limit at %g, want both at %d", c.End(), limit.x, end)
	}
}

func TestAnOptimumIsMarkedOnlyWhereThereIsOne(t *testing.T) {
	mean := specFor("lambda")
	mean.Quantity = Mean

	queue := fixture.Keys{"mode": "async", "arrival_prob": "0.02,0.07", "blocklength": "10", "metric": "age", "packets": "1e3"}
	if l := traced(t, mean, queue, time.Hour).lines()[0]; l.optimum == nil || math.Abs(l.optimum.x-0.04876) > 1e-4 {
		t.Errorf("the queue's optimum is %+v", l.optimum)
	}
	lossy, wide := example("100,140"), example("100,700")
	lossy["max_attempts"] = "9"
	for name, keys := range map[string]fixture.Keys{"falling": example("100,120"), "rising": example("125,140"), "of a lossy delay": lossy, "with gaps": wide} {
		if c := traced(t, specFor("n"), keys, time.Hour); !c.lines()[0].dense || strings.Contains(keysOf(c), "optimum") {
			t.Errorf("a line that is %s has the keys %s", name, keysOf(c))
		}
	}
}

func TestAPointWithNoHitsShowsItsLimit(t *testing.T) {
	c := traced(t, specFor("eps"), fixture.Keys{"arrival_prob": "1e-4", "error_prob": "1e-3,0.5", "thresholds": "40", "packets": "1e4"}, time.Hour)
	series := c.Figure().Panels[0].Series
	limits := series[slices.IndexFunc(series, func(s figure.Series) bool { return s.Kind == figure.Limits })].Points
	if len(limits) != 1 || limits[0].X != 1e-3 || !testkit.Close(limits[0].Y, 3.7e-4, 0.3) || keysOf(c) != "simulated; no hits: upper limit; exact" {
		t.Errorf("the limits are %v, and the keys %s", limits, keysOf(c))
	}
	var data bytes.Buffer
	if err := c.WriteData(&data); err != nil || !strings.Contains(data.String(), "\n,simulated,0.001,0,0,0.000") || strings.Count(data.String(), "no_hits") != 1 {
		t.Errorf("%v in\n%.400s", err, &data)
	}
}

func TestWhatHasNoFormulaIsNotCalledExact(t *testing.T) {
	if got := keysOf(traced(t, specFor("lambda"), fixture.Keys{"arrival_prob": "0.05,0.1", "buffer": "3", "solver": "off", "packets": "1e4"}, time.Hour)); got != "simulated; guide to the eye" {
		t.Errorf("the keys are %s", got)
	}
	ccdf := specFor("")
	ccdf.Quantity = CCDF
	f := traced(t, ccdf, fixture.Keys{"buffer": "1,3", "solver": "off", "packets": "1e4"}, 0).Figure()
	for _, s := range f.Panels[0].Series {
		if s.Kind == figure.Steps && len(s.Points) > 0 && s.Faint != (s.Colour == 1) {
			t.Errorf("the line of style %d is faint: %v", s.Colour, s.Faint)
		}
	}
}

func TestLinesCompareLikeWithLike(t *testing.T) {
	describe := func(c *Chart) string {
		var text []string
		for _, p := range c.panels {
			var labels []string
			for _, l := range p.lines {
				labels = append(labels, l.label)
			}
			text = append(text, p.title+": "+strings.Join(labels, " | "))
		}
		return strings.Join(append(text, c.Notes...), "\n")
	}
	sweep := func(keys fixture.Keys) []Subject {
		keys["blocklength"] = "3,2"
		return subjectsOf(fixture.Sweep(t, keys))
	}
	const six = "sync, error prob. 0.1 | sync, error prob. 0.2 | sync, error prob. 0.3 | async, error prob. 0.1 | async, error prob. 0.2 | async, error prob. 0.3"
	eighteen := sweep(fixture.Keys{"mode": "both", "arrival_prob": "0.01,0.02,0.03", "error_prob": "0.1,0.2,0.3"})
	if got := describe(New(specFor("n"), eighteen)); got != "arrival prob. 0.01: "+six+"\narrival prob. 0.02: "+six+"\narrival prob. 0.03: "+six {
		t.Errorf("in panels:\n%s", got)
	}
	one := specFor("n")
	one.Panels = 1
	c := New(one, eighteen)
	if got := describe(c); !strings.HasPrefix(got, "error prob. 0.2: sync, arrival prob. 0.01 |") || !strings.HasSuffix(got, "\n6 of 18 lines: some values of error_prob are left out.") {
		t.Errorf("in one panel:\n%s", got)
	}
	if subjects := c.lines()[0].subjects; len(subjects) != 2 || subjects[0].Point.Blocklength != 2 {
		t.Errorf("a line has %+v", subjects)
	}

	// Seeds and folders are named only where they must be.
	other := subjectsOf(fixture.Sweep(t, fixture.Keys{"blocklength": "5", "seed": "2"}))
	other[0].Folder = "b"
	twin := sweep(fixture.Keys{})[:1]
	twin[0].Folder = "b"
	for want, subjects := range map[string][]Subject{
		": ":                slices.Concat(sweep(fixture.Keys{}), other),
		": seed 1 | seed 2": sweep(fixture.Keys{"seed": "1,2"}),
		":  | b":            slices.Concat(sweep(fixture.Keys{}), twin),
		": fcfs | preempt":  sweep(fixture.Keys{"policy": "fcfs,preempt"}),
	} {
		if got := describe(New(specFor("n"), subjects)); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	if got := describe(New(specFor("buffer"), subjectsOf(fixture.Sweep(t, fixture.Keys{"buffer": "1,2,none"})))); !strings.Contains(got, "no limit on buffer") {
		t.Errorf("with no limit: %q", got)
	}
}

func TestLegendsAreShortAndTellLinesApart(t *testing.T) {
	labels := func(changes ...fixture.Keys) (all []string) {
		var subjects []Subject
		for _, keys := range changes {
			keys["mode"], keys["thresholds"] = "async", "100"
			subjects = append(subjects, subjectsOf(fixture.Sweep(t, keys))...)
		}
		for _, l := range New(Spec{Quantity: CCDF, Panels: 1, Styles: 7}, subjects).lines() {
			all = append(all, l.label)
		}
		return all
	}
	for want, got := range map[string][]string{
		"error prob. 0.6126; error prob. 0.3333":                        labels(fixture.Keys{"arrival_prob": "1e-4", "error_prob": "0.6125795109999999,1/3"}),
		"error prob. 0.100001; error prob. 0.100002":                    labels(fixture.Keys{"arrival_prob": "1e-4", "error_prob": "0.1000011,0.1000022"}),
		"no bad state; bad error prob. 1, good time 1000, bad time 2.5": labels(fixture.Keys{}, fixture.Keys{"bad_error_prob": "1", "good_time": "1000", "bad_time": "2.5"}),
	} {
		if strings.Join(got, "; ") != want {
			t.Errorf("got %q, want %s", got, want)
		}
	}
}
