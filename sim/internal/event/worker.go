package event

import (
	"context"
	"errors"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/collect"
	"github.com/shortq/shortq/sim/internal/model"
	"github.com/shortq/shortq/sim/internal/plan"
	"github.com/shortq/shortq/sim/internal/random"
	"github.com/shortq/shortq/sim/internal/tally"
	"github.com/shortq/shortq/sim/internal/vector"
)

// An Engine holds what the workers of one link share.
type Engine struct {
	link      link.Link
	plan      *plan.Plan
	bernoulli *bernoulliTables // nil for periodic traffic
	kernels   *vector.Kernels
}

// Plan returns the run plan for a valid link.
func Plan(l link.Link) *plan.Plan { return plan.New(l, true) }

// New returns the engine for a link and its [Plan]. The kernels may be nil, and do not change the
// samples.
func New(l link.Link, p *plan.Plan, k *vector.Kernels) *Engine {
	e := &Engine{link: l, plan: p, kernels: k}
	if l.Period == 0 {
		e.bernoulli = newBernoulliTables(l)
	}
	return e
}

// Schedule returns the sizes of the chunks. The samples depend on them.
func (e *Engine) Schedule() plan.Schedule {
	// A unit takes longer here than in the Lindley engine, but one that is only dropped takes no time.
	return e.plan.Schedule(plan.LargestChunk / 4 * e.plan.Prior.Overload)
}

// A Worker simulates one chunk at a time.
type Worker struct {
	server    *server
	sampler   *sampler
	collector *collect.Collector
	serveSome func() // one unit or more, by the server or by a fast path
	vacation  int64
	lastStep  int64
	ctx       context.Context // of the current chunk
}

// NewWorker returns a worker with memory of its own.
func (e *Engine) NewWorker(o collect.Options) *Worker {
	w := e.newPlainWorker(o)
	switch {
	case !e.hasFastPath():
	case e.hasFewSimpleUnits():
		w.serveSome = newDirectPath(e, w).serveSome
	default:
		w.serveSome = newFastPath(e, w).serveSome
	}
	return w
}

func (e *Engine) newPlainWorker(o collect.Options) *Worker {
	w := &Worker{sampler: newSampler(e.link), collector: collect.New(e.link, e.plan, o), vacation: e.plan.Vacation, lastStep: model.Horizon / e.link.Step()}
	w.sampler.main.kernels = e.kernels
	var arrivals traffic = model.PeriodicOf(e.link)
	if e.bernoulli != nil {
		w.sampler.main.gapSampler = e.bernoulli.gaps
		arrivals = &bernoulli{bernoulliTables: e.bernoulli, main: &w.sampler.main, spare: &w.sampler.spare}
	}
	w.server = newServer(e.link, arrivals, w.sampler, w.collector)
	w.server.interrupt = func() error { return w.ctx.Err() }
	w.serveSome = w.server.serveNext
	return w
}

var errHorizon = errors.New("a single chunk lasts more than 1e18 CUs, which cannot be counted")

// Simulate runs an empty link until the collector has a chunk of at least some packets.
func (w *Worker) Simulate(ctx context.Context, packets uint64, streams random.Streams) (tally.Chunk, error) {
	w.ctx, w.server.err = ctx, ctx.Err()
	w.sampler.main.reset(streams.Main)
	w.sampler.spare = streams.Spare
	w.sampler.reset(w.collector.Open(packets, &w.sampler.spare))
	w.server.reset(w.vacation)
	for !w.collector.Done() {
		w.serveSome()
		if w.server.err != nil {
			return tally.Chunk{}, w.server.err
		}
		if w.server.hasReached(w.lastStep) {
			return tally.Chunk{}, errHorizon
		}
	}
	return w.collector.Close(), nil
}

// Work returns a count that grows with the time that the worker has spent on all its chunks, and
// is the same on any machine.
func (w *Worker) Work() uint64 { return w.server.work }
