package tick

import (
	"cmp"
	"context"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/collect"
	"github.com/shortq/shortq/sim/internal/model"
	"github.com/shortq/shortq/sim/internal/plan"
	"github.com/shortq/shortq/sim/internal/random"
	"github.com/shortq/shortq/sim/internal/tally"
	"github.com/shortq/shortq/sim/internal/window"
)

const (
	// MostWarmUpCUs limits the warm-up of one chunk to about a minute's work.
	MostWarmUpCUs = 1 << 34
	// chunkCUs take about as long as the largest chunk of the event engine.
	chunkCUs = 1 << 24
)

// Plan returns the run plan for a valid link. The engine plays every CU, so it takes no vacation.
func Plan(l link.Link) *plan.Plan { return plan.New(l, false) }

// Schedule returns the sizes of a link's chunks. The samples depend on them.
func Schedule(l link.Link, p *plan.Plan) plan.Schedule {
	if l.IsBasic() {
		return plan.Schedule{First: plan.SmallestChunk, Limit: min(plan.LargestChunk, int64(l.ArrivalProb*chunkCUs))}
	}
	return p.Schedule(chunkCUs / (p.Diffusion.Gap * p.Diffusion.StepCUs) * p.MeanSize)
}

// A Worker simulates one chunk at a time.
type Worker struct {
	link      link.Link
	collector *collect.Collector
}

// NewWorker returns a worker for a link and its [Plan].
func NewWorker(l link.Link, p *plan.Plan, o collect.Options) *Worker {
	return &Worker{link: l, collector: collect.New(l, p, o)}
}

// Simulate plays a new link until the collector has a chunk of at least some packets.
func (w *Worker) Simulate(ctx context.Context, packets uint64, s random.Streams) (tally.Chunk, error) {
	e := New(w.link, NewRandom(w.link, s.Main), w.collector)
	e.sources[0].channel.bad = w.collector.Open(packets, &s.Spare)
	return e.playFor(w.collector, ctx.Err)
}

// A WindowWorker is a [Worker] for a link that has a [window.Plan].
type WindowWorker struct {
	link      link.Link
	collector *window.Collector
}

// NewWindowWorker returns a worker for a link and its plan.
func NewWindowWorker(l link.Link, p *window.Plan, o collect.Options) *WindowWorker {
	return &WindowWorker{link: l, collector: window.NewCollector(l, p, o)}
}

// Simulate is like [Worker.Simulate].
func (w *WindowWorker) Simulate(ctx context.Context, packets uint64, s random.Streams) (tally.Chunk, error) {
	w.collector.Open(packets, &s.Spare)
	e := New(w.link, NewRandom(w.link, s.Main), w.collector)
	if err := w.collector.PlayStart(ctx, e); err != nil {
		return tally.Chunk{}, err
	}
	return e.playFor(w.collector, func() error { return cmp.Or(ctx.Err(), w.collector.Err()) })
}

// Step implements [window.Engine]. It plays one CU.
func (e *Engine) Step() { e.Tick() }

// Now implements [window.Engine].
func (e *Engine) Now() int64 { return e.step }

// Disturb implements [window.Engine].
func (e *Engine) Disturb(d model.Disturbance) { e.disturbance = d }

// WindowSchedule returns the sizes of the chunks of a link that has a [window.Plan].
func WindowSchedule(p *window.Plan) plan.Schedule { return p.Schedule(chunkCUs / p.CUsPerPacket) }

type collector interface {
	Done() bool
	Close() tally.Chunk
}

// playFor plays until a collector has its chunk, or until check gives an error.
func (e *Engine) playFor(c collector, check func() error) (tally.Chunk, error) {
	for !c.Done() {
		if e.isTimeToCheck() {
			if err := check(); err != nil {
				return tally.Chunk{}, err
			}
		}
		e.Tick()
	}
	return c.Close(), nil
}

// isTimeToCheck reports a CU in which to look whether to stop. A CU takes longer the more sources there are.
func (e *Engine) isTimeToCheck() bool {
	return e.now*int64(len(e.sources))%model.CheckEvery < int64(len(e.sources))
}
