package plot

import (
	"slices"
	"strings"
	"testing"

	"github.com/shortq/shortq/internal/chart"
	"github.com/shortq/shortq/internal/results"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/testkit"
	"github.com/shortq/shortq/internal/testkit/fixture"
	"github.com/shortq/shortq/link"
)

func TestTheQuantitySuitsTheMetricsAndThresholds(t *testing.T) {
	for _, c := range []struct {
		given      chart.Quantity
		metric     link.Metric
		thresholds []int64
		want       chart.Quantity // "" for a refusal
	}{
		{"", link.Delay, []int64{20}, chart.Tail},
		{"", link.Delay, nil, chart.Mean},
		{"", link.LateOrLost, nil, chart.Loss},
		{chart.Mean, link.Delay, []int64{20}, chart.Mean},
		{chart.Tail, link.Delay, nil, ""},
		{chart.Mean, link.LateOrLost, nil, ""},
	} {
		r := Request{Spec: chart.Spec{Quantity: c.given}, Metrics: []link.Metric{c.metric}, Thresholds: c.thresholds}
		if err := r.ChooseQuantity(); (err != nil) != (c.want == "") || err == nil && r.Quantity != c.want {
			t.Errorf("%+v: got %s, %v", c, r.Quantity, err)
		}
	}
}

func TestFormulasLeaveOutUnstablePointsAndRefuseWhatTheyLack(t *testing.T) {
	sweep := fixture.Sweep(t, fixture.Keys{"blocklength": "3,5,40", "metric": "delay"})
	spec := chart.Spec{X: DefaultX(&sweep.Scenario, ""), Sources: chart.AllSources(), Panels: 1, Styles: 7}
	for required, isRefused := range map[chart.Source]bool{chart.Exact: false, chart.Simulated: true} {
		p := testkit.Must(OfFormulas(t.Context(), Request{Spec: spec, Required: []chart.Source{required}, Workers: 1}, sweep))
		if _, err := p.Trace(t.Context()); (err != nil) != isRefused {
			t.Errorf("with %s required: %v", required, err)
		}
		if c := p.Chart; c.Quantity != chart.Tail || len(c.Subjects()) != 2 || !slices.Equal(c.Notes, []string{"Left out: 1 unstable point."}) {
			t.Errorf("it shows the %s of %d subjects, with the notes %q", c.Quantity, len(c.Subjects()), c.Notes)
		}
	}
}

func TestTheCCDFsOfSeveralRunsReachTheSameEnd(t *testing.T) {
	var sets []*results.Set
	var points [][]scenario.Point
	for _, errorProb := range []string{"0.01", "0.4"} {
		set := testkit.Must(results.Open(fixture.Folder(t, fixture.Keys{"error_prob": errorProb, "packets": "1e4"})))
		sets, points = append(sets, set), append(points, set.Plan.Points)
	}
	spec := chart.Spec{Quantity: chart.CCDF, Sources: chart.AllSources(), Panels: 1, Styles: 7, Target: 1e-3}
	p := testkit.Must(OfRuns(t.Context(), Request{Spec: spec, Metrics: []link.Metric{link.Delay}, Workers: 1}, sets, points, 0))
	short, long := p.Chart.Subjects()[0], p.Chart.Subjects()[1]
	if end := short.Curve.Rows[len(short.Curve.Rows)-1].Threshold; short.Folder == long.Folder || end < p.Chart.End() {
		t.Errorf("the curve of %s ends at %d, and that of %s at %d", short.Folder, end, long.Folder, p.Chart.End())
	}
	if notes := p.Conventions(); len(notes) != 1 || !strings.Contains(notes[0], "in sync mode") {
		t.Errorf("a chart with a target has the notes %q", notes)
	}
}
