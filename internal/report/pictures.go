package report

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/shortq/shortq/internal/chart"
	"github.com/shortq/shortq/internal/claim"
	"github.com/shortq/shortq/internal/compare"
	"github.com/shortq/shortq/internal/pick"
	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/link"
)

// Bounds on the figures that have several points. shortq plot allows more.
const (
	sweepThresholds = 3
	sweepPanels     = 4
	mostStyles      = 7
	tracingTime     = 2 * time.Second // for the exact lines of all sweep figures
)

var simulatedAndExact = []chart.Source{chart.Simulated, chart.Exact}

// subjectsOf returns a subject for each of a metric's curves that have results and the first seed.
func subjectsOf(s *scenario.Scenario, curves []compare.Curve, metric link.Metric) (subjects []chart.Subject) {
	for i := range curves {
		if c := &curves[i]; c.Metric == metric && c.Packets > 0 && c.Point.Seed == s.Values("seed")[0].Seed {
			subjects = append(subjects, chart.Subject{Point: c.Point, Metric: metric, Curve: c})
		}
	}
	return subjects
}

// targetFor returns the target to mark in the figures of a metric's tails, or 0. With no
// thresholds, a target says nothing of an age.
func targetFor(s *scenario.Scenario, metric link.Metric) float64 {
	if len(s.Thresholds) == 0 && (metric == link.Age || metric == link.PeakAge) {
		return 0
	}
	return s.Target
}

// metricsOf returns the metrics of the first point's curves. All points have the same metrics.
func metricsOf(curves []compare.Curve) (metrics []link.Metric) {
	for _, c := range compare.ByPoint(curves)[0] {
		metrics = append(metrics, c.Metric)
	}
	return metrics
}

// overviews returns a chart of the points' CCDFs for each metric, if there are several.
// Their curves have no rows yet.
func overviews(s *scenario.Scenario, curves []compare.Curve) (charts []*chart.Chart) {
	for _, metric := range metricsOf(curves) {
		subjects := slices.DeleteFunc(subjectsOf(s, curves, metric), func(s chart.Subject) bool { return s.Curve.Samples == 0 })
		if len(subjects) > 1 {
			spec := chart.Spec{Name: overviewName(metric), Quantity: chart.CCDF, Sources: simulatedAndExact, Panels: 1, Styles: mostStyles, NameMode: true,
				Target: targetFor(s, metric)}
			charts = append(charts, chart.New(spec, subjects))
		}
	}
	return charts
}

// overviewPicture draws one of those, with the rows of some curves that include its own.
func overviewPicture(ctx context.Context, c *chart.Chart, whole []compare.Curve) (picture, error) {
	subjects := c.Subjects()
	for _, s := range subjects {
		s.Curve = &whole[slices.IndexFunc(whole, func(c compare.Curve) bool { return c.Point == s.Point && c.Metric == s.Metric })]
		s.DropFarRows()
	}
	err := c.Trace(ctx, nil)
	caption := fmt.Sprintf("P(%s ≥ threshold) at %s.", prose.Metric(subjects[0].Metric), prose.Count(len(subjects), "point"))
	return picture{figure: c.Figure(), Caption: caption, isJudged: subjects[0].Curve.Answers != nil}, err
}

// detailPicture draws one curve with all its formulas, above its ratio to the reference.
func detailPicture(ctx context.Context, curve *compare.Curve, prefix string, sparse bool, target float64) (picture, error) {
	c := chart.New(chart.Spec{
		Name: prefix + curve.Point.CurveSlug(curve.Metric), Quantity: chart.CCDF, Sources: chart.AllSources(),
		Ratio: true, Sparse: sparse, Target: target, Panels: 1, Styles: 1,
	}, []chart.Subject{{Point: curve.Point, Metric: curve.Metric, Curve: curve}})
	err := c.Trace(ctx, nil)
	caption := fmt.Sprintf("%s, %.3g packets", prose.Sentence(prose.Metric(curve.Metric)), float64(curve.Packets))
	verdict := curve.Verdict
	if curve.Unlisted {
		verdict = "" // its test is none of the run's
	} else if verdict != compare.Unchecked {
		caption += fmt.Sprintf(", p = %.2g", curve.Result.PValue)
	}
	caption += curve.Resolution() + "."
	if curve.Point.CanLose() {
		caption += fmt.Sprintf(" The loss is %.3g.", curve.Loss.Value)
	}
	return picture{figure: c.Figure(), Verdict: verdict, Caption: caption, hasRatio: c.HasRatio(), isJudged: curve.Answers != nil}, err
}

