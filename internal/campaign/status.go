package campaign

import (
	"context"
	"runtime"
	"time"

	"github.com/shortq/shortq/internal/store"
)

// A Status describes a run, or one shard of it.
type Status struct {
	store.Progress
	Shard   store.Shard
	Running bool
}

// Statuses returns the status of the folder's run, or of each of its shards. A
// live run speaks for itself; a stopped one is judged by what it has stored.
func Statuses(ctx context.Context, folder *store.Folder, plan *store.Plan) ([]Status, error) {
	shards, err := folder.Shards()
	if err != nil {
		return nil, err
	}
	if len(shards) == 0 || folder.Running(store.Shard{}) {
		shards = []store.Shard{{}}
	}
	statuses := make([]Status, len(shards))
	reader := newProgressReader(folder, plan)
	for i, shard := range shards {
		last, known := reader.read(shard)
		statuses[i] = Status{Progress: last, Shard: shard, Running: folder.Running(shard)}
		if statuses[i].Running && known {
			continue
		}
		r := &runner{Options: Options{Workers: runtime.GOMAXPROCS(0), Shard: shard}, folder: folder, plan: plan, meter: newMeter(plan, last.Workers, time.Time{})}
		if _, _, err := r.survey(ctx); err != nil {
			return nil, err
		}
		stored := r.meter.read()
		s := &statuses[i]
		s.Packets, s.PointsDone, s.Points = stored.Packets, stored.PointsDone, stored.Points
		if plan.Scenario.MaxTime == 0 || !known || s.PointsDone == s.Points {
			s.Share, s.SecondsLeft, s.AtMost = stored.Share, stored.SecondsLeft, false
		}
	}
	return statuses, nil
}
