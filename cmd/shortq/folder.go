package main

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/results"
	"github.com/shortq/shortq/internal/scenario"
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
func lockSet(ctx context.Context, set *results.Set) (err error) {
	if err = set.Folder.Lock(ctx, store.Shard{}); err == nil {
		set.Plan, err = set.Folder.ReadPlan()
	}
	return err
}

// openSet opens an existing result folder, without locking it.
func openSet(dir string) (*results.Set, error) {
	folder := store.At(dir)
	plan, err := folder.ReadPlan()
	if named := store.At(filepath.Join("results", strings.TrimSuffix(dir, filepath.Ext(dir)))); !folder.HasPlan() && named.HasPlan() {
		return nil, input.Errorf("%v; did you mean %s?", err, named.Dir)
	}
	if err != nil {
		return nil, err
	}
	return results.Open(folder, plan)
}

// choosePoints returns the stable points that a --point flag lists.
func choosePoints(plan *store.Plan, list string) ([]scenario.Point, error) {
	var points []scenario.Point
	for text := range strings.SplitSeq(list, ",") {
		index, err := strconv.Atoi(strings.TrimSpace(text))
		if err != nil || index < 1 || index > len(plan.Points) {
			return nil, input.Errorf("--point: %s is no point of this run; want 1 to %d, as in summary.csv", input.Quote(text), len(plan.Points))
		}
		p := plan.Points[index-1]
		if !p.Stable() {
			return nil, input.Errorf("--point: point %d was not simulated: %s", index, p.Instability())
		}
		if !slices.Contains(points, p) {
			points = append(points, p)
		}
	}
	return points, nil
}
