package main

import (
	"errors"
	"time"

	"github.com/spf13/cobra"

	"github.com/shortq/shortq/internal/campaign"
	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/shell"
	"github.com/shortq/shortq/internal/slurm"
	"github.com/shortq/shortq/internal/store"
)

func (a *app) slurmCommand() *cobra.Command {
	var (
		flags  runFlags
		job    slurm.Job
		submit bool
	)
	cmd := &cobra.Command{
		Use:   "slurm SCENARIO --shards N [-- SBATCH-ARGS...]",
		Short: "Write, and perhaps submit, a Slurm job array with its merge job",
		Long: `Write a Slurm job array that runs a scenario in shards, and a merge job that
depends on it, into DIR/slurm. DIR and this program must be on a file system
that the nodes share. Submit again to resume tasks that did not finish.`,
		Example: "  shortq slurm overnight --shards 16 --out big --submit -- \\\n    --cpus-per-task 8 --time 9:00:00",
		RunE: func(cmd *cobra.Command, args []string) error {
			if dash := cmd.ArgsLenAtDash(); dash >= 0 {
				args, job.Args = args[:dash], args[dash:]
			}
			if len(args) > 1 {
				return input.Errorf("slurm takes one scenario, and got %d; arguments for sbatch go after --", len(args))
			}
			_, optionsErr := flags.options()
			if !cmd.Flags().Changed("shards") {
				return input.Errorf("--shards is missing; want the number of tasks, from 1 to %d", store.MaxShards)
			}
			flags.workers = max(1, job.Shards) * job.CPUs()
			runs, err := a.planRuns(cmd, args, &flags, campaign.AllShards)
			if err := errors.Join(job.Check(), optionsErr, err); err != nil {
				return err
			}
			if err := runs[0].folder.RefuseForeign(slurm.Files); err != nil {
				return err
			}
			a.warn(append(job.Warnings(time.Duration(runs[0].sweep.Scenario.MaxTime)), runs[0].warnings...)...)
			job.Folder, job.Plots = runs[0].folder, flags.plots
			defer a.release(job.Folder)
			if err := campaign.Announce(cmd.Context(), job.Folder, runs[0].sweep, job.Shards, flags.fresh); err != nil {
				return err
			}
			script, err := job.Write()
			if err != nil {
				return err
			}
			if submit {
				return slurm.Submit(cmd.Context(), script, a.out, a.err)
			}
			a.out.printf("To submit: sh %s\n", shell.Quote(script))
			return nil
		},
	}
	addScenarioFlags(cmd, allButGenerated)
	cmd.Flags().IntVar(&job.Shards, "shards", 0, "tasks in the job array")
	cmd.Flags().IntVar(&job.Throttle, "throttle", 0, "most tasks to run at once (default no limit)")
	cmd.Flags().StringVar(&flags.out, "out", "", "result folder (default results/NAME)")
	cmd.Flags().BoolVar(&submit, "submit", false, "submit the jobs with sbatch")
	cmd.Flags().BoolVar(&flags.fresh, "fresh", false, "discard the folder's stored data first")
	flags.addPlots(cmd, "svg")
	return cmd
}
