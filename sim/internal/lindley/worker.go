package lindley

import (
	"context"
	"sync"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/basic"
	"github.com/shortq/shortq/sim/internal/collect"
	"github.com/shortq/shortq/sim/internal/model"
	"github.com/shortq/shortq/sim/internal/plan"
	"github.com/shortq/shortq/sim/internal/random"
	"github.com/shortq/shortq/sim/internal/tally"
	"github.com/shortq/shortq/sim/internal/vector"
)

// Schedule gives the sizes of the chunks. The samples depend on them.
var Schedule = plan.Schedule{First: plan.SmallestChunk, Limit: plan.LargestChunk}

// An Engine holds what the workers of one link share.
type Engine struct {
	inputs  basic.Inputs
	kernels *vector.Kernels
	// tables builds them when they are first needed, since some callers only plan a run.
	tables func() (basic.Source, *basic.BlockSampler)
}

// New returns the engine for a basic link. The kernels may be nil, and do not change the samples.
func New(l link.Link, k *vector.Kernels) *Engine {
	e := &Engine{inputs: basic.InputsOf(l), kernels: k}
	e.tables = sync.OnceValues(func() (basic.Source, *basic.BlockSampler) {
		source := basic.NewSource(e.inputs)
		return source, basic.NewBlockSampler(&source, k)
	})
	return e
}

// A Worker simulates one chunk at a time, by feeding a source to a queue.
type Worker struct {
	*Engine
	source   basic.Source
	queue    queue
	meanSize float64 // the packets in a unit
	draws    [basic.BlockSize]basic.Draw
	curves   []tally.ChunkCurve // of the latest chunk

	blocks *basic.BlockSampler // nil if the processor or the link does not suit vector instructions
	block  *vector.Block
}

// NewWorker returns a worker with memory of its own.
func (e *Engine) NewWorker(o collect.Options) *Worker {
	w := &Worker{Engine: e, queue: queue{histograms: collect.NewHistograms(o)}, block: new(vector.Block)}
	w.source, w.blocks = e.tables()
	w.meanSize, _ = e.inputs.SizeMoments()
	return w
}

// Simulate runs whole busy cycles with at least some packets. The unit that opens the chunk has no
// predecessor, and so no peak age. It goes uncounted, and the unit that opens the cycle after the
// last is counted in its place.
func (w *Worker) Simulate(ctx context.Context, packets uint64, streams random.Streams) (tally.Chunk, error) {
	s, q := &w.source, &w.queue
	s.Reset(streams)
	firstDelay := s.Next().Service
	q.delay, q.queued = firstDelay, 0
	uncounted := s.Packets()

	for end := uncounted + packets; s.Packets() < end; {
		if q.histograms.Samples()%model.CheckEvery == 0 && ctx.Err() != nil {
			return tally.Chunk{}, ctx.Err()
		}
		units := basic.BlockSize
		if left := end - s.Packets(); left < 2*basic.BlockSize {
			units = min(basic.BlockSize, 1+int(float64(left-1)/w.meanSize))
		}
		w.advance(units)
	}
	for cycles := q.cycles(); q.cycles() == cycles; {
		if q.histograms.Samples()%model.CheckEvery == 0 && ctx.Err() != nil {
			return tally.Chunk{}, ctx.Err()
		}
		q.next(s.Next())
	}
	cycles := q.cycles()
	w.curves = q.histograms.Drain(w.curves[:0], firstDelay, q.delay)
	return tally.Chunk{Packets: s.Packets() - uncounted, Cycles: cycles, Curves: w.curves}, nil
}

// advance draws and serves some units, up to a block.
func (w *Worker) advance(units int) {
	if w.blocks != nil && units == basic.BlockSize && w.blocks.Fill(&w.source, w.block, w.queue.delay) {
		w.queue.serveBlock(w.kernels, w.block, w.inputs.AttemptSteps)
		return
	}
	w.source.Fill(w.draws[:units])
	w.queue.serve(w.draws[:units])
}
