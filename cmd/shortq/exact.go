package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"runtime"
	"slices"

	"github.com/spf13/cobra"

	"github.com/shortq/shortq/internal/parallel"
	"github.com/shortq/shortq/internal/plot"
	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/scenario/convention"
	"github.com/shortq/shortq/internal/scenario/loader"
	"github.com/shortq/shortq/internal/table"
	"github.com/shortq/shortq/internal/theory"
	"github.com/shortq/shortq/link"
)

func (a *app) exactCommand() *cobra.Command {
	var (
		f   curveFlags
		cmd *cobra.Command
	)
	cmd = a.formulaCommand(&cobra.Command{
		Use:   "exact [SCENARIO]",
		Short: "Print exact tails, quantiles, approximations and means",
		Long: `Print exact tails, quantiles, means and the loss. Nothing is simulated.

A terminal gets a short table. A pipe or a file gets CSV, with every row and
with the paper's approximations.`,
		Example: "  shortq exact --arrival-prob 1e-3 --blocklength 100 --error-prob 0.28 \\\n    --thresholds 500:3000:500",
	}, always(loader.ForExact), linkAnd("metric", "thresholds", "quantiles", "solver"), func(ctx context.Context, w io.Writer, sweep *scenario.Sweep) error {
		draws, err := f.wanted(cmd.Flags(), "x", "y", "curves", "ratio")
		if draws {
			err = a.drawExact(ctx, sweep, &f)
		}
		if err != nil {
			return err
		}
		s := &sweep.Scenario
		if len(s.Thresholds)+len(s.Quantiles) == 0 {
			a.note("there are no thresholds, so only the means are given")
		}
		a.note(convention.Notes(convention.ShownBy(s), sweep.StablePoints())...)
		if a.out.interactive {
			return a.showExact(ctx, sweep)
		}
		return a.writeExact(ctx, w, sweep)
	})
	f.addPicture(cmd.Flags(), "plot", "", "also draw the results, as PDF, SVG or PNG")
	f.addCurves(cmd.Flags(), "exact (default) and approximations")
	return cmd
}

// drawExact saves the figure that --plot asks for.
func (a *app) drawExact(ctx context.Context, sweep *scenario.Sweep, f *curveFlags) error {
	request, err := f.request("exact", plot.DefaultX(&sweep.Scenario, f.quantity()))
	if err != nil {
		return err
	}
	p, err := plot.OfFormulas(ctx, request, sweep)
	if err != nil {
		return err
	}
	warnings, err := a.traceChart(ctx, p)
	a.warn(warnings...)
	if err != nil {
		return err
	}
	return a.saveBeside(&f.pictureFlags, p.Chart)
}

// The columns of exact. scenario.Header adds any later keys at the end.
const exactColumns = "mode,metric,arrival_prob,blocklength,error_prob,threshold_cu,exact,saddlepoint,netcalc,netcalc_bulk,mean_cu," +
	"snr_db,info_bits,bound," + scenario.GeneralColumns + ",loss,channel,harq,code_file,cu_time,exact_method,level,quantile_cu"

func (a *app) writeExact(ctx context.Context, w io.Writer, sweep *scenario.Sweep) error {
	s := &sweep.Scenario
	t := table.New(w, scenario.Header(exactColumns, "seed"))
	warnings, err := eachExact(ctx, sweep, func(p scenario.Point, metric link.Metric, exact theory.Exact) (bool, error) {
		return writeValues(ctx, t, s, p, metric, exact)
	})
	a.warn(warnings...)
	return err
}

