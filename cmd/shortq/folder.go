package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/report"
	"github.com/shortq/shortq/internal/results"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/scenario/filter"
	"github.com/shortq/shortq/internal/store"
)

// folderCommand returns a command whose one argument is a result folder.
func (a *app) folderCommand(name, short, long, example string, run func(*cobra.Command, *results.Set) error) *cobra.Command {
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
			defer a.release(set.Folder)
			return run(cmd, set)
		},
	}
}

// release unlocks a folder, and says which edited files the command has kept in it.
func (a *app) release(folder *store.Folder) {
	folder.Unlock()
	a.note(folder.KeptNotes()...)
}

// lockSet locks an open folder in order to write its results, and reads its plan again
// under the lock.
func lockSet(ctx context.Context, set *results.Set, options report.Options) (err error) {
	if err := set.Folder.Lock(ctx, store.Shard{}); err != nil {
		return err
	}
	if set.Plan, err = set.Folder.ReadPlan(); err != nil {
		return err
	}
	return refuseForeign(set.Folder, &set.Plan.Sweep, options)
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

// openSets opens result folders, each once.
func openSets(dirs []string) (sets []*results.Set, err error) {
	for _, dir := range dirs {
		set, err := openSet(dir)
		if err != nil {
			return nil, err
		}
		if !slices.ContainsFunc(sets, func(other *results.Set) bool { return isSameFile(dir, other.Folder.Dir) }) {
			sets = append(sets, set)
		}
	}
	return sets, nil
}

func isSameFile(a, b string) bool {
	first, firstErr := os.Stat(a)
	second, secondErr := os.Stat(b)
	return firstErr == nil && secondErr == nil && os.SameFile(first, second)
}

// pointFlags choose among the points of result folders.
type pointFlags struct {
	points string
	where  []string
	// warnings are on how the flags were read.
	warnings []string
}

func (f *pointFlags) addPoints(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.points, "point", "", "only these points, numbered as in summary.csv")
	cmd.Flags().StringArrayVar(&f.where, "where", nil, "only points with `KEY=X`: policy=replace, n=100:200")
}

// choose returns the stable points that the flags select in each folder, and counts the
// unstable points that they select. It is an error if no folder has a stable point left.
func (f *pointFlags) choose(sets []*results.Set) (chosen [][]scenario.Point, unstable int, err error) {
	chosen = make([][]scenario.Point, len(sets))
	for i, set := range sets {
		if chosen[i] = slices.Clone(set.Plan.Points); f.points != "" {
			if chosen[i], err = choosePoints(set, f.points); err != nil {
				return nil, 0, err
			}
		}
	}
	holds, warnings, err := filter.Where("--where", f.where, slices.Concat(chosen...))
	f.warnings = append(f.warnings, warnings...)
	if err != nil {
		return nil, 0, err
	}
	for i := range chosen {
		matching := slices.DeleteFunc(chosen[i], func(p scenario.Point) bool { return !holds(p) })
		chosen[i] = slices.DeleteFunc(matching, func(p scenario.Point) bool { return !p.Stable() })
		unstable += len(matching) - len(chosen[i])
	}
	if len(slices.Concat(chosen...)) == 0 {
		return nil, 0, input.Errorf("--where: all the chosen points are unstable, and were not simulated")
	}
	return chosen, unstable, nil
}

// choosePoints returns the stable points that a --point flag lists.
func choosePoints(set *results.Set, list string) ([]scenario.Point, error) {
	plan := set.Plan
	var points []scenario.Point
	for text := range strings.SplitSeq(list, ",") {
		index, err := strconv.Atoi(strings.TrimSpace(text))
		if err != nil || index < 1 || index > len(plan.Points) {
			return nil, input.Errorf("--point: %s is no point of %s; want 1 to %d, as in summary.csv", input.Quote(text), set.Folder.Dir, len(plan.Points))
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
