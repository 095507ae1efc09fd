package main

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/shortq/shortq/internal/campaign"
	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/scenario/loader"
	"github.com/shortq/shortq/internal/shell"
	"github.com/shortq/shortq/internal/store"
	"github.com/shortq/shortq/internal/theory"
)

type runFlags struct {
	outputFlags
	out, shard string
	fresh      bool
}

// A plannedRun is a scenario that has been checked against its folder.
type plannedRun struct {
	sweep    *scenario.Sweep
	folder   *store.Folder
	warnings []string
}

func (a *app) runCommand() *cobra.Command {
	var f runFlags
	cmd := &cobra.Command{
		Use:   "run [SCENARIO...]",
		Short: "Simulate, compare with the exact values, and write the results",
		Long: `Simulate each scenario, compare it with the exact values, and write a result
folder. A scenario is a YAML file or a built-in name, and flags override its
keys. With neither, the paper's example runs. The same command resumes a run
that was stopped.` + rangeHelp,
		Example: `  shortq run
  shortq run my.yaml --packets 1e9 --plots svg,pdf
  shortq run --arrival-prob 1e-3 --blocklength 100:160:20 --error-prob 0.1`,
		RunE: func(cmd *cobra.Command, args []string) error { return a.run(cmd, args, &f) },
	}
	addScenarioFlags(cmd, allButGenerated)
	cmd.Flags().StringVar(&f.out, "out", "", "result folder (default results/NAME)")
	cmd.Flags().StringVar(&f.shard, "shard", "", "simulate only shard I/N, with I from 0")
	cmd.Flags().BoolVar(&f.fresh, "fresh", false, "discard the folder's stored data first")
	f.add(cmd, "svg")
	return cmd
}

func (a *app) run(cmd *cobra.Command, args []string, f *runFlags) (err error) {
	var shard store.Shard
	if cmd.Flags().Changed("shard") {
		if shard, err = store.ParseShard(f.shard); err == nil && f.fresh {
			err = input.Errorf("--fresh cannot go with --shard, because each shard would discard the others' work")
		}
	}
	_, optionsErr := f.options()
	runs, planErr := a.planRuns(cmd, args, f, shard)
	if err := errors.Join(err, optionsErr, planErr); err != nil {
		return err
	}
	// All warnings come first, while someone may still be watching.
	for _, r := range runs {
		for _, warning := range r.warnings {
			a.warn(r.sweep.Scenario.Name + ": " + warning)
		}
	}
	var failed error
	for i, r := range runs {
		if i > 0 {
			a.out.printf("\n")
		}
		if err := a.runOne(cmd.Context(), r, shard, f); errors.Is(err, errFailed) {
			failed = err
		} else if err != nil {
			return err
		}
	}
	return failed
}

// planRuns checks every scenario before any starts, and writes nothing.
func (a *app) planRuns(cmd *cobra.Command, args []string, f *runFlags, shard store.Shard) (runs []plannedRun, err error) {
	if cmd.Flags().Changed("out") && f.out == "" {
		return nil, input.Errorf("--out: the folder's name is empty")
	}
	used := map[string]bool{}
	for i := range max(1, len(args)) {
		sweep, loadErr := a.load(cmd, args[min(i, len(args)):], loader.ForRun)
		if loadErr != nil {
			err = errors.Join(err, loadErr)
			continue
		}
		dir := f.out
		if dir == "" {
			dir = filepath.Join("results", sweep.Scenario.Name)
		} else if len(args) > 1 {
			dir = filepath.Join(dir, sweep.Scenario.Name)
		}
		if used[strings.ToLower(dir)] {
			err = errors.Join(err, input.Errorf("%s: an earlier scenario also writes to %s; give each a name of its own", args[i], dir))
		}
		used[strings.ToLower(dir)] = true
		r := plannedRun{sweep: sweep, folder: store.At(dir)}
		err = errors.Join(err, a.checkRun(cmd.Context(), &r, f, shard))
		runs = append(runs, r)
	}
	return runs, err
}

// checkRun returns every reason why a run cannot start, and collects its warnings.
func (a *app) checkRun(ctx context.Context, r *plannedRun, f *runFlags, shard store.Shard) (err error) {
	const patience = 2 * time.Second // most sweeps need no pilot run, and get no bar
	bar, started := a.newProgress(f.quiet), time.Now()
	skipped, err := campaign.CheckSupport(ctx, r.sweep, max(1, f.workers), func(share float64) {
		if time.Since(started) > patience {
			bar.show(share, "pilot runs")
		}
	})
	if bar.clear(); err != nil {
		return err
	}
	r.warnings, err = campaign.Forecast(ctx, r.sweep, max(1, f.workers))
	r.warnings = append(skipped, r.warnings...)
	options, _ := f.options() // the caller reports bad ones
	if foreign := refuseForeign(r.folder, r.sweep, options); foreign != nil || f.fresh {
		return errors.Join(err, foreign)
	}
	warnings, conflict := campaign.Check(ctx, r.folder, r.sweep, shard)
	r.warnings = append(r.warnings, warnings...)
	return errors.Join(err, conflict)
}

func (a *app) runOne(ctx context.Context, r plannedRun, shard store.Shard, f *runFlags) error {
	defer a.release(r.folder)
	plan, err := campaign.Begin(ctx, r.folder, r.sweep, shard, f.fresh)
	if err != nil {
		return err
	}
	hasWorkToSave.Store(true)
	bar := a.newProgress(f.quiet)
	outcome, err := campaign.Run(ctx, r.folder, plan, campaign.Options{Workers: f.workers, Shard: shard, Report: bar.showRun})
	bar.clear()
	if err != nil && !errors.Is(err, context.Canceled) {
		return err
	}
	if outcome.Surplus {
		a.note(fmt.Sprintf("%s already holds more packets than the budget, and the results use them all", r.folder.Dir))
	}
	if ctx.Err() != nil {
		a.err.say("interrupted: the work so far is saved, and the same command resumes it")
	}
	if shard != (store.Shard{}) {
		a.out.say("shard %v: %d of %d points are done, with %.3g new packets on %d workers", shard, outcome.PointsDone, outcome.Points, outcome.Added, f.workers)
		a.out.printf("When all shards have ended: shortq merge %s\n", shell.Quote(r.folder.Dir))
		return err
	}
	a.out.say("%s: %s", plan.Scenario.Name, describeWork(outcome))
	var limit *theory.TimeLimit
	if maxTime := time.Duration(plan.Scenario.MaxTime); maxTime > 0 {
		limit = &theory.TimeLimit{Deadline: outcome.Started.Add(maxTime), Allowance: formAllowance}
	}
	return a.publish(ctx, r.folder, plan, &f.outputFlags, outcome.Added > 0, limit)
}
