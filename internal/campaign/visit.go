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

// firstDataGrace is how long a point with no data may run past max_time.
const firstDataGrace = 250 * time.Millisecond

// keptPilots is the most points whose pilot runs stay in memory between visits, at up to
// 10 MB each. A larger sweep repeats its pilot runs.
const keptPilots = 64

// visit advances a point for one slice of time, saves it, and reports whether
// it should be visited again.
func (r *runner) visit(ctx context.Context, t *task) (again bool, err error) {
	if !r.deadline.IsZero() {
		deadline := r.deadline
		if grace := time.Now().Add(firstDataGrace); !t.hasData && grace.After(deadline) {
			deadline = grace
		}
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, deadline)
		defer cancel()
	}
	if errors.Is(ctx.Err(), context.DeadlineExceeded) {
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
	return !finished && (r.deadline.IsZero() || time.Now().Before(r.deadline)), err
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
		t.hasData = part.Tally.Chunks() > 0
		t.beforeSaving()
		if err := r.folder.WritePart(part); err != nil {
			return false, err
		}
	}
	return finished, err
}

// nextSlice starts short when points have to take turns, so that each soon has
// some data. Under max_time every point gets several slices.
func (r *runner) nextSlice(t *task) time.Duration {
	turns := float64(r.active.Load()) / float64(r.Workers+1)
	if turns <= 1 {
		return longestSlice
	}
	slice := t.slice
	t.slice = min(2*t.slice, longestSlice)
	if limit := r.plan.Scenario.MaxTime; limit > 0 {
		slice = min(slice, time.Duration(float64(limit)/turns/8))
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
	return parallel.Ordered(ctx, window, jobs(simulator, part, end, until, thrifty), func(ctx context.Context, j job) (_ job, err error) {
		if err := r.workers.Acquire(ctx, 1); err != nil {
			return j, err
		}
		defer r.workers.Release(1)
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
		part.Next = j.next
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
