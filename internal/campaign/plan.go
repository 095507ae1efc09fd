package campaign

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/store"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
)

// planFor returns the plan under which a sweep would continue a folder. It only reads.
func planFor(ctx context.Context, folder *store.Folder, sweep *scenario.Sweep) (*store.Plan, error) {
	s := &sweep.Scenario
	plan := &store.Plan{Sweep: *sweep, Streams: sim.StreamVersion, Counted: s.Thresholds, SplitLight: s.Engine == sim.Rare}
	follow := followPlan
	if !folder.HasPlan() {
		follow = followTallies
	}
	differences, err := follow(ctx, folder, plan)
	if err == nil && len(differences) > 0 {
		err = input.Errorf("the scenario conflicts with the data in %s:\n  %s\nuse another --out, or --fresh to discard that data",
			folder.Dir, strings.Join(differences[:min(len(differences), maxConflicts)], "\n  "))
	}
	return plan, err
}

const maxConflicts = 10 // that a message lists

// followPlan keeps the stored points at the thresholds that they were counted at,
// and gives new points the settings of the new plan. It returns the conflicts.
func followPlan(_ context.Context, folder *store.Folder, plan *store.Plan) ([]string, error) {
	stored, err := folder.ReadPlan()
	if err != nil {
		return nil, err
	}
	plan.Counted, plan.Apart, plan.SplitLight = stored.Counted, stored.Apart, stored.SplitLight
	plan.KeepCodeCaveats(&stored.Sweep)
	known := stored.Slugs()
	slices.Sort(known)
	var apart []string
	for _, p := range bracketed(plan) {
		if _, found := slices.BinarySearch(known, p.Slug()); !found {
			apart = append(apart, p.Slug())
		}
	}
	plan.CountApart(apart, plan.Scenario.Thresholds)
	return conflicts(stored, plan), nil
}

// followTallies is followPlan for a folder that has lost its plan. The tallies
// then say where they were counted, and whether the new plan could have made them.
func followTallies(ctx context.Context, folder *store.Folder, plan *store.Plan) (found []string, err error) {
	slugs, err := folder.Slugs()
	if err != nil || len(slugs) == 0 {
		return nil, err
	}
	shards, err := folder.Shards()
	if err != nil {
		return nil, err
	}
	points := map[string]scenario.Point{}
	for _, p := range plan.StablePoints() {
		points[p.Slug()] = p
	}
	groups := map[string]store.Counting{}
	for _, slug := range slugs {
		p, planned := points[slug]
		if !planned {
			found = append(found, notPlanned(slug))
			continue
		}
		all, err := folder.ReadAll(p, shards)
		if err != nil {
			return nil, err
		}
		counted := all.Tally.Counted()
		fits := func(config sim.Config) bool {
			simulator, err := sim.New(config)
			return err == nil && checkFit(ctx, simulator, all) == nil
		}
		switch {
		case fits(plan.Config(p, counted)):
		case fits(plan.Scenario.Config(p, counted)):
			plan.SplitLight = false
		default:
			found = append(found, slug+" was simulated with another engine, depth or version of the random streams")
		}
		key := fmt.Sprint(counted)
		groups[key] = store.Counting{Thresholds: counted, Points: append(groups[key].Points, slug)}
	}
	for _, key := range slices.Sorted(maps.Keys(groups)) {
		plan.CountApart(groups[key].Points, groups[key].Thresholds)
	}
	return found, nil
}

// checkFit reports a part that the simulator's chunks could not be added to, by
// adding none.
func checkFit(ctx context.Context, simulator *sim.Simulator, part *store.Part) error {
	if !holdsChunks(part) {
		return nil // which spares the memory of an engine
	}
	none, err := simulator.RunChunks(ctx, 0, 0, 1)
	if err != nil {
		return err
	}
	return none.Add(part.Tally)
}

// bracketed returns the points that lack an exact count at some threshold of the plan.
func bracketed(plan *store.Plan) (points []scenario.Point) {
	// The answer takes a sort of all the thresholds, and is the same for many points.
	type kind struct {
		step  int64
		group int
	}
	lacks := map[kind]bool{}
	for _, p := range plan.StablePoints() {
		k := kind{p.Step(), plan.GroupOf(p)}
		if _, known := lacks[k]; !known {
			lacks[k] = len(sim.Uncounted(p.Link, plan.CountedAt(p), plan.Scenario.Thresholds)) > 0
		}
		if lacks[k] {
			points = append(points, p)
		}
	}
	return points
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

	links, settings := map[string]link.Link{}, map[scenario.Setting]bool{}
	for _, p := range plan.Points {
		links[p.Slug()] = p.Link
		for _, s := range p.Settings() {
			settings[s] = true
		}
	}
	for _, p := range stored.Points {
		now, kept := links[p.Slug()]
		switch {
		case len(found) >= maxConflicts:
			return found
		case kept:
			differs("the error probability of "+p.Slug(), fmt.Sprint(p.ErrorProb), fmt.Sprint(now.ErrorProb))
			differs("the retry error probabilities of "+p.Slug(), p.RetryErrorProbs.String(), now.RetryErrorProbs.String())
			differs("the Doppler frequency of "+p.Slug(), fmt.Sprint(p.Doppler.Frequency, " per CU"), fmt.Sprint(now.Doppler.Frequency, " per CU"))
			if p.Doppler.Curve != now.Doppler.Curve {
				found = append(found, "the error curve of "+p.Slug()+" is not the same there as here")
			}
		case p.Stable():
			for _, s := range p.Settings() {
				if !settings[s] {
					settings[s] = true // it is named once
					found = append(found, fmt.Sprintf("%s %s is there but not here; to keep it, list it beside the new values", s.Key, s.Value))
				}
			}
			if len(found) == 0 { // the new points all set a key that this one leaves out
				found = append(found, notPlanned(p.Slug()))
			}
		}
	}
	return found
}

func notPlanned(slug string) string {
	return slug + " is there but not here; to keep it, list its values beside the new ones"
}
