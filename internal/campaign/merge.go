package campaign

import (
	"context"
	"errors"
	"runtime"
	"slices"

	"github.com/shortq/shortq/internal/parallel"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/store"
)

// Merge joins the shards in a locked folder, and returns those that have not
// finished. A point whose shards all ended at the same chunk is stored as one
// part, just as an undivided run would have left it. Other points keep their
// parts, which readers add up, so that every shard can still be continued.
func Merge(ctx context.Context, folder *store.Folder, plan *store.Plan) (missing []store.Shard, err error) {
	shards, err := folder.Shards()
	if err != nil || len(shards) == 0 {
		return nil, err
	}
	type outcome struct {
		unfinished []store.Shard
		level      bool
	}
	allLevel, unfinished := true, map[store.Shard]bool{}
	err = parallel.Ordered(ctx, runtime.GOMAXPROCS(0), slices.Values(plan.StablePoints()), func(_ context.Context, p scenario.Point) (o outcome, err error) {
		g, err := newGoal(plan, p)
		if err != nil {
			return o, err
		}
		whole, parts, err := folder.ReadParts(p, shards...)
		if err != nil {
			return o, err
		}
		if reason, _ := g.judge(whole); reason == Unfinished {
			for _, part := range parts {
				if reason, _ := g.judge(part); reason == Unfinished {
					o.unfinished = append(o.unfinished, part.Shard)
				}
			}
		}
		before := whole.Next
		if o.level, err = whole.Join(parts); err == nil && o.level && whole.Next > before {
			err = folder.WritePart(whole)
		}
		return o, err
	}, func(o outcome) error {
		allLevel = allLevel && o.level
		for _, shard := range o.unfinished {
			unfinished[shard] = true
		}
		return nil
	})
	if err != nil {
		return nil, err
	}

	total := store.Progress{}
	for _, shard := range shards {
		progress, _ := folder.ReadProgress(shard)
		if unfinished[shard] && !progress.TimedOut {
			missing = append(missing, shard)
		}
		total = together(total, progress)
	}
	total.TimedOut = total.TimedOut && len(missing) == 0
	if err := folder.WriteProgress(store.Shard{}, total); err != nil || !allLevel || len(missing) > 0 {
		return missing, err
	}
	for _, shard := range shards {
		err = errors.Join(err, folder.RemoveShard(shard))
	}
	return nil, err
}

// together returns the timings of two shards as those of one run.
func together(a, b store.Progress) store.Progress {
	if a.Started.IsZero() || !b.Started.IsZero() && b.Started.Before(a.Started) {
		a.Started = b.Started
	}
	if b.Updated.After(a.Updated) {
		a.Updated = b.Updated
	}
	a.Workers, a.Rate, a.TimedOut = a.Workers+b.Workers, a.Rate+b.Rate, a.TimedOut || b.TimedOut
	return a
}
