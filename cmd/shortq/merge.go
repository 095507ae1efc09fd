package main

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/shortq/shortq/internal/campaign"
	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/internal/results"
	"github.com/shortq/shortq/internal/shell"
	"github.com/shortq/shortq/internal/store"
)

func (a *app) mergeCommand() *cobra.Command {
	var flags outputFlags
	cmd := a.folderCommand("merge", "Join the shards of a run and write its results",
		"Join the shards of a run and write its results. If shards are missing, write\nresults from the others, name the missing ones, and exit with status 3.",
		"  shortq run my.yaml --shard 0/2 --out big\n  shortq run my.yaml --shard 1/2 --out big\n  shortq merge big", func(cmd *cobra.Command, set *results.Set) error {
			options, err := flags.options()
			if err != nil {
				return err
			}
			if err := lockSet(cmd.Context(), set, options); err != nil {
				return err
			}
			shards, err := set.Folder.Shards()
			if err != nil {
				return err
			}
			lack, err := campaign.Merge(cmd.Context(), set.Folder, set.Plan)
			if err != nil {
				return err
			}
			if err = a.publish(cmd.Context(), set.Folder, set.Plan, &flags, len(shards) > 0, nil); err != nil && !errors.Is(err, errFailed) {
				return err
			}
			return cmp.Or(explainPartial(set.Folder, lack), err)
		})
	flags.add(cmd, "svg")
	return cmd
}

func explainPartial(folder *store.Folder, lack campaign.Lack) error {
	if lack.Age {
		return fmt.Errorf("the results are partial: some stored data has not counted the age, and a shard cannot add it\n  to add it: shortq run %s --out %s",
			shell.Quote(folder.ScenarioPath()), shell.Quote(folder.Dir))
	}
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
			prose.Count(lack.Imprecise, "point"))
	}
	return nil
}