// A sweep draws quantities against the swept key.
type sweep struct {
	x        *scenario.Key
	tracer   *chart.Tracer
	claimed  claim.Theorem // gives the lines in place of the exact values, with a ratio; or nil
	target   float64
	pictures []picture
}

func (w *sweep) add(ctx context.Context, name, title string, quantity chart.Quantity, subjects []chart.Subject) error {
	c := chart.New(chart.Spec{
		Name: name, Quantity: quantity, X: w.x, Sources: simulatedAndExact, Reference: w.claimed, Ratio: w.claimed != nil,
		Panels: sweepPanels, Styles: mostStyles, NameMode: true, Target: w.target,
	}, subjects)
	slow := w.tracer.Slow
	if err := c.Trace(ctx, w.tracer); err != nil || len(c.Subjects()) == 0 || quantity == chart.Quantile && c.IsEmpty() {
		return err
	}
	caption := append([]string{title + "."}, c.Remarks()...)
	if w.tracer.Slow > slow {
		caption = append(caption, "The values between the points take long here; shortq plot draws them.")
	}
	isJudged := quantity == chart.Tail && subjects[0].Curve.Answers != nil || quantity == chart.Loss && w.target > 0 && len(subjects[0].Curve.Requested) == 0
	w.pictures = append(w.pictures, picture{figure: c.Figure(), Caption: strings.Join(caption, " "), isJudged: isJudged})
	return nil
}

// sweepPictures plots the violation probabilities, the means and any loss against the
// swept key, if there is one.
func sweepPictures(ctx context.Context, s *scenario.Scenario, curves []compare.Curve, workers int) ([]picture, error) {
	w := sweep{x: s.Abscissa(), tracer: &chart.Tracer{Budget: tracingTime, Workers: workers}, target: s.Target}
	for i, metric := range metricsOf(curves) {
		subjects := subjectsOf(s, curves, metric)
		if w.x == nil || len(subjects) == 0 {
			continue
		}
		first := subjects[0].Curve
		for _, r := range pick.Evenly(first.Requested, sweepThresholds) {
			for i := range subjects {
				subjects[i].Threshold = r.Threshold
			}
			if err := w.add(ctx, sweepName(metric, fmt.Sprint(r.Threshold)), first.TailName(r.Threshold), chart.Tail, subjects); err != nil {
				return nil, err
			}
		}
		for _, level := range pick.Evenly(s.Quantiles, sweepThresholds) {
			for i := range subjects {
				subjects[i].Level = level
			}
			if err := w.add(ctx, sweepName(metric, quantileName(level)), prose.Sentence(first.QuantileName(level)), chart.Quantile, subjects); err != nil {
				return nil, err
			}
		}
		subjects = subjectsOf(s, curves, metric) // with no threshold and no level
		if metric != link.LateOrLost {
			if err := w.add(ctx, sweepName(metric, "mean"), "Mean "+prose.Metric(metric), chart.Mean, subjects); err != nil {
				return nil, err
			}
		}
		if i == 0 && slices.ContainsFunc(curves, func(c compare.Curve) bool { return c.Point.CanLose() }) {
			if err := w.add(ctx, lossName, "Loss", chart.Loss, subjects); err != nil {
				return nil, err
			}
		}
	}
	return w.pictures, nil
}

// meanPictures plots claimed means against the swept key, if that varies among them.
func meanPictures(ctx context.Context, s *scenario.Scenario, findings []claim.Finding, workers int) ([]picture, error) {
	findings = slices.DeleteFunc(slices.Clone(findings), func(f claim.Finding) bool { return !f.OfMean })
	if len(findings) == 0 {
		return nil, nil
	}
	w := sweep{x: s.Abscissa(), tracer: &chart.Tracer{Budget: tracingTime, Workers: workers}, claimed: findings[0].Theorem}
	means := claim.Curves(findings)
	for _, metric := range link.Metrics() {
		if subjects := subjectsOf(s, means, metric); w.x != nil && len(subjects) > 1 {
			if err := w.add(ctx, "check_"+sweepName(metric, "mean"), "Mean "+prose.Metric(metric), chart.Mean, subjects); err != nil {
				return nil, err
			}
		}
	}
	return w.pictures, nil
}
