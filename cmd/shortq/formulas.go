package main

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/shortq/shortq/analytic"
	"github.com/shortq/shortq/analytic/awgn"
	"github.com/shortq/shortq/internal/results"
	"github.com/shortq/shortq/internal/scenario"
)

// formulaCommand completes a command that turns one scenario into CSV on stdout.
func (a *app) formulaCommand(cmd *cobra.Command, use scenario.Use, keys []string, write func(context.Context, io.Writer, *scenario.Sweep) error) *cobra.Command {
	addScenarioFlags(cmd, only(keys...))
	cmd.Args, cmd.Long = cobra.MaximumNArgs(1), cmp.Or(cmd.Long, cmd.Short+".")+rangeHelp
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
	table := results.NewTable(w, "mode,metric,arrival_prob,blocklength,error_prob,threshold_cu,exact,saddlepoint,netcalc,netcalc_bulk,mean_cu,snr_db,info_bits,bound")
	var unstable []scenario.Point
	for _, p := range sweep.Points {
		model, err := analytic.New(p.Link())
		if err != nil {
			unstable = append(unstable, p)
		}
		for _, metric := range s.Metrics {
			for i := 0; i < max(1, len(s.Thresholds)) && ctx.Err() == nil && table.Err() == nil; i++ {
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
					Float(p.ArrivalProb, float64(p.Blocklength), p.ErrorProb, threshold, theory.Exact, theory.Saddlepoint, theory.NetCalc, theory.NetCalcBulk, mean)
				results.AddChannel(table, p.Channel).End()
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
				if err := errors.Join(err, ctx.Err(), table.Err()); err != nil {
					return err
				}
				table.Float(prob)
			}
			table.End()
		}
		return table.Err()
	})
}
