package campaign

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"

	"github.com/shortq/shortq/internal/store"
	"github.com/shortq/shortq/link"
)

// Running out of max_time finishes a run or a shard, but only for the work that
// it had been given. Once the plan asks for other work, that time-out is stale.

// workOf identifies what a plan asks for, apart from the time that it allows.
func workOf(plan *store.Plan) string {
	s, hash := &plan.Scenario, sha256.New()
	_, _ = fmt.Fprintln(hash, s.Packets, s.Precision) // a hash takes all that it is given
	if s.Precision > 0 {
		_, _ = fmt.Fprintln(hash, s.Thresholds, s.Metrics, s.Confidence)
	}
	if slices.Contains(s.Metrics, link.Age) {
		_, _ = fmt.Fprintln(hash, link.Age)
	}
	slugs := plan.Slugs()
	slices.Sort(slugs)
	_, _ = fmt.Fprintln(hash, slugs)
	return fmt.Sprintf("%x", hash.Sum(nil)[:8])
}

// A progressReader reads records of progress without their stale time-outs.
type progressReader struct {
	folder  *store.Folder
	limited bool // the plan has a max_time
	work    string
}

func newProgressReader(folder *store.Folder, plan *store.Plan) progressReader {
	return progressReader{folder: folder, limited: plan.Scenario.MaxTime > 0, work: workOf(plan)}
}

func (r progressReader) read(shard store.Shard) (store.Progress, bool) {
	p, ok := r.folder.ReadProgress(shard)
	p.TimedOut = p.TimedOut && r.limited && (p.Work == r.work || p.Work == "")
	return p, ok
}

// labelTimeOuts gives the time-outs of the first release the work that they belong
// to, before the stored plan is replaced.
func labelTimeOuts(folder *store.Folder, stored *store.Plan) error {
	shards, err := folder.Shards()
	work := workOf(stored)
	for _, shard := range append([]store.Shard{{}}, shards...) {
		if p, _ := folder.ReadProgress(shard); p.TimedOut && p.Work == "" {
			p.Work = work
			err = errors.Join(err, folder.WriteProgress(shard, p))
		}
	}
	return err
}

// LastProgress returns what the folder's last run or merge said of itself.
func LastProgress(folder *store.Folder, plan *store.Plan, shards []store.Shard) store.Progress {
	reader := newProgressReader(folder, plan)
	last, _ := reader.read(store.Shard{})
	for _, shard := range shards {
		if since, _ := reader.read(shard); since.Updated.After(last.Updated) && !since.TimedOut {
			last.TimedOut = false
		}
	}
	return last
}
