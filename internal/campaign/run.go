package campaign

import (
	"cmp"
	"context"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"
	"golang.org/x/sync/semaphore"

	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/store"
	"github.com/shortq/shortq/sim"
)

// Unfinished points wait in a ring. A visit loads one, simulates it for a slice
// of time on its share of the workers, and saves it. So all points advance
// together, only those being visited take memory, a finished point's time goes
// to the rest, and the end of every visit is a checkpoint.
const (
	firstSlice   = 250 * time.Millisecond
	longestSlice = 10 * time.Second
)

// savers is the number of further visitors, which can wait for the disk at once.
const savers = 4

// Options say how to run a plan.
type Options struct {
	Workers int
	Shard   store.Shard
	// Report, if not nil, is called a few times a second.
	Report func(store.Progress)
}

// An Outcome says what a run did.
type Outcome struct {
	store.Progress
	// Added is the number of packets that this run simulated.
	Added float64
	// Surplus reports that some point already had more than its budget.
	Surplus bool
}

type runner struct {
	Options
	folder   *store.Folder
	plan     *store.Plan
	workers  *semaphore.Weighted
	seats    *semaphore.Weighted // for the visitors; one leaves its own to save a point that it has extended
	meter    *meter
	active   atomic.Int64 // unfinished points
	deadline time.Time    // zero for none

	split    []store.Shard // that an undivided run takes over
	inShards atomic.Int64  // points of which those still hold chunks
}

// A task is an unfinished point.
type task struct {
	point    scenario.Point
	slice    time.Duration
	left     workLeft // which belongs to the meter
	prior    float64  // the forecast of the packets that give its precision, or 0 for none
	hasData  bool
	inShards bool // see runner
	// simulator is the simulator of the last visit, if it is kept for the sake of its pilot run.
	simulator *sim.Simulator
	// beforeSaving gives up its visitor's seat.
	beforeSaving func()
}

// Run simulates what a locked folder lacks. When ctx ends it saves and returns
// the context's error, with a valid Outcome.
func Run(ctx context.Context, folder *store.Folder, plan *store.Plan, options Options) (Outcome, error) {
	r := &runner{Options: options, folder: folder, plan: plan, workers: semaphore.NewWeighted(int64(options.Workers))}
	if limit := time.Duration(plan.Scenario.MaxTime); limit > 0 {
		// A long run keeps a little of its time for the exact values of its results.
		if reserve := limit / 100; reserve > time.Second && r.Shard == (store.Shard{}) {
			limit -= reserve
		}
		r.deadline = time.Now().Add(limit)
	}
	r.meter = newMeter(plan, options.Workers, r.deadline)
	var err error
	if r.Shard == (store.Shard{}) {
		if r.split, err = folder.Shards(); err != nil {
			return Outcome{}, err
		}
	}
	tasks, surplus, err := r.survey(ctx)
	if err == nil {
		err = r.dissolveSplit()
	}
	if err != nil || len(tasks) == 0 {
		return Outcome{Progress: r.meter.read(), Surplus: surplus}, err
	}

	stopReports := r.startReports()
	err = r.circulate(ctx, tasks)
	stopReports()
	outcome := Outcome{Progress: r.meter.read(), Added: r.meter.added.packets, Surplus: surplus}
	outcome.TimedOut = err == nil && outcome.PointsDone < outcome.Points
	return outcome, cmp.Or(err, folder.WriteProgress(r.Shard, outcome.Progress), r.dissolveSplit())
}

func (r *runner) startReports() (stop func()) {
	done, stopped := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(stopped)
		ticker := time.NewTicker(200 * time.Millisecond)
		defer ticker.Stop()
		for tick := 0; ; tick++ {
			progress := r.meter.read()
			if r.Report != nil {
				r.Report(progress)
			}
			if tick%5 == 0 {
				_ = r.folder.WriteProgress(r.Shard, progress) // a checkpoint will report any trouble
			}
			select {
			case <-done:
				return
			case <-ticker.C:
			}
		}
	}()
	return func() { close(done); <-stopped }
}

func (r *runner) circulate(ctx context.Context, tasks []*task) error {
	ring := make(chan *task, len(tasks))
	for _, t := range tasks {
		ring <- t
	}
	r.active.Store(int64(len(tasks)))
	group, ctx := errgroup.WithContext(ctx)
	// One more seat than workers keeps them busy while a point is being loaded.
	r.seats = semaphore.NewWeighted(int64(r.Workers + 1))
	for range min(r.Workers+1+savers, len(tasks)) {
		group.Go(func() error {
			for r.seats.Acquire(ctx, 1) == nil {
				leave := sync.OnceFunc(func() { r.seats.Release(1) })
				select {
				case t := <-ring:
					t.beforeSaving = leave
					again, err := r.visit(ctx, t)
					leave()
					if err != nil {
						return err
					}
					if again {
						ring <- t
					} else {
						r.active.Add(-1)
					}
				default:
					leave()
					return nil // every point that is left has a visitor
				}
			}
			return ctx.Err()
		})
	}
	return group.Wait()
}
