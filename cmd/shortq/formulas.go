package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/shortq/shortq/analytic"
	"github.com/shortq/shortq/analytic/awgn"
	"github.com/shortq/shortq/internal/design"
	"github.com/shortq/shortq/internal/results"
	"github.com/shortq/shortq/internal/scenario"
)

// formulaCommand completes a command that turns one scenario into CSV on stdout.
func (a *app) formulaCommand(cmd *cobra.Command, use scenario.Use, keys []string, write func(context.Context, io.Writer, *scenario.Sweep) error) *cobra.Command {
	addScenarioFlags(cmd, only(keys...))
	cmd.Args = cobra.MaximumNArgs(1)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		sweep, err := a.load(cmd, args, use)
		if err != nil {
			return err
		}
		out := bufio.NewWriter(a.out)
		return errors.Join(write(cmd.Context(), out, sweep), out.Flush())
	}
	return cmd
}

func (a *app) exactCommand() *cobra.Command {
	return a.formulaCommand(&cobra.Command{
		Use:     "exact [SCENARIO]",
		Short:   "Print exact tails, approximations and means as CSV",
		Example: "  shortq exact --arrival-prob 1e-3 --blocklength 100 --error-prob 0.28 \\\n    --thresholds 500:3000:500",
	}, scenario.ForExact, slices.Concat(linkKeys, []string{"metric", "thresholds"}), a.writeExact)
}

func (a *app) writeExact(ctx context.Context, w io.Writer, sweep *scenario.Sweep) error {
	s := &sweep.Scenario
	if len(s.Thresholds) == 0 {
		a.err.say("note: there are no thresholds, so only the means are given")
	}
	table := results.NewTable(w, "mode,metric,arrival_prob,blocklength,error_prob,threshold_cu,exact,saddlepoint,netcalc,netcalc_bulk,mean_cu")
	var unstable []scenario.Point
	for _, p := range sweep.Points {
		model, err := analytic.New(p.Link())
		if err != nil {
			unstable = append(unstable, p)
		}
		for _, metric := range s.Metrics {
			for i := 0; i < max(1, len(s.Thresholds)) && ctx.Err() == nil; i++ {
				threshold, theory, mean := results.None, results.NoTheory, results.None
				if i < len(s.Thresholds) {
					threshold = float64(s.Thresholds[i])
				}
				if err == nil {
					if mean = model.Mean(metric); i < len(s.Thresholds) {
						theory = results.TheoryAt(model, metric, s.Thresholds[i])
					}
				}
				table.Text(string(p.Mode), string(metric)).
					Float(p.ArrivalProb, float64(p.Blocklength), p.ErrorProb, threshold, theory.Exact, theory.Saddlepoint, theory.NetCalc, theory.NetCalcBulk, mean).End()
			}
		}
	}
	if len(unstable) > 0 {
		a.err.say("warning: point %d%s has empty cells: %s", unstable[0].Index, andOthers(len(unstable)-1), unstable[0].Instability())
	}
	return errors.Join(table.Err(), ctx.Err())
}

func (a *app) awgnCommand() *cobra.Command {
	return a.formulaCommand(&cobra.Command{
		Use:     "awgn [SCENARIO]",
		Short:   "Print packet error probabilities on the real AWGN channel as CSV",
		Example: "  shortq awgn --snr-db 5 --info-bits 100 --blocklength 100:200:20",
	}, scenario.ForAWGN, []string{"snr_db", "info_bits", "blocklength"}, func(ctx context.Context, w io.Writer, sweep *scenario.Sweep) error {
		table := results.NewTable(w, "snr_db,info_bits,blocklength,shannon,converse,normal")
		for _, p := range sweep.Points {
			table.Float(p.SNR, float64(p.InfoBits), float64(p.Blocklength))
			for _, bound := range []awgn.Bound{awgn.Shannon, awgn.Converse, awgn.Normal} {
				prob, err := awgn.ErrorProb(bound, p.SNR, p.InfoBits, p.Blocklength)
				if err := errors.Join(err, ctx.Err()); err != nil {
					return err
				}
				table.Float(prob)
			}
			table.End()
		}
		return table.Err()
	})
}

func (a *app) designCommand() *cobra.Command {
	return a.formulaCommand(&cobra.Command{
		Use:   "design [SCENARIO]",
		Short: "Find the best blocklength and the traffic that it can carry",
		Long: `With --target, find at each blocklength the arrival probabilities that keep the
violation probability of one threshold within the target, and mark the highest
throughput. With --arrival-prob instead, mark the blocklength with the smallest
violation probability.`,
		Example: `  shortq design --mode sync --snr-db 10 --info-bits 100 --blocklength 40:250 \
    --thresholds 500 --target 1e-3`,
	}, scenario.ForDesign, slices.Concat(linkKeys, []string{"metric", "thresholds", "target"}), func(ctx context.Context, w io.Writer, sweep *scenario.Sweep) error {
		curves, err := design.Solve(ctx, sweep)
		if err != nil {
			return err
		}
		for _, c := range curves[:min(len(curves), shownRows)] {
			a.err.say("%s, %s: %s", c.Rows[0].Mode, results.MetricName(c.Metric), describeDesign(c))
		}
		return design.Write(w, curves)
	})
}

func describeDesign(c design.Curve) string {
	if c.Best < 0 {
		return "no blocklength is feasible"
	}
	best := c.Rows[c.Best]
	text := fmt.Sprintf("the best blocklength is %d, with a violation probability of %.4g at λ = %.6g", best.Blocklength, best.Violation, best.Max)
	if best.InfoBits > 0 {
		text += fmt.Sprintf(" (%.5f bit/CU)", best.Throughput(best.Max))
	}
	if out := slices.DeleteFunc(slices.Clone(c.Rows), func(r design.Row) bool { return r.Status == design.Feasible }); len(out) > 0 {
		text += fmt.Sprintf("; %d of %d blocklengths are %s", len(out), len(c.Rows), out[0].Status)
	}
	return text
}
