package campaign

import (
	"context"
	"fmt"
	"slices"

	"github.com/shortq/shortq/internal/parallel"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/store"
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
	packets           int64
	finished, surplus bool
}

// survey reads all stored data, so that damage shows before any work is done.
func (r *runner) survey(ctx context.Context) (tasks []*task, surplus bool, err error) {
	err = parallel.Ordered(ctx, r.Workers, slices.Values(r.plan.StablePoints()), r.find, func(f finding) error {
		surplus = surplus || f.surplus
		if !f.finished {
			tasks = append(tasks, f.task)
		}
		if f.task.inShards {
			r.inShards.Add(1)
		}
		r.meter.enrol(float64(f.packets), f.task.lacking, f.finished)
		return nil
	})
	return tasks, surplus, err
}

func (r *runner) find(ctx context.Context, p scenario.Point) (finding, error) {
	part, g, err := r.load(ctx, p)
	if err != nil {
		return finding{}, err
	}
	t := &task{point: p, slice: firstSlice, prior: needFor(&r.plan.Scenario, p).packets / float64(r.Shard.Stride())}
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
	if !finished {
		t.lacking = t.estimate(g, part)
	}
	return finding{task: t, packets: part.Tally.Packets(), finished: finished, surplus: part.Next > g.budget}, nil
}

// estimate returns the packets that an unfinished part lacks. While it has less
// than an eighth of the forecast it leans on that, and later it still keeps
// within eight times the forecast or twice the data.
func (t *task) estimate(g *goal, part *store.Part) float64 {
	const trust = 8
	have := float64(part.Tally.Packets())
	if have < t.prior/trust {
		return min(g.lacking(part), t.prior-have)
	}
	return min(g.lacking(part), max(trust*t.prior, have))
}
