package main

import (
	"context"
	"errors"
	"io"
	"math"

	"github.com/spf13/cobra"

	"github.com/shortq/shortq/analytic/awgn"
	"github.com/shortq/shortq/analytic/channel"
	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/scenario/loader"
	"github.com/shortq/shortq/internal/table"
)

func (a *app) awgnCommand() *cobra.Command {
	return a.formulaCommand(&cobra.Command{
		Use:   "awgn [SCENARIO]",
		Short: "Print bounds on a channel's packet error probability as CSV",
		Long: `Print a channel's achievability bound (in the column shannon), its converse and
its normal approximation as CSV.`,
		Example: `  shortq awgn --snr-db 5 --info-bits 100 --blocklength 100:200:20
  shortq awgn --channel bi_awgn --snr-db 0:4 --info-bits 64 --blocklength 128`,
	}, always(loader.ForAWGN), func(k *scenario.Key) bool { return k.BoundArgument }, a.writeBounds)
}

func (a *app) writeBounds(ctx context.Context, w io.Writer, sweep *scenario.Sweep) error {
	t := table.New(w, "snr_db,info_bits,blocklength,shannon,converse,normal,channel")
	for _, p := range sweep.Points {
		t.With(p.Cell)
		for _, bound := range []awgn.Bound{awgn.Shannon, awgn.Converse, awgn.Normal} {
			prob, err := channel.ErrorProb(p.Channel.Model(), bound, p.SNR, p.InfoBits, p.Blocklength)
			if errors.Is(err, errors.ErrUnsupported) {
				a.warn("a cell is empty: " + prose.Cause(err))
				prob, err = math.NaN(), nil
			}
			if err := errors.Join(err, ctx.Err(), t.Err()); err != nil {
				return err
			}
			t.Float(prob)
		}
		t.End()
	}
	return t.Err()
}
