package main

import (
	"bufio"
	"errors"
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/internal/report"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/scenario/convention"
	"github.com/shortq/shortq/internal/scenario/loader"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
)

// Bounds on a trace, which plays every CU and keeps every event.
const (
	maxTraceAttempts = 1e6
	maxTraceCUs      = 2e9
)

// longestTrace returns the most packets that a trace of a link may deliver.
func longestTrace(p scenario.Point) float64 {
	held := p.Load() / p.RoughPacketRate() / float64(max(1, p.Sources)) // the CUs of a packet's attempts, or about
	if probs := p.ErrorProbs(); p.Traffic == link.AtWill {
		held = float64(p.Round()) / (1 - max(probs[len(probs)-1], p.FalseNACK))
	}
	if p.Deadline > 0 {
		held = min(held, float64(p.Deadline+p.Round()))
	}
	return min(maxTraceAttempts*float64(p.Round())/held, maxTraceCUs*min(p.RoughPacketRate(), 1/held))
}

func (a *app) traceCommand() *cobra.Command {
	var (
		flags outputFlags
		dir   string
	)
	cmd := &cobra.Command{
		Use:   "trace [SCENARIO]",
		Short: "Print a short event log as CSV, and draw the age sawtooth",
		Long: `Play the model one channel use at a time, from an empty buffer, and print every
arrival, start, collision, ACK, NACK and loss as CSV. A sweep is traced at its
first stable point.`,
		Example: "  shortq trace --mode async --arrival-prob 0.02 --blocklength 10 \\\n    --error-prob 0.3 --packets 8",
		Args:    cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			options, optionsErr := flags.options()
			sweep, err := a.load(cmd, args, loader.ForTrace)
			if err := errors.Join(err, optionsErr); err != nil {
				return err
			}
			p, packets := sweep.StablePoints()[0], sweep.Scenario.Packets
			if most := longestTrace(p); float64(packets) > most {
				return input.Errorf("--packets: a trace of %d packets is too long for this link; want at most %d", packets, int64(most))
			}
			if len(sweep.Points) > 1 {
				a.note(fmt.Sprintf("tracing point %d of %d: %v", p.Index, len(sweep.Points), p))
			}
			events, err := sim.Trace(cmd.Context(), p.Link, p.Seed, packets)
			if errors.Is(err, errors.ErrUnsupported) {
				return input.Errorf("trace: %s", prose.Cause(err))
			} else if err != nil {
				return err
			}
			a.note(convention.Notes(convention.Shown{}, []scenario.Point{p})...)
			pictures, err := report.Draw(report.Sawtooth(p, events), options.Formats)
			if err != nil {
				return err
			}
			if err := a.writeFiles(dir, pictures); err != nil {
				return err
			}
			out := bufio.NewWriter(a.out)
			if err := errors.Join(report.WriteTrace(out, events, p.Sources), out.Flush()); err != nil {
				return err
			}
			for _, picture := range pictures {
				a.err.printf("Picture: %s\n", filepath.Join(dir, picture.Name))
			}
			return nil
		},
	}
	addScenarioFlags(cmd, linkAnd("packets", "seed"))
	cmd.Flags().Lookup("mode").Usage = "sync, async or slotted (default sync)"
	cmd.Flags().Lookup("packets").Usage = "packets to deliver (default 10)"
	cmd.Flags().StringVar(&dir, "out", filepath.Join("results", "trace"), "for the picture")
	flags.addPlots(cmd, "svg")
	return cmd
}
