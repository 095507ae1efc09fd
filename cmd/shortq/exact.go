package main

import (
	"cmp"
	"context"
	"errors"
	"io"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"github.com/shortq/shortq/internal/chart"
	"github.com/shortq/shortq/internal/compare"
	"github.com/shortq/shortq/internal/input"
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
		Use:     "exact [SCENARIO]",
		Short:   "Print exact tails, approximations and means as CSV",
		Example: "  shortq exact --arrival-prob 1e-3 --blocklength 100 --error-prob 0.28 \\\n    --thresholds 500:3000:500",
	}, always(loader.ForExact), linkAnd("metric", "thresholds"), func(ctx context.Context, w io.Writer, sweep *scenario.Sweep) error {
		draws, err := f.wanted(cmd.Flags(), "x", "y", "curves", "ratio")
		if draws {
			err = a.drawExact(ctx, sweep, &f)
		}
		if err != nil {
			return err
		}
		return a.writeExact(ctx, w, sweep)
	})
	f.addPicture(cmd.Flags(), "plot", "", "also draw the results, as PDF, SVG or PNG")
	f.addCurves(cmd.Flags(), "exact (default) and approximations")
	return cmd
}

// drawExact draws CCDFs from the first threshold to the last or, with fewer than two, a
// quantity against the swept key.
func (a *app) drawExact(ctx context.Context, sweep *scenario.Sweep, f *curveFlags) error {
	s := &sweep.Scenario
	var x *scenario.Key
	if y := input.Word(f.y); len(s.Thresholds) < 2 || y != "" && y != string(chart.Tail) {
		x = s.Abscissa()
	}
	spec, err := f.spec("exact", x)
	if err != nil {
		return err
	}
	if spec.Quantity == chart.CCDF && len(s.Thresholds) < 2 {
		return input.Errorf("--plot: needs a range of --thresholds, or a key with several values")
	}
	spec.Target = s.Target
	if err := settle(&spec, s.Metrics, s.Thresholds); err != nil {
		return err
	}
	points, each := sweep.StablePoints(), len(s.Metrics)
	if spec.Quantity == chart.Tail {
		each *= len(s.Thresholds)
	}
	c, err := arrange(spec, len(points)*each, len(sweep.Points)-len(points), func() []chart.Subject {
		return subjectsOf(spec.Quantity, "", points, s.Metrics, s.Thresholds)
	})
	if err != nil {
		return err
	}
	err = forEach(ctx, c, func(subject *chart.Subject) error {
		thresholds := subject.Thresholds()
		if spec.Quantity == chart.CCDF {
			thresholds = chart.Thresholds(subject.Point, s.Thresholds[0], s.Thresholds[len(s.Thresholds)-1])
		}
		subject.Curve = new(compare.Unsimulated(ctx, subject.Point, subject.Metric, thresholds))
		return nil
	})
	if err == nil {
		err = a.trace(ctx, f, c)
	}
	if err != nil {
		return err
	}
	return a.saveBeside(&f.pictureFlags, c)
}

// The columns of exact. scenario.Header adds any later keys at the end.
const exactColumns = "mode,metric,arrival_prob,blocklength,error_prob,threshold_cu,exact,saddlepoint,netcalc,netcalc_bulk,mean_cu," +
	"snr_db,info_bits,bound," + scenario.GeneralColumns + ",loss"

func (a *app) writeExact(ctx context.Context, w io.Writer, sweep *scenario.Sweep) error {
	s := &sweep.Scenario
	if len(s.Thresholds) == 0 {
		a.err.say("note: there are no thresholds, so only the means are given")
	}
	a.note(convention.Notes(convention.ShownBy(s), sweep.StablePoints())...)
	t := table.New(w, scenario.Header(exactColumns, "seed"))
	var lacking []scenario.Point
	var reason string // of the first of those
	for _, p := range sweep.Points {
		for _, metric := range s.Metrics {
			forms := theory.For(p.Link, metric)
			whole, err := writeForms(ctx, t, p, metric, forms, s.Thresholds)
			if err != nil {
				return err
			}
			if !whole {
				lacking, reason = append(lacking, p), cmp.Or(reason, whyMissing(p, forms))
			}
		}
	}
	if lacking = slices.Compact(lacking); len(lacking) > 0 {
		a.err.say("warning: point %d%s has empty cells: %s", lacking[0].Index, andOthers(len(lacking)-1), reason)
	}
	return nil
}

// writeForms reports whether it had every exact value.
func writeForms(ctx context.Context, t *table.Writer, p scenario.Point, metric link.Metric, forms theory.Forms, thresholds []int64) (bool, error) {
	mean, loss := forms.Mean(), forms.Loss()
	whole := forms.Missing == nil && (metric == link.LateOrLost || !math.IsNaN(mean))
	if len(thresholds) == 0 {
		t.With(p.Cell).Text(string(metric), "", "", "", "", "").Float(mean, loss).End()
	}
	for _, threshold := range thresholds {
		tail, near := forms.Tail(ctx, threshold), forms.Approximations(threshold)
		if ctx.Err() != nil || t.Err() != nil {
			break
		}
		whole = whole && !math.IsNaN(tail)
		t.With(p.Cell).Text(string(metric)).Int(threshold).Float(tail, near.Saddlepoint, near.NetCalc, near.NetCalcBulk, mean, loss).End()
	}
	return whole, errors.Join(t.Err(), ctx.Err())
}

func whyMissing(p scenario.Point, forms theory.Forms) string {
	switch {
	case forms.Missing == nil:
		return theory.OutOfReach
	case forms.Unsupported():
		return prose.Cause(forms.Missing)
	}
	return p.Instability()
}
