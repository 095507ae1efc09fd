package store

import (
	"errors"
	"io/fs"
	"os"
	"time"

	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/scenario"
)

// A Plan is what a folder's tallies were simulated for.
type Plan struct {
	scenario.Sweep
	Streams int `json:"stream_version"`
	// Counted are the thresholds of the folder's first scenario. Every tally has
	// exact counts there, whatever later scenarios ask for.
	Counted []int64 `json:"counted_thresholds"`
}

// HasPlan reports whether a run has begun in the folder.
func (f *Folder) HasPlan() bool {
	_, err := os.Stat(f.state("plan"))
	return err == nil
}

// ReadPlan returns the stored plan. A folder without one is bad input.
func (f *Folder) ReadPlan() (*Plan, error) {
	var plan Plan
	_, err := readSealed(f.state("plan"), "delete it and run the scenario again, which keeps the tallies", &plan)
	if info, statErr := os.Stat(f.Dir); errors.Is(err, fs.ErrNotExist) || statErr == nil && !info.IsDir() {
		return nil, input.Errorf("%s is not a result folder: it has no state/plan", f.Dir)
	}
	return &plan, err
}

// WritePlan stores the plan.
func (f *Folder) WritePlan(plan *Plan) error {
	if err := replace(f.ScenarioPath(), true, writeString(plan.YAML)); err != nil {
		return err
	}
	return writeSealed(f.state("plan"), true, plan, nil)
}

// Progress is what a run, or one shard of it, last said of itself.
type Progress struct {
	Started time.Time `json:"started"`
	Updated time.Time `json:"updated"`
	Workers int       `json:"workers"`
	// Packets includes those that earlier runs stored.
	Packets float64 `json:"packets"`
	// Rate is in packets a second.
	Rate float64 `json:"rate"`
	// Share is the part of the work that is done, and SecondsLeft the time that
	// the rest should take; negative if it is not known yet.
	Share       float64 `json:"share"`
	SecondsLeft float64 `json:"seconds_left"`
	PointsDone  int     `json:"points_done"`
	Points      int     `json:"points"`
	// TimedOut reports that max_time ended the run.
	TimedOut bool `json:"timed_out"`
}

// WriteProgress records progress. It is not synced, being only advisory.
func (f *Folder) WriteProgress(shard Shard, p Progress) error {
	return writeSealed(f.inShard(shard, "progress"), false, &p, nil)
}

// ReadProgress reports false if there is no readable record.
func (f *Folder) ReadProgress(shard Shard) (p Progress, ok bool) {
	_, err := readSealed(f.inShard(shard, "progress"), "", &p)
	return p, err == nil
}
