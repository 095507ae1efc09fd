package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/shortq/shortq/internal/chart"
	"github.com/shortq/shortq/internal/design"
	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/scenario/convention"
	"github.com/shortq/shortq/internal/scenario/loader"
)

type designFlags struct {
	solve, minimize string
	outputFlags
	picture pictureFlags
}

func (a *app) designCommand() *cobra.Command {
	var (
		f   designFlags
		cmd *cobra.Command
	)
	cmd = a.formulaCommand(&cobra.Command{
		Use:   "design [SCENARIO]",
		Short: "Find the buffer, SNR, traffic or other key that meets a target",
		Long: `Dimension a link from its exact values. Nothing is simulated.

  --solve KEY     finds the values of a key that keep the tail at one threshold
                  within --target, such as the least buffer or the largest
                  error probability. With no threshold, it goes by the loss.
  --minimize KEY  finds the value with the smallest tail, or with no threshold
                  the smallest mean, within the range that the key is given.

With neither, it solves for arrival_prob or, if the traffic is given, compares
the links as they are. Among several blocklengths it marks the best.

A link that can lose packets is judged by late_or_lost in place of its delay.
A terminal gets a short table, and a pipe or a file gets CSV.`,
		Example: `  shortq design --solve buffer --mode async --arrival-prob 4e-3 \
    --blocklength 100 --error-prob 0.2 --target 1e-6
  shortq design --minimize period --period 120:1000 --metric age \
    --mode async --blocklength 100 --error-prob 0.2
  shortq design --mode sync --snr-db 10 --info-bits 100 --blocklength 40:250 \
    --thresholds 500 --target 1e-3`,
	}, func() (loader.Use, error) { return f.use(cmd.Flags()) }, linkAnd("metric", "thresholds", "target", "solver"),
		func(ctx context.Context, w io.Writer, sweep *scenario.Sweep) error {
			return a.design(ctx, w, sweep, &f, cmd.Flags())
		})
	flags := cmd.Flags()
	flags.StringVar(&f.solve, "solve", "", "the key whose values must meet the target")
	flags.StringVar(&f.minimize, "minimize", "", "the key whose best value to find")
	for _, name := range []string{"solve", "minimize"} {
		_ = cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(searchKeyNames(), cobra.ShellCompDirectiveNoFileComp)) // the flag exists
	}
	f.addWork(cmd)
	f.picture.addPicture(flags, "plot", "", "also draw the results, as PDF, SVG, PNG or TeX")
	flags.Lookup("thresholds").Usage = "the one threshold to design for, in CUs"
	flags.Lookup("metric").Usage = "what must stay below it (default delay)"
	return cmd
}

func searchKeyNames() (names []string) {
	for _, k := range scenario.SearchKeys() {
		names = append(names, k.Name)
	}
	return names
}

// use returns the question that the flags ask.
func (f *designFlags) use(flags *pflag.FlagSet) (loader.Use, error) {
	flag, name, use := "--solve", f.solve, loader.Solving
	switch {
	case flags.Changed("solve") && flags.Changed("minimize"):
		return loader.Use{}, input.Errorf("--minimize: cannot go with --solve; design searches one key at a time")
	case flags.Changed("minimize"):
		flag, name, use = "--minimize", f.minimize, loader.Minimizing
	case !flags.Changed("solve"):
		return loader.ForDesign, nil
	}
	if k := scenario.PointKey(name); slices.Contains(scenario.SearchKeys(), k) {
		return use(k), nil
	}
	advice := "want " + prose.List(searchKeyNames(), "or")
	if meant := scenario.NearestName(input.Word(name), searchKeyNames()); meant != "" {
		advice = "did you mean " + meant + "?"
	}
	return loader.Use{}, input.Errorf("%s: %s is not allowed; %s", flag, input.Quote(name), advice)
}

func (a *app) design(ctx context.Context, w io.Writer, sweep *scenario.Sweep, f *designFlags, flags *pflag.FlagSet) error {
	draws, err := f.picture.wanted(flags)
	var spec chart.Spec
	if draws {
		spec, err = f.picture.spec()
		if spec.X = chart.DesignX(sweep); spec.X == nil {
			err = input.Errorf("--plot: draws the answer against a key with several values, and there is none; shortq exact --plot draws the tail itself")
		}
	}
	if err = cmp.Or(err, f.checkWorkers()); err != nil {
		return err
	}
	bar := a.newProgress(f.quiet)
	result, err := design.Solve(ctx, sweep, design.Options{Workers: f.workers, Progress: func(done, rows, evaluated int) {
		bar.show(float64(done)/float64(rows), fmt.Sprintf("%d/%d answers, from %d links", done, rows, evaluated))
	}})
	bar.clear()
	if err != nil {
		return err
	}
	if a.out.interactive {
		a.out.shortTable(result.Table(shortTableRows))
	}
	for _, sentence := range result.Sentences() {
		a.err.say("%s", sentence)
	}
	a.note(convention.Notes(convention.ShownBy(&sweep.Scenario), result.Points())...)
	a.note(result.Notes()...)
	warnings := result.Warnings()
	if a.warn(warnings[:min(len(warnings), shownProblems)]...); len(warnings) > shownProblems {
		a.warn(fmt.Sprintf("and %d more of the kind", len(warnings)-shownProblems))
	}
	if !a.out.interactive {
		err = result.Write(w)
	}
	if err != nil || !draws {
		return err
	}
	c := chart.OfDesign(spec, result)
	if err := cmp.Or(c.ReadUnits(), c.Rename()); err != nil {
		return err
	}
	return a.saveBeside(&f.picture, c)
}
