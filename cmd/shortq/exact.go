package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/spf13/cobra"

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
	warnings, err := p.Trace(ctx)
	a.warn(warnings...)
	if err != nil {
		return err
	}
	return a.saveBeside(&f.pictureFlags, p.Chart)
}

// The columns of exact. scenario.Header adds any later keys at the end.
const exactColumns = "mode,metric,arrival_prob,blocklength,error_prob,threshold_cu,exact,saddlepoint,netcalc,netcalc_bulk,mean_cu," +
	"snr_db,info_bits,bound," + scenario.GeneralColumns + ",loss"

func (a *app) writeExact(ctx context.Context, w io.Writer, sweep *scenario.Sweep) error {
	s := &sweep.Scenario
	if len(s.Thresholds) == 0 {
		a.note("there are no thresholds, so only the means are given")
	}
	a.note(convention.Notes(convention.ShownBy(s), sweep.StablePoints())...)
	t := table.New(w, scenario.Header(exactColumns, "seed"))
	var lacking []scenario.Point
	var reason string // why the first lacking point has empty cells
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
		a.warn(fmt.Sprintf("point %d%s has empty cells: %s", lacking[0].Index, andOthers(len(lacking)-1), reason))
	}
	return nil
}

// writeForms writes the rows of one metric of a point, and reports whether every exact value
// was available.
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