// eachExact calls show for each point and metric in turn, and returns warnings on the values that are missing.
// show reports whether it had every value.
func eachExact(ctx context.Context, sweep *scenario.Sweep, show func(scenario.Point, link.Metric, theory.Exact) (bool, error)) (warnings []string, err error) {
	s := &sweep.Scenario
	// Points are solved in parallel. Their rows may be very many, and so are not kept.
	solve := func(ctx context.Context, p scenario.Point) (solved solvedPoint, _ error) {
		solved.Point = p
		for _, metric := range s.Metrics {
			solved.metrics = append(solved.metrics, theory.Of(s).For(ctx, p.Link, metric))
		}
		return solved, ctx.Err()
	}
	var gaps gapList
	err = parallel.Ordered(ctx, runtime.GOMAXPROCS(0), slices.Values(sweep.Points), solve, func(p solvedPoint) error {
		for i, exact := range p.metrics {
			whole, err := show(p.Point, s.Metrics[i], exact)
			if err != nil {
				return err
			}
			if !whole {
				gaps.add(p.Point, whyMissing(s, p.Point, s.Metrics[i], exact))
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	for _, g := range gaps[:min(len(gaps), shownProblems)] {
		warnings = append(warnings, fmt.Sprintf("point %d%s has empty cells: %s", g.points[0], andOthers(len(g.points)-1), g.reason))
	}
	return warnings, nil
}

// A gap is a reason for empty cells, with the points that it applies to.
type gap struct {
	reason   string
	unstable bool
	points   []int
}

type gapList []*gap

// add counts a point under its reason. All unstable points share the reason of the first.
func (l *gapList) add(p scenario.Point, reason string) {
	unstable := !p.Stable()
	i := slices.IndexFunc(*l, func(g *gap) bool { return g.reason == reason || g.unstable && unstable })
	if i < 0 {
		i, *l = len(*l), append(*l, &gap{reason: reason, unstable: unstable})
	}
	if g := (*l)[i]; len(g.points) == 0 || g.points[len(g.points)-1] != p.Index {
		g.points = append(g.points, p.Index)
	}
}

// A solvedPoint has the exact values of each metric of the scenario.
type solvedPoint struct {
	scenario.Point
	metrics []theory.Exact
}

// writeValues writes the rows of one metric of a point, and reports whether every exact value
// was available.
func writeValues(ctx context.Context, t *table.Writer, s *scenario.Scenario, p scenario.Point, metric link.Metric, exact theory.Exact) (bool, error) {
	mean, loss, method := exact.Mean(), exact.Loss(), string(exact.Method())
	whole := exact.Missing == nil && (metric == link.LateOrLost || !math.IsNaN(mean)) && !math.IsNaN(loss)
	withoutThreshold := func() *table.Writer {
		return t.With(p.Cell).Text(string(metric), "", "", "", "", "").Float(mean, loss).Text(method)
	}
	if len(s.Thresholds)+len(s.Quantiles) == 0 {
		withoutThreshold().Text("", "").End()
	}
	for _, threshold := range s.Thresholds {
		tail, near := exact.Tail(ctx, threshold), exact.Approximations(threshold)
		if ctx.Err() != nil || t.Err() != nil {
			break
		}
		whole = whole && !math.IsNaN(tail)
		t.With(p.Cell).Text(string(metric)).Int(threshold).Float(tail, near.Saddlepoint, near.NetCalc, near.NetCalcBulk, mean, loss).Text(method, "", "").End()
	}
	for _, level := range s.Quantiles {
		quantile := exact.Quantile(ctx, level)
		whole = whole && !math.IsNaN(quantile) && !math.IsInf(quantile, 1)
		withoutThreshold().Float(level, quantile).End()
	}
	return whole, errors.Join(t.Err(), ctx.Err())
}

func whyMissing(s *scenario.Scenario, p scenario.Point, metric link.Metric, exact theory.Exact) string {
	switch {
	case exact.Missing == nil && metric == link.LateOrLost && len(s.Quantiles) > 0 && exact.Loss() > theory.TailAbove(slices.Max(s.Quantiles)):
		return "a quantile is infinite where the loss is above 1 − level"
	case exact.Missing == nil:
		return exact.Method().WhyNaN()
	case exact.Unsupported():
		return prose.Cause(exact.Missing)
	}
	return p.Instability()
}
