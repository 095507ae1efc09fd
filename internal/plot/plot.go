package plot

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/shortq/shortq/internal/chart"
	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/parallel"
	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/internal/results"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/scenario/convention"
	"github.com/shortq/shortq/link"
)

// Bounds on a chart.
const (
	maxSubjects = 500_000
	// tracingTime is the time for finding exact values between the points.
	tracingTime = 2 * time.Minute
	// tracedValues is the longest range of a whole-numbered key in which every value is evaluated.
	tracedValues = 5000
)

// A Request says what a chart is to show.
type Request struct {
	chart.Spec
	Metrics    []link.Metric
	Thresholds []int64   // rising
	Levels     []float64 // of quantiles
	// Required lists the sources that the user has named, and that the chart must therefore have.
	Required []chart.Source
	Workers  int
}

// ChooseQuantity sets the quantity on the y axis if the user has not. It refuses a quantity
// that the metrics and thresholds cannot give.
func (r *Request) ChooseQuantity() error {
	lost := slices.Contains(r.Metrics, link.LateOrLost)
	switch {
	case r.Quantity == "" && len(r.Thresholds) > 0:
		r.Quantity = chart.Tail
	case r.Quantity == "" && len(r.Levels) > 0:
		r.Quantity = chart.Quantile
	case r.Quantity == chart.Quantile && len(r.Levels) == 0:
		return input.Errorf("--y: a quantile needs --quantiles")
	case r.Quantity == "" && lost:
		r.Quantity = chart.Loss
	case r.Quantity == "":
		r.Quantity = chart.Mean
	case r.Quantity == chart.Tail && len(r.Thresholds) == 0:
		return input.Errorf("--y: a tail needs --thresholds")
	case r.Quantity == chart.Mean && lost:
		return input.Errorf("--y: %s has no mean; want tail or loss, or another --metric", link.LateOrLost)
	}
	return nil
}

// A Plot is a chart whose subjects have their curves. Call [Plot.Trace] before drawing it.
type Plot struct {
	Chart   *chart.Chart
	request Request
	sets    []*results.Set // nil for exact values alone
	folders []string       // the name of each of the sets, as the subjects have it
}

// arrange makes the chart of some points, which are given for each folder. It notes in the
// chart how many unstable points were left out.
func (p *Plot) arrange(points [][]scenario.Point, unstable int) error {
	r := &p.request
	if err := r.checkClaims(); err != nil {
		return err
	}
	count := len(slices.Concat(points...)) * len(r.subjects("", make([]scenario.Point, 1)))
	if count > maxSubjects {
		return input.Errorf("%d values are too many for a figure; want at most %d points times metrics times thresholds or levels", count, maxSubjects)
	}
	var subjects []chart.Subject
	for i, folder := range p.folders {
		subjects = append(subjects, r.subjects(folder, points[i])...)
	}
	if p.Chart = chart.New(r.Spec, subjects); len(p.Chart.Subjects()) == 0 {
		return input.Errorf("--x: none of the chosen points has a number for %s", r.X.Name)
	}
	if unstable > 0 {
		p.Chart.Notes = append(p.Chart.Notes, fmt.Sprintf("Left out: %s.", prose.Count(unstable, "unstable point")))
	}
	return p.Chart.ReadUnits()
}

// subjects returns a subject for each point, metric, threshold and level that the quantity depends on.
func (r *Request) subjects(folder string, points []scenario.Point) (all []chart.Subject) {
	metrics, thresholds, levels := r.Metrics, r.Thresholds, r.Levels
	if r.Quantity != chart.Quantile {
		levels = []float64{0}
	}
	if r.Quantity != chart.Tail {
		thresholds = []int64{0}
	}
	if r.Quantity == chart.Loss {
		metrics = metrics[:1] // a link has one loss, whatever the metric
	}
	for _, p := range points {
		for _, metric := range metrics {
			for _, threshold := range thresholds {
				for _, level := range levels {
					all = append(all, chart.Subject{Point: p, Metric: metric, Threshold: threshold, Level: level, Folder: folder})
				}
			}
		}
	}
	return all
}

// forEach works on the chart's subjects in parallel.
func (p *Plot) forEach(ctx context.Context, work func(*chart.Subject) error) error {
	err := parallel.Ordered(ctx, p.request.Workers, slices.Values(p.Chart.Subjects()),
		func(_ context.Context, s *chart.Subject) (*chart.Subject, error) { return s, work(s) },
		func(*chart.Subject) error { return nil })
	return cmp.Or(err, ctx.Err()) // the last curves may lack their exact values
}

// Trace works out the values of the chart's lines. It refuses a request for a source or a
// ratio that the chart turns out to lack. The warnings hold even then.
func (p *Plot) Trace(ctx context.Context) (warnings []string, err error) {
	tracer := &chart.Tracer{Budget: tracingTime, Workers: p.request.Workers, Every: tracedValues}
	if err := p.Chart.Trace(ctx, tracer); err != nil {
		return nil, err
	}
	warnings = p.Chart.Gaps
	if tracer.Slow > 0 {
		warnings = append(warnings, fmt.Sprintf("for %s, the values take too long to draw between the points", prose.Count(tracer.Slow, "line")))
	}
	for _, source := range p.request.Required {
		if !p.Chart.Has(source) {
			return warnings, input.Errorf("--curves: none of the chosen points has %s values; docs/exact.md says which links have them", source)
		}
	}
	if p.request.Ratio && !p.Chart.HasRatio() {
		return warnings, input.Errorf("--ratio: needs points with exact values, and another of the --curves to divide by it")
	}
	return warnings, p.Chart.Rename()
}

// Conventions returns the notes on the conventions of the model that bear on the chart.
func (p *Plot) Conventions() []string {
	shown := convention.Shown{Target: p.Chart.Target}
	var points []scenario.Point
	for _, s := range p.Chart.Subjects() {
		points, shown.Thresholds = append(points, s.Point), append(shown.Thresholds, s.Thresholds()...)
		if !slices.Contains(shown.Metrics, s.Metric) {
			shown.Metrics = append(shown.Metrics, s.Metric)
		}
	}
	slices.Sort(shown.Thresholds)
	return convention.Notes(shown, points)
}
