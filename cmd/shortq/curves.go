package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/pflag"

	"github.com/shortq/shortq/internal/chart"
	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/parallel"
	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/link"
)

// curveFlags say what a figure of curves shows.
type curveFlags struct {
	pictureFlags
	x, y, curves string
	ratio        bool
	named        []chart.Source
}

func (f *curveFlags) addCurves(flags *pflag.FlagSet, curves string) {
	flags.StringVar(&f.x, "x", "", "draw against this key, in place of the threshold")
	flags.StringVar(&f.y, "y", "", "with --x: tail (default, if any), mean or loss")
	flags.StringVar(&f.curves, "curves", "", "any of "+curves)
	flags.BoolVar(&f.ratio, "ratio", false, "add a panel with each over the exact values")
}

// spec completes that of the picture. The key x is used if the flags name none, and may be nil.
func (f *curveFlags) spec(curves string, x *scenario.Key) (chart.Spec, error) {
	spec, err := f.pictureFlags.spec()
	var sourcesErr, keyErr error
	spec.Sources, f.named, sourcesErr = chart.ParseSources(cmp.Or(f.curves, curves))
	if f.curves == "" {
		f.named = nil
	}
	if spec.X = x; f.x != "" {
		spec.X, keyErr = scenario.NeedPointKey("--x", f.x)
	}
	spec.Quantity, spec.Ratio, spec.RatioOfAll = chart.Quantity(input.Word(f.y)), f.ratio, true
	switch {
	case keyErr != nil:
	case spec.X != nil && spec.X.Axis == "":
		keyErr = input.Errorf("--x: %s cannot be an axis; want a key that takes numbers, such as blocklength", spec.X.Name)
	case !slices.Contains([]chart.Quantity{"", chart.Tail, chart.Mean, chart.Loss}, spec.Quantity):
		keyErr = input.Errorf("--y: %s is not allowed; want tail, mean or loss", input.Quote(f.y))
	case spec.X == nil && spec.Quantity != "" && spec.Quantity != chart.Tail:
		keyErr = input.Errorf("--y: the %s is drawn against a key, which --x names", spec.Quantity)
	case spec.X == nil:
		spec.Quantity = chart.CCDF
	}
	return spec, errors.Join(err, sourcesErr, keyErr)
}

// settle chooses a sweep's quantity if the flags do not, and refuses one that it cannot have.
func settle(spec *chart.Spec, metrics []link.Metric, thresholds []int64) error {
	lost := slices.Contains(metrics, link.LateOrLost)
	switch {
	case spec.Quantity == "" && len(thresholds) > 0:
		spec.Quantity = chart.Tail
	case spec.Quantity == "" && lost:
		spec.Quantity = chart.Loss
	case spec.Quantity == "":
		spec.Quantity = chart.Mean
	case spec.Quantity == chart.Tail && len(thresholds) == 0:
		return input.Errorf("--y: a tail needs --thresholds")
	case spec.Quantity == chart.Mean && lost:
		return input.Errorf("--y: %s has no mean; want tail or loss, or another --metric", link.LateOrLost)
	}
	return nil
}

// subjectsOf returns those that a chart has for some points.
func subjectsOf(quantity chart.Quantity, folder string, points []scenario.Point, metrics []link.Metric, thresholds []int64) (all []chart.Subject) {
	if quantity != chart.Tail {
		thresholds = []int64{0}
	}
	if quantity == chart.Loss {
		metrics = metrics[:1] // it is the link's
	}
	for _, p := range points {
		for _, metric := range metrics {
			for _, threshold := range thresholds {
				all = append(all, chart.Subject{Point: p, Metric: metric, Threshold: threshold, Folder: folder})
			}
		}
	}
	return all
}

// arrange refuses subjects that are too many to sort, or of which none has a place.
func arrange(spec chart.Spec, count, unstable int, subjects func() []chart.Subject) (*chart.Chart, error) {
	const most = 500_000
	if count > most {
		return nil, input.Errorf("%d values are too many for a figure; want at most %d points times metrics times thresholds", count, most)
	}
	c := chart.New(spec, subjects())
	if len(c.Subjects()) == 0 {
		return nil, input.Errorf("--x: none of the chosen points has a number for %s", spec.X.Name)
	}
	if unstable > 0 {
		c.Notes = append(c.Notes, fmt.Sprintf("Left out: %s.", prose.Count(unstable, "unstable point")))
	}
	return c, nil
}

// forEach works on a chart's subjects in parallel.
func forEach(ctx context.Context, c *chart.Chart, work func(*chart.Subject) error) error {
	err := parallel.Ordered(ctx, defaultWorkers(), slices.Values(c.Subjects()),
		func(_ context.Context, s *chart.Subject) (*chart.Subject, error) { return s, work(s) },
		func(*chart.Subject) error { return nil })
	return cmp.Or(err, ctx.Err()) // the last curves may lack their exact values
}

// trace works out a chart's values, and refuses flags that it could not follow.
func (a *app) trace(ctx context.Context, f *curveFlags, c *chart.Chart) error {
	tracer := &chart.Tracer{Budget: tracingTime, Workers: defaultWorkers(), Every: tracedValues}
	if err := c.Trace(ctx, tracer); err != nil {
		return err
	}
	if tracer.Slow > 0 {
		a.err.say("warning: for %s, the closed form takes too long to draw between the points", prose.Count(tracer.Slow, "line"))
	}
	for _, source := range f.named {
		if !c.Has(source) {
			return input.Errorf("--curves: none of the chosen points has %s values; docs/model.md says where there are closed forms", source)
		}
	}
	if f.ratio && !c.HasRatio() {
		return input.Errorf("--ratio: needs points with a closed form, and another of the --curves to divide by it")
	}
	return nil
}
