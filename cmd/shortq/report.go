package main

import (
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/report"
	"github.com/shortq/shortq/internal/results"
	"github.com/shortq/shortq/internal/scenario"
)

func (a *app) reportCommand() *cobra.Command {
	var (
		flags             outputFlags
		points, quantiles string
	)
	cmd := a.folderCommand("report", "Write the results and pictures again from stored tallies",
		"Write the CSV files, the figures and report.html again, without simulating.\nWith --point, draw only those points, on a page of their own.",
		"  shortq report results/example --plots pdf\n  shortq report results/example --point 3\n  shortq report results/example --quantiles 0.99,0.99999", func(cmd *cobra.Command, set *results.Set) error {
			options, err := flags.options()
			if err != nil {
				return err
			}
			var levels []float64
			if cmd.Flags().Changed("quantiles") {
				if levels, err = scenario.ParseQuantiles("--quantiles", quantiles); err != nil {
					return err
				}
				set.Plan.SetQuantiles(levels)
			}
			if !cmd.Flags().Changed("point") {
				if err := lockSet(cmd.Context(), set, options); err != nil {
					return err
				}
				if err := storeQuantiles(set, levels, options); err != nil {
					return err
				}
				return a.publish(cmd.Context(), set.Folder, set.Plan, &flags, false, nil)
			}
			chosen, err := choosePoints(set, points)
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
	cmd.Flags().StringVar(&points, "point", "", "points to draw, numbered as in summary.csv")
	cmd.Flags().StringVar(&quantiles, "quantiles", "", "levels of percentiles to give from now on")
	flags.add(cmd, "svg")
	return cmd
}

// storeQuantiles makes some levels, if there are any, part of the scenario of a locked folder.
func storeQuantiles(set *results.Set, levels []float64, options report.Options) error {
	if len(levels) == 0 {
		return nil
	}
	set.Plan.SetQuantiles(levels)
	if err := refuseForeign(set.Folder, &set.Plan.Sweep, options); err != nil {
		return err
	}
	return set.Folder.WritePlan(set.Plan)
}
