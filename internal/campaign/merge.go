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

// A Lack is what keeps a merged run from being finished.
type Lack struct {
	// Shards have not finished.
	Shards []store.Shard
	// Imprecise counts the points at which every shard met its share of the
	// precision, and their sum still misses it.
	Imprecise int
	// Age says that some stored chunks have not counted it, which no shard can mend.
	Age bool
}

// Merge joins the shards in a locked folder. A point whose shards all ended at
// the same chunk is stored as one part, just as an undivided run would have left
// it. Other points keep their parts, which readers add up, so that every shard
// can still be continued.
func Merge(ctx context.Context, folder *store.Folder, plan *store.Plan) (lack Lack, err error) {
	shards, err := folder.Shards()
	if err != nil || len(shards) == 0 {
		return lack, err
	}
	allLevel, unfinished := true, map[store.Shard]bool{}
	err = parallel.Ordered(ctx, runtime.GOMAXPROCS(0), slices.Values(plan.StablePoints()), func(_ context.Context, p scenario.Point) (joined, error) {
		return join(folder, plan, p, shards)
	}, func(j joined) error {
		allLevel = allLevel && j.level
		lack.Age = lack.Age || j.lacksAge
		if j.imprecise {
			lack.Imprecise++
		}
		for _, shard := range j.unfinished {
			unfinished[shard] = true
		}
		return nil
	})
	if err != nil {
		return lack, err
	}

	reader := newProgressReader(folder, plan)
	total := store.Progress{Work: reader.work}
	for _, shard := range shards {
		progress, _ := reader.read(shard)
		if unfinished[shard] && !progress.TimedOut {
			lack.Shards = append(lack.Shards, shard)
		}
		total = together(total, progress)
	}
	total.TimedOut = total.TimedOut && len(lack.Shards) == 0
	if err := folder.WriteProgress(store.Shard{}, total); err != nil || !allLevel || len(lack.Shards) > 0 {
		return lack, err
	}
	for _, shard := range shards {
		err = errors.Join(err, folder.RemoveShard(shard))
	}
	return lack, err
}

// joined is the state of one point after a merge.
type joined struct {
	unfinished                 []store.Shard
	level, imprecise, lacksAge bool
}

func join(folder *store.Folder, plan *store.Plan, p scenario.Point, shards []store.Shard) (j joined, err error) {
	g, err := newGoal(plan, p)
	if err != nil {
		return j, err
	}
	whole, parts, err := folder.ReadParts(p, shards...)
	if err != nil {
		return j, err
	}
	if !g.finished(whole) {
		for _, part := range parts {
			if !g.finished(part) {
				j.unfinished = append(j.unfinished, part.Shard)
			}
		}
	}
	before := whole.Next
	if j.level, err = whole.Join(parts); err != nil {
		return j, err
	}
	j.lacksAge = g.lacksAge(whole)
	if len(j.unfinished) == 0 && !j.lacksAge && g.stopReason(whole) == Unfinished {
		return joined{imprecise: true}, nil // the parts stay, so that the shards go on from where they are
	}
	if j.level && whole.Next > before {
		err = folder.WritePart(whole)
	}
	return j, err
}

// together returns the timings of two shards as if they were one run.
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
