// Package campaign simulates the points of a sweep into a result folder: it
// decides what work is missing, spreads it over workers, and saves as it goes.
package campaign

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/store"
	"github.com/shortq/shortq/sim"
)

// Check reports, without changing the folder, whether a sweep conflicts with it.
func Check(folder *store.Folder, sweep *scenario.Sweep, fresh bool) error {
	if path := folder.Foreign(); path != "" {
		return input.Errorf("%s was not written by shortq and would be overwritten; move it, or choose another --out", path)
	}
	if fresh {
		return nil
	}
	_, err := planFor(folder, sweep)
	return err
}

// Begin locks a folder, for one shard or for all of it, and makes a sweep its
// plan. The caller unlocks the folder, even after an error.
func Begin(ctx context.Context, folder *store.Folder, sweep *scenario.Sweep, shard store.Shard, fresh bool) (*store.Plan, error) {
	if err := folder.Lock(shard); err != nil {
		return nil, err
	}
	if fresh {
		if err := folder.Clear(); err != nil {
			return nil, err
		}
	}
	if shard == (store.Shard{}) && folder.HasPlan() {
		// An undivided run can take over from shards that have all ended together.
		stored, err := folder.ReadPlan()
		if err == nil {
			_, err = Merge(ctx, folder, stored)
		}
		if err != nil {
			return nil, err
		}
	}
	return adopt(folder, sweep, shard)
}

// Announce makes a sweep the plan of a folder in which shards will run, or are
// running. It replaces a split of which no shard has started.
func Announce(folder *store.Folder, sweep *scenario.Sweep, shards int, fresh bool) error {
	defer folder.Unlock()
	// If the folder can be locked whole, no shard is running.
	err := folder.Lock(store.Shard{})
	switch {
	case err == nil && fresh:
		err = folder.Clear()
	case err == nil:
		err = folder.RemoveUnusedSplit()
	case errors.Is(err, store.ErrLocked) && !fresh:
		err = nil
	}
	if folder.Unlock(); err != nil {
		return err
	}
	if err := folder.Share(); err != nil {
		return err
	}
	_, err = adopt(folder, sweep, store.Shard{Count: shards})
	return err
}

func adopt(folder *store.Folder, sweep *scenario.Sweep, shard store.Shard) (plan *store.Plan, err error) {
	err = folder.InTurn(shard, func() error {
		if plan, err = planFor(folder, sweep); err != nil {
			return err
		}
		shards, err := folder.Shards()
		if err != nil {
			return err
		}
		if len(shards) > 0 && shard.Count != len(shards) {
			return input.Errorf("%s holds a run in %d shards that have not been joined; "+
				"go on with --shard I/%[2]d and merge them, or use another --out, or --fresh", folder.Dir, len(shards))
		}
		if stored, err := folder.ReadPlan(); err == nil && stored.YAML == plan.YAML {
			return nil
		}
		return folder.WritePlan(plan)
	})
	return plan, err
}

func planFor(folder *store.Folder, sweep *scenario.Sweep) (*store.Plan, error) {
	plan := &store.Plan{Sweep: *sweep, Streams: sim.StreamVersion, Counted: sweep.Scenario.Thresholds}
	if !folder.HasPlan() {
		return plan, nil
	}
	stored, err := folder.ReadPlan()
	if err != nil {
		return nil, err
	}
	plan.Counted = stored.Counted
	if differences := conflicts(stored, plan); len(differences) > 0 {
		return nil, input.Errorf("the scenario conflicts with the data in %s:\n  %s\nuse another --out, or --fresh to discard that data",
			folder.Dir, strings.Join(differences, "\n  "))
	}
	return plan, nil
}

// conflicts names what would make the stored data wrong for the new plan, or
// drop it from the results.
func conflicts(stored, plan *store.Plan) []string {
	var found []string
	differs := func(what, was, is string) {
		if was != is {
			found = append(found, fmt.Sprintf("%s is %s there and %s here", what, was, is))
		}
	}
	differs("the version of the random streams", fmt.Sprint(stored.Streams), fmt.Sprint(plan.Streams))
	differs("engine", string(stored.Scenario.Engine), string(plan.Scenario.Engine))
	if len(found) == 0 {
		differs("depth", fmt.Sprint(stored.Scenario.Depth), fmt.Sprint(plan.Scenario.Depth))
	}

	errorProbs, settings := map[string]float64{}, map[scenario.Setting]bool{}
	for _, p := range plan.Points {
		errorProbs[p.Slug()] = p.ErrorProb
		for _, s := range p.Settings() {
			settings[s] = true
		}
	}
	for _, p := range stored.Points {
		if len(found) >= 10 {
			break
		}
		if errorProb, ok := errorProbs[p.Slug()]; ok {
			differs("the error probability of "+p.Slug(), fmt.Sprint(p.ErrorProb), fmt.Sprint(errorProb))
		}
		for _, s := range p.Settings() {
			if !settings[s] && p.Link().Stable() {
				settings[s] = true
				found = append(found, fmt.Sprintf("%s %s is there but not here; to keep it, list it beside the new values", s.Key, s.Value))
			}
		}
	}

	steps := map[int64]bool{}
	for _, p := range plan.StablePoints() {
		step := p.Link().Step()
		if steps[step] {
			continue
		}
		steps[step] = true
		if missing := sim.Uncounted(p.Link(), stored.Counted, plan.Scenario.Thresholds); len(missing) > 0 {
			return append(found, fmt.Sprintf("thresholds %v are new, and the stored tallies have no exact count there", missing[:min(5, len(missing))]))
		}
	}
	return found
}
