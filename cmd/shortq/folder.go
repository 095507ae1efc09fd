package main

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/shortq/shortq/internal/campaign"
	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/report"
	"github.com/shortq/shortq/internal/results"
	"github.com/shortq/shortq/internal/shell"
	"github.com/shortq/shortq/internal/store"
)

// folderCommand returns a command whose one argument is a result folder.
func folderCommand(name, short, long, example string, run func(*cobra.Command, *results.Set) error) *cobra.Command {
	return &cobra.Command{
		Use: name + " DIR", Short: short, Long: long, Example: example,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 1 {
				return fmt.Errorf("%s takes one result folder, and got %d arguments", name, len(args))
			}
			return nil
		},
		ValidArgsFunction: cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs),
		RunE: func(cmd *cobra.Command, args []string) error {
			set, err := openSet(args[0])
			if err != nil {
				return err
			}
			defer set.Folder.Unlock()
			return run(cmd, set)
		},
	}
}

// lockSet locks an open folder, and reads its plan again under the lock.
func lockSet(set *results.Set) (err error) {
	if err = set.Folder.Lock(store.Shard{}); err == nil {
		set.Plan, err = set.Folder.ReadPlan()
	}
	return err
}

func (a *app) statusCommand() *cobra.Command {
	return folderCommand("status", "Show the progress of a live or stopped run",
		"Show the progress and the time left of a live or stopped run, or of its shards.",
		"  shortq status results/overnight", func(cmd *cobra.Command, set *results.Set) error {
			statuses, err := campaign.Statuses(cmd.Context(), set.Folder, set.Plan)
			ended, packets := 0, 0.0
			for _, s := range statuses {
				name := set.Plan.Scenario.Name
				if s.Shard != (store.Shard{}) {
					name = "shard " + s.Shard.String()
				}
				state, left := describeStatus(s)
				a.out.say("%s: %s", name, state)
				a.out.say("%d of %s complete, %.3g packets%s", s.PointsDone, results.Count(s.Points, "point"), s.Packets, left)
				if packets += s.Packets; !s.Running && (s.PointsDone == s.Points || s.TimedOut) {
					ended++
				}
			}
			if len(statuses) > 1 {
				a.out.say("In all: %d of %d shards have finished, with %.3g packets", ended, len(statuses), packets)
			}
			return err
		})
}

// describeStatus returns a run's state, and a clause on the work that is left.
func describeStatus(s campaign.Status) (state, left string) {
	left = fmt.Sprintf(", %.0f%% done, %s", 100*s.Share, timeLeft(s.Progress))
	switch {
	case s.Running:
		return fmt.Sprintf("running for %s at %.2g packets/s", campaign.Roughly(time.Since(s.Started).Seconds()), s.Rate), left
	case s.PointsDone == s.Points:
		return "finished", ""
	case s.TimedOut:
		return "finished at max_time", ""
	case s.Started.IsZero():
		return "not started", ""
	}
	return "stopped", left + " once resumed"
}

func (a *app) reportCommand() *cobra.Command {
	var (
		flags  outputFlags
		points string
	)
	cmd := folderCommand("report", "Write the results and pictures again from stored tallies",
		"Write the CSV files, the figures and report.html again, without simulating.\nWith --point, draw only those points, on a page of their own.",
		"  shortq report results/example --plots pdf\n  shortq report results/example --point 3", func(cmd *cobra.Command, set *results.Set) error {
			options, err := flags.options()
			if err != nil {
				return err
			}
			if !cmd.Flags().Changed("point") {
				if err := lockSet(set); err != nil {
					return err
				}
				return a.publish(cmd.Context(), set.Folder, set.Plan, &flags, false)
			}
			chosen, err := choosePoints(set.Plan, points)
			if err != nil {
				return err
			}
			if len(chosen) > 100 {
				return input.Errorf("--point: %d points are too many for one page; want at most 100", len(chosen))
			}
			name, err := report.WritePoints(cmd.Context(), set, chosen, options)
			if err == nil {
				a.out.printf("Report: %s\n", filepath.Join(set.Folder.Dir, name))
			}
			return err
		})
	cmd.Flags().StringVar(&points, "point", "", "points to draw, numbered as in summary.csv (3 or 3,17)")
	flags.add(cmd, "svg")
	return cmd
}

func (a *app) mergeCommand() *cobra.Command {
	var flags outputFlags
	cmd := folderCommand("merge", "Join the shards of a run and write its results",
		"Join the shards of a run and write its results. If shards are missing, write\nresults from the others, name the missing ones, and exit with status 3.",
		"  shortq run my.yaml --shard 0/2 --out big\n  shortq run my.yaml --shard 1/2 --out big\n  shortq merge big", func(cmd *cobra.Command, set *results.Set) error {
			if _, err := flags.options(); err != nil {
				return err
			}
			if err := lockSet(set); err != nil {
				return err
			}
			lack, err := campaign.Merge(cmd.Context(), set.Folder, set.Plan)
			if err != nil {
				return err
			}
			if err = a.publish(cmd.Context(), set.Folder, set.Plan, &flags, true); err != nil && !errors.Is(err, errFailed) {
				return err
			}
			return cmp.Or(explainLack(set.Folder, lack), err)
		})
	flags.add(cmd, "svg")
	return cmd
}

func explainLack(folder *store.Folder, lack campaign.Lack) error {
	if len(lack.Shards) > 0 {
		names := make([]string, len(lack.Shards))
		for i, shard := range lack.Shards {
			names[i] = shard.String()
		}
		return fmt.Errorf("the results are partial; missing or unfinished shards: %s\n  submit the jobs again, or run each with:\n  shortq run %s --out %s --shard %s",
			strings.Join(names, ", "), shell.Quote(folder.ScenarioPath()), shell.Quote(folder.Dir), names[0])
	}
	if lack.Imprecise > 0 {
		return fmt.Errorf("the joined shards just miss the precision at %s\n  to go on, run the shards again with a --precision that is a tenth lower",
			results.Count(lack.Imprecise, "point"))
	}
	return nil
}
