package campaign

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"time"

	"github.com/shortq/shortq/internal/arithmetic"
	"github.com/shortq/shortq/internal/parallel"
	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/internal/store"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
)

// firstChunkTime is how long the first chunk of a point may run, even if max_time has passed. Only tests change it.
var firstChunkTime = 250 * time.Millisecond

// keptPilots is the most points whose pilot runs stay in memory between visits, at up to
// 10 MB each. A larger sweep repeats its pilot runs.
const keptPilots = 64

// visit advances a point for one slice of time, saves it, and reports whether
// it should be visited again.
func (r *runner) visit(ctx context.Context, t *task) (again bool, err error) {
	if t.hasData && r.timeIsUp() {
		return false, nil
	}
	work := r.extend
	if t.inShards {
		work = r.catchUp
	}
	finished, err := work(ctx, t, time.Now().Add(r.nextSlice(t)))
	if finished {
		r.meter.finish(&t.left)
	}
	if errors.Is(err, context.DeadlineExceeded) {
		return false, nil
	}
	return !finished && !r.timeIsUp(), err
}

func (r *runner) timeIsUp() bool { return !r.deadline.IsZero() && !time.Now().Before(r.deadline) }

// limit returns a context that ends at max_time, but no sooner than a given time from now.
func (r *runner) limit(ctx context.Context, least time.Duration) (context.Context, context.CancelFunc) {
	if r.deadline.IsZero() {
		return ctx, func() {}
	}
	return context.WithTimeout(ctx, max(least, time.Until(r.deadline)))
}

// extend simulates an unfinished point's next chunks, until about a given time,
// and saves them. It reports whether the point has reached its goal.
func (r *runner) extend(ctx context.Context, t *task, until time.Time) (finished bool, err error) {
	part, g, err := r.load(ctx, t.point)
	if err != nil {
		return false, err
	}
	// A recount takes the chunks in their order, and a shard has only some of them.
	if r.Shard != (store.Shard{}) {
		if err := refuseRecount(g.scenario, []*store.Part{part}); err != nil {
			return false, err
		}
	}
	g.simulator, t.simulator = cmp.Or(t.simulator, g.simulator), nil
	progress := func() [2]int64 { return [2]int64{part.Next, part.Tally.Lacks(link.Age)} }
	start := progress()
	for err == nil && !finished && (progress() == start || time.Now().Before(until)) {
		if g.lacksAge(part) {
			err = r.recount(ctx, t, g, part, until)
		} else {
			err = r.advance(ctx, t, g.simulator, part, g.nextLook(part.Next), until)
		}
		finished = g.finished(part)
		if !finished {
			r.meter.revise(&t.left, t.estimate(g, part))
		}
	}
	if piloted := part.Tally.Basis(link.Delay).Floor > 0; piloted && !finished && r.active.Load() <= keptPilots {
		t.simulator = g.simulator
	}
	if progress() != start {
		t.beforeSaving()
		if err := r.folder.WritePart(part); err != nil {
			return false, err
		}
	}
	return finished, err
}

// nextSlice starts short when points have to take turns, so that each soon has
// some data. Under max_time every point gets several slices, and none ends after it.
func (r *runner) nextSlice(t *task) time.Duration {
	slice, limit := longestSlice, r.plan.Scenario.MaxTime
	if turns := float64(r.active.Load()) / float64(r.Workers+1); turns > 1 {
		slice, t.slice = t.slice, min(2*t.slice, longestSlice)
		if limit > 0 {
			slice = min(slice, time.Duration(float64(limit)/turns/8))
		}
	}
	if limit > 0 {
		slice = min(slice, time.Until(r.deadline))
	}
	return slice
}

// A job is a shard's chunks in a range of indices, and then their tally.
type job struct {
	from, next int64
	tally      *sim.Tally
	began      time.Time
	seconds    float64
}

// advance extends a part up to the chunk index end, or for as long as there is
// time. Jobs are added in order, so the part never has a hole.
func (r *runner) advance(ctx context.Context, t *task, simulator *sim.Simulator, part *store.Part, end int64, until time.Time) error {
	// A lone point gets more jobs than there are workers, so that none waits for
	// the slowest.
	visitors := min(int(r.active.Load()), r.Workers+1)
	window, shard := (2*r.Workers+visitors-1)/visitors, part.Shard
	thrifty := visitors > r.Workers && r.deadline.IsZero()
	// A job that max_time ends loses all its chunks, so the first chunk is a job of its own.
	var leastTime time.Duration
	if !t.hasData && !r.deadline.IsZero() {
		end, leastTime = min(end, shard.First(part.Next)+1), firstChunkTime
	}
	return parallel.Ordered(ctx, window, jobs(simulator, part, end, until, thrifty), func(ctx context.Context, j job) (_ job, err error) {
		if err := r.workers.Acquire(ctx, 1); err != nil {
			return j, err
		}
		defer r.workers.Release(1)
		ctx, cancel := r.limit(ctx, leastTime)
		defer cancel()
		j.began = time.Now()
		j.tally, err = simulator.RunChunks(ctx, shard.First(j.from), j.next, shard.Stride())
		j.seconds = time.Since(j.began).Seconds()
		if errors.Is(err, errors.ErrUnsupported) {
			err = fmt.Errorf("point %d (%v): %s", t.point.Index, t.point, prose.Cause(err))
		}
		return j, err
	}, func(j job) error {
		if err := part.Tally.Add(j.tally); err != nil {
			return err
		}
		part.Next, t.hasData = j.next, t.hasData || j.tally.Chunks() > 0
		part.Seconds, part.Arithmetic = part.Seconds+j.seconds, arithmetic.Union(part.Arithmetic, arithmetic.Current())
		r.meter.count(&t.left, j.began, effort{float64(j.tally.Packets()), j.seconds})
		return nil
	})
}

// jobs yields at least one job. Each has about as many packets as two of the
// largest chunks, in at most 32 chunks. If it is to be thrifty, it takes more of the small
// ones that come first, since they cost less than setting up a job does.
func jobs(simulator *sim.Simulator, part *store.Part, end int64, until time.Time, thrifty bool) iter.Seq[job] {
	size := func(index int64) int64 { return simulator.PacketsIn(index+1) - simulator.PacketsIn(index) }
	from, stride, largest := part.Next, part.Shard.Stride(), size(1024)
	return func(yield func(job) bool) {
		for from < end {
			chunks := min(32, 2*largest/size(from))
			if largest == size(0) {
				chunks = 1 // chunks that never grow are slow ones
			}
			next := from + chunks*stride
			if thrifty {
				next = max(next, simulator.ChunksFor(simulator.PacketsIn(from)+largest/32))
			}
			next = min(next, end)
			if !yield(job{from: from, next: next}) || time.Now().After(until) {
				return
			}
			from = next
		}
	}
}
