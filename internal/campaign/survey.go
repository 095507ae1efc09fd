package campaign

import (
	"context"
	"fmt"
	"slices"

	"github.com/shortq/shortq/internal/parallel"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/store"
	"github.com/shortq/shortq/internal/theory"
	"github.com/shortq/shortq/sim"
)

// load returns the part of a point that this run extends, and its goal.
func (r *runner) load(ctx context.Context, p scenario.Point) (*store.Part, *goal, error) {
	g, err := newGoal(r.plan, p)
	if err != nil {
		return nil, nil, err
	}
	var shards []store.Shard
	if r.Shard != (store.Shard{}) {
		shards = append(shards, r.Shard)
	}
	part, parts, err := r.folder.ReadParts(p, shards...)
	if err != nil {
		return nil, nil, err
	}
	all := append([]*store.Part{part}, parts...)
	for _, stored := range all {
		if err := checkFit(ctx, g.simulator, stored); err != nil {
			return nil, nil, fmt.Errorf("the stored data of %s does not fit the scenario: %w; use another --out, or --fresh", p.Slug(), err)
		}
	}
	if len(parts) > 0 && !g.finished(part) {
		part = parts[0]
	}
	return part, g, g.keepAge(all...)
}

// A finding is the state in which a run finds a point.
type finding struct {
	task              *task
	stored            effort
	finished, surplus bool
}

// survey reads all stored data, so that damage shows before any work is done.
func (r *runner) survey(ctx context.Context) (tasks []*task, surplus bool, err error) {
	limit := &theory.TimeLimit{Allowance: forecastAllowance}
	find := func(ctx context.Context, p scenario.Point) (finding, error) { return r.find(ctx, p, limit) }
	err = parallel.Ordered(ctx, r.Workers, slices.Values(r.plan.StablePoints()), find, func(f finding) error {
		surplus = surplus || f.surplus
		if !f.finished {
			tasks = append(tasks, f.task)
		}
		if f.task.inShards {
			r.inShards.Add(1)
		}
		r.meter.enrol(&f.task.left, f.stored, f.finished)
		return nil
	})
	return tasks, surplus, err
}

func (r *runner) find(ctx context.Context, p scenario.Point, limit *theory.TimeLimit) (finding, error) {
	part, g, err := r.load(ctx, p)
	if err != nil {
		return finding{}, err
	}
	t := &task{point: p, slice: firstSlice}
	finished := g.finished(part)
	if len(r.split) > 0 {
		_, parts, err := r.folder.ReadParts(p, r.split...)
		if err != nil {
			return finding{}, err
		}
		t.inShards = slices.ContainsFunc(parts, holdsChunks)
		level, err := part.Join(parts)
		if err != nil {
			return finding{}, err
		}
		// Level parts are joined even if that is all there is to do.
		finished = finished || !level && g.stopReason(part) != Unfinished
	}
	t.hasData = part.Tally.Chunks() > 0
	if s := &r.plan.Scenario; !finished && s.Precision > 0 && s.Engine != sim.Rare {
		if n := needFor(ctx, s, p, limit); !n.blind {
			t.prior = min(n.toResolve, scenario.MaxPackets) / float64(r.Shard.Stride())
		}
	}
	if !finished {
		t.left.packets = t.estimate(g, part)
	}
	return finding{task: t, stored: effort{float64(part.Tally.Packets()), part.Seconds}, finished: finished, surplus: part.Next > g.budget}, nil
}
