// Package results writes the CSV files and the manifest of a result folder, from
// its stored tallies.
package results

import (
	"cmp"
	"context"
	"slices"

	"github.com/shortq/shortq/internal/campaign"
	"github.com/shortq/shortq/internal/compare"
	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/store"
	"github.com/shortq/shortq/internal/target"
	"github.com/shortq/shortq/internal/theory"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
)

// A Set is a result folder, opened for reading its results.
type Set struct {
	Folder *store.Folder
	Plan   *store.Plan
	// Curves, once Write has run, has an entry for each point and metric, without
	// its Rows and with only some of its Requested.
	Curves []compare.Curve
	// WithUnlisted is Curves with those that only the Target needs.
	WithUnlisted []compare.Curve
	Target       target.Target
	// Partial lets an interrupted Write replace the results with what it has.
	Partial bool
	// Omitted counts the points that Write had no time for.
	Omitted int
	// Limit, if not nil, bounds the time that each point's exact values may take.
	Limit *theory.TimeLimit

	shards   []store.Shard
	level    float64 // of each curve's test
	progress store.Progress
	// slow has an entry, by index, for each point whose curves took Write long. The first few
	// hold those curves, so that the figures need not work them out again.
	slow map[int][]compare.Curve
}

// Open prepares to read a folder's tallies.
func Open(folder *store.Folder, plan *store.Plan) (*Set, error) {
	shards, err := folder.Shards()
	curves := len(plan.StablePoints()) * len(plan.Scenario.Metrics)
	return &Set{
		Folder: folder, Plan: plan, Target: target.Of(&plan.Sweep), shards: shards,
		level: compare.Level(plan.Scenario.Alpha, curves), progress: campaign.LastProgress(folder, plan, shards),
	}, err
}

// Stored returns all that is stored for a point, and why there is no more.
func (s *Set) Stored(p scenario.Point) (*store.Part, campaign.Reason, error) {
	part, err := s.Folder.ReadAll(p, s.shards)
	if err != nil {
		return nil, "", err
	}
	stop, err := campaign.StopReason(s.Plan, p, part, s.progress.TimedOut)
	return part, stop, err
}

// Counted is Stored for a point that must have counted a metric.
func (s *Set) Counted(p scenario.Point, metric link.Metric) (*sim.Tally, campaign.Reason, error) {
	part, stop, err := s.Stored(p)
	if err != nil {
		return nil, "", err
	}
	if part.Tally.Lacks(metric) > 0 {
		return nil, "", input.Errorf("--metric: point %d has not counted the %s; run the scenario of %s again with --metric %s",
			p.Index, prose.Metric(metric), s.Folder.Dir, metric)
	}
	return part.Tally, stop, nil
}

// Curve returns one curve of a stable point in full.
func (s *Set) Curve(ctx context.Context, p scenario.Point, metric link.Metric) (*compare.Curve, error) {
	tally, stop, err := s.Counted(p, metric)
	if err != nil {
		return nil, err
	}
	c, err := compare.WithTheory(ctx, &s.Plan.Scenario, p, metric, tally, s.level)
	c.Stop = stop
	return &c, err
}

// CurveAt is Curve with rows at some thresholds only, and no test.
func (s *Set) CurveAt(ctx context.Context, p scenario.Point, metric link.Metric, thresholds []int64, levels ...float64) (*compare.Curve, error) {
	tally, stop, err := s.Counted(p, metric)
	if err != nil {
		return nil, err
	}
	c, err := compare.AtThresholds(ctx, &s.Plan.Scenario, p, metric, tally, thresholds, levels...)
	c.Stop = stop
	return &c, err
}

// CurvesOf returns a stable point's curves in full, as Write has found them if it has run.
// Any that only the target needs come last.
func (s *Set) CurvesOf(ctx context.Context, p scenario.Point) ([]compare.Curve, error) {
	kept, isSlow := s.slow[p.Index]
	if kept != nil {
		return slices.Clone(kept), nil
	}
	var limit *theory.TimeLimit
	if isSlow {
		limit = s.Limit
	}
	curves, _, err := s.compare(ctx, p, limit)
	return curves, cmp.Or(err, ctx.Err())
}

func (s *Set) compare(ctx context.Context, p scenario.Point, limit *theory.TimeLimit) ([]compare.Curve, *store.Part, error) {
	part, stop, err := s.Stored(p)
	if err != nil {
		return nil, nil, err
	}
	ctx, end := limit.Start(ctx)
	defer end()
	curves, err := s.judge(stop, func(metric link.Metric) (compare.Curve, error) {
		return compare.WithTheory(ctx, &s.Plan.Scenario, p, metric, part.Tally, s.level)
	})
	return curves, part, err
}

// judge makes a point's curves, and gives them their answers on the target.
func (s *Set) judge(stop campaign.Reason, curveOf func(link.Metric) (compare.Curve, error)) (curves []compare.Curve, err error) {
	listed := s.Plan.Scenario.Metrics
	for i, metric := range slices.Concat(listed, s.Target.Unlisted()) {
		c, err := curveOf(metric)
		if err != nil {
			return nil, err
		}
		c.Stop, c.Unlisted = stop, i >= len(listed)
		curves = append(curves, c)
	}
	s.Target.Judge(curves)
	return curves, nil
}
