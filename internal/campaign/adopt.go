// Package campaign simulates the points of a sweep into a result folder: it
// decides what work is missing, spreads it over workers, and saves as it goes.
package campaign

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/store"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
)

// Check reports, without changing the folder, whether a sweep conflicts with its
// data, and returns warnings about what that data cannot give. The shard is the one
// that will run, or [AllShards].
func Check(ctx context.Context, folder *store.Folder, sweep *scenario.Sweep, shard store.Shard) ([]string, error) {
	plan, err := planFor(ctx, folder, sweep)
	if err == nil {
		err = refuseShard(folder, plan, shard)
	}
	if err != nil {
		return nil, err
	}
	points := bracketed(plan)
	if len(points) == 0 {
		return nil, nil
	}
	p := points[0]
	missing := sim.Uncounted(p.Link, plan.CountedAt(p), plan.Scenario.Thresholds)
	return []string{fmt.Sprintf("the data in %s has no exact count at the new thresholds %v, so those rows are bracketed by the counts on either side; "+
		"another --out would count them exactly", folder.Dir, missing[:min(5, len(missing))])}, nil
}

// AllShards stands for shards that have yet to be announced, whatever their number.
var AllShards = store.Shard{Index: -1}

// refuseShard returns bad input if a shard could not continue a folder under a plan.
func refuseShard(folder *store.Folder, plan *store.Plan, shard store.Shard) error {
	if shard == (store.Shard{}) {
		return nil
	}
	shards, err := folder.Shards()
	if err != nil {
		return err
	}
	if len(shards) > 0 && shard.Count > 0 && shard.Count != len(shards) {
		return input.Errorf("%s holds a run in %d shards whose chunks another split would repeat; "+
			"go on with --shard I/%[2]d or without --shard, or use another --out, or --fresh", folder.Dir, len(shards))
	}
	if !slices.Contains(plan.Scenario.Metrics, link.Age) {
		return nil
	}
	// Under a plan that stays as it is, each of a thousand shards need not read the parts of all.
	if stored, err := folder.ReadPlan(); err == nil && stored.YAML == plan.YAML && shard != AllShards {
		shards = []store.Shard{shard}
	}
	for _, p := range plan.StablePoints() {
		whole, parts, err := folder.ReadParts(p, shards...)
		if err == nil {
			err = refuseRecount(&plan.Scenario, append(parts, whole))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// Begin locks a folder, for one shard or for all of it, and makes a sweep its
// plan. The caller unlocks the folder, even after an error.
func Begin(ctx context.Context, folder *store.Folder, sweep *scenario.Sweep, shard store.Shard, fresh bool) (*store.Plan, error) {
	if err := folder.Lock(ctx, shard); err != nil {
		return nil, err
	}
	if fresh {
		if err := folder.Clear(); err != nil {
			return nil, err
		}
	}
	if shard == (store.Shard{}) && folder.HasPlan() {
		// What the shards have left level needs no catching up.
		stored, err := folder.ReadPlan()
		if err == nil {
			_, err = Merge(ctx, folder, stored)
		}
		if err != nil {
			return nil, err
		}
	}
	return adopt(ctx, folder, sweep, shard)
}

// Announce makes a sweep the plan of a folder in which shards will run, or are
// running. It replaces a split of which no shard has started.
func Announce(ctx context.Context, folder *store.Folder, sweep *scenario.Sweep, shards int, fresh bool) error {
	defer folder.Unlock()
	// If the folder can be locked whole, no shard is running.
	err := folder.Lock(ctx, store.Shard{})
	switch {
	case err == nil && fresh:
		err = folder.Clear()
	case err == nil:
		err = folder.RemoveUnusedSplit()
	case errors.Is(err, store.ErrLocked) && !fresh:
		err = nil
	}
	folder.Unlock()
	if err != nil {
		return err
	}
	if err := folder.Share(ctx); err != nil {
		return err
	}
	_, err = adopt(ctx, folder, sweep, store.Shard{Count: shards})
	return err
}

func adopt(ctx context.Context, folder *store.Folder, sweep *scenario.Sweep, shard store.Shard) (plan *store.Plan, err error) {
	err = folder.InTurn(ctx, shard, func() error {
		if plan, err = planFor(ctx, folder, sweep); err != nil {
			return err
		}
		if err := refuseShard(folder, plan, shard); err != nil {
			return err
		}
		if stored, err := folder.ReadPlan(); err == nil {
			if stored.YAML == plan.YAML {
				return nil
			}
			if err := labelTimeOuts(folder, stored); err != nil {
				return err
			}
		}
		return folder.WritePlan(plan)
	})
	return plan, err
}
