package store

import (
	"errors"
	"io/fs"
	"os"
	"slices"

	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/sim"
)

// A Plan is what a folder's tallies were simulated for.
type Plan struct {
	scenario.Sweep
	Streams int `json:"stream_version"`
	// Counted are the thresholds of the folder's first scenario. A tally keeps its
	// exact counts there, whatever later scenarios ask for.
	Counted []int64 `json:"counted_thresholds"`
	// Apart are the points that were counted at other thresholds.
	Apart []Counting `json:"counted_apart,omitempty"`
	// SplitLight is passed on to [sim.Config]. A folder that was begun without it continues without it.
	SplitLight bool `json:"split_light,omitempty"`
}

// Config returns what to simulate for a point, with exact counts at the thresholds.
func (p *Plan) Config(point scenario.Point, thresholds []int64) sim.Config {
	config := p.Scenario.Config(point, thresholds)
	config.SplitLight = p.SplitLight
	return config
}

// A Counting is the thresholds at which some points have exact counts.
type Counting struct {
	Thresholds []int64  `json:"thresholds"`
	Points     []string `json:"points"` // slugs, in rising order
}

// GroupOf returns the index in Apart that lists a point, or -1.
func (p *Plan) GroupOf(point scenario.Point) int {
	return slices.IndexFunc(p.Apart, func(c Counting) bool {
		_, found := slices.BinarySearch(c.Points, point.Slug())
		return found
	})
}

// CountedAt returns the thresholds at which a point has exact counts.
func (p *Plan) CountedAt(point scenario.Point) []int64 {
	if group := p.GroupOf(point); group >= 0 {
		return p.Apart[group].Thresholds
	}
	return p.Counted
}

// CountApart sets the thresholds of points that have none of their own yet.
func (p *Plan) CountApart(slugs []string, thresholds []int64) {
	if len(slugs) > 0 {
		p.Apart = append(p.Apart, Counting{Thresholds: thresholds, Points: slices.Sorted(slices.Values(slugs))})
	}
}

// HasPlan reports whether a run has begun in the folder.
func (f *Folder) HasPlan() bool {
	_, err := os.Stat(f.state("plan"))
	return err == nil
}

// ReadPlan returns the stored plan. A folder without one is bad input.
func (f *Folder) ReadPlan() (*Plan, error) {
	var plan Plan
	advice := "delete it and run the scenario again, which keeps the tallies; " + f.ScenarioPath() + " is a copy of that"
	_, err := readSealed(f.state("plan"), advice, &plan)
	if info, statErr := os.Stat(f.Dir); errors.Is(err, fs.ErrNotExist) || statErr == nil && !info.IsDir() {
		return nil, input.Errorf("%s is not a result folder: it has no state/plan", f.Dir)
	}
	return &plan, err
}

// WritePlan stores the plan.
func (f *Folder) WritePlan(plan *Plan) error {
	if err := f.keepEditedScenario(plan.YAML); err != nil {
		return err
	}
	if err := replace(f.ScenarioPath(), true, writeString(plan.YAML)); err != nil {
		return err
	}
	return writeSealed(f.state("plan"), true, plan, nil)
}

// keepEditedScenario renames state/scenario.yaml unless it is the stored plan's text, or the
// text that is about to be written. The plan thus serves as its checksum.
func (f *Folder) keepEditedScenario(next string) error {
	text, err := os.ReadFile(f.ScenarioPath())
	if errors.Is(err, fs.ErrNotExist) || f.cleared || err == nil && string(text) == next {
		return nil
	}
	stored, err := f.ReadPlan()
	if err == nil && string(text) == stored.YAML {
		return nil
	}
	return f.results.keep(f.ScenarioPath(), err == nil)
}
