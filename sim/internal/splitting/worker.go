package splitting

import (
	"context"

	"github.com/shortq/shortq/sim/internal/importance"
	"github.com/shortq/shortq/sim/internal/random"
	"github.com/shortq/shortq/sim/internal/tally"
)

// A Worker simulates one chunk at a time. It grows a tree from each entrance state of the chunk.
type Worker struct {
	engine *Engine
	*scores

	// These are nil until the pilot run is done.
	pilot   *pilotResult
	tree    *tree
	sampler *entranceSampler

	ctx context.Context // of the current chunk
}

// NewWorker returns a worker with memory of its own. It always counts the age.
func (e *Engine) NewWorker(g tally.Grid) *Worker {
	return &Worker{engine: e, scores: newScores(g, e.floor, e.link.CanLose())}
}

// Simulate runs the event engine for at least some packets, and explores the excursions on its way.
func (w *Worker) Simulate(ctx context.Context, packets uint64, streams random.Streams) (tally.Chunk, error) {
	if err := w.prepare(ctx); err != nil {
		return tally.Chunk{}, err
	}
	w.ctx, w.tree.stream = ctx, streams.Spare.Fork()
	c, err := w.sampler.run(ctx, packets, streams)
	if err != nil {
		return tally.Chunk{}, err
	}
	c.Cycles, c.Frontier = min(c.Cycles, w.hits), w.pilot.frontier
	c.Curves = w.drain(c.Curves[0].Samples)
	return c, nil
}

func (w *Worker) prepare(ctx context.Context) (err error) {
	if w.pilot != nil {
		return nil
	}
	if w.pilot, err = w.engine.awaitPilot(ctx); err != nil {
		return err
	}
	w.tree = newTree(&w.pilot.rules, &w.pilot.aggregation, w)
	w.tree.allowance, w.tree.mostEvents, w.tree.leastSurvival = int64(w.engine.effort)<<14, 1<<30, 0.75
	w.sampler = newEntranceSampler(w.engine, &w.tree.process, w.explore)
	return nil
}

// explore grows a tree from a start, if that is an entrance state.
func (w *Worker) explore(p particle) error {
	if !w.tree.entrances.contains(w.tree.stateOf(&p)) {
		return nil
	}
	return w.tree.grow(w.ctx, p)
}

func (w *Worker) importance(p *particle, bin uint64, prob importance.Pair) importance.Pair {
	return w.pilot.function.At(bin, p.Weight, prob)
}

func (w *Worker) end(*particle) {}
