package nextevent

import (
	"cmp"
	"context"
	"fmt"
	"sync"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/collect"
	"github.com/shortq/shortq/sim/internal/model"
	"github.com/shortq/shortq/sim/internal/plan"
	"github.com/shortq/shortq/sim/internal/random"
	"github.com/shortq/shortq/sim/internal/tally"
	"github.com/shortq/shortq/sim/internal/window"
)

// A Worker simulates one chunk at a time.
type Worker struct {
	sampler   *Sampler
	collector *window.Collector
	isFast    bool
}

// NewWorker returns a worker for the link's plan.
func (s *Sampler) NewWorker(p *window.Plan, o collect.Options) *Worker {
	return &Worker{sampler: s, collector: window.NewCollector(s.link, p, o), isFast: hasFastPath(s.link)}
}

// Simulate plays a new link until the collector has a chunk of at least some packets.
func (w *Worker) Simulate(ctx context.Context, packets uint64, s random.Streams) (tally.Chunk, error) {
	w.collector.Open(packets, &s.Spare)
	e := w.sampler.NewEngine(&s, w.collector)
	e.reportsStarts = len(e.sources) == 1
	var player window.Engine = stepByStep{e}
	if w.isFast {
		player = fastPath{e}
	}
	if err := w.collector.PlayStart(ctx, player); err != nil {
		return tally.Chunk{}, err
	}
	// A step can have an event of each source.
	checkEvery := max(1<<8, model.CheckEvery/len(e.sources))
	for !w.collector.Done() {
		if err := cmp.Or(ctx.Err(), checkHorizon(e), w.collector.Err()); err != nil {
			return tally.Chunk{}, err
		}
		for left := checkEvery; left > 0 && !w.collector.Done(); left-- {
			player.Step()
		}
	}
	return w.collector.Close(), nil
}

func checkHorizon(e *Engine) error {
	if e.now > model.Horizon/e.stepCUs/int64(len(e.sources)) {
		return fmt.Errorf("a chunk has lasted more than %.1g CUs, which is too long to count", float64(model.Horizon))
	}
	return nil
}

// Schedule returns the sizes of a link's chunks. The largest takes about a tenth of a second.
func Schedule(p *window.Plan) plan.Schedule { return p.Schedule(plan.LargestChunk / p.EventsPerPacket) }

// plans has the result of each link's pilot runs, which a run asks for several times.
var plans sync.Map

// Plan returns the plan of a valid link, from pilot runs that draw from the streams of a key. The key
// must be a function of the link.
func Plan(l link.Link, key random.Key) (*window.Plan, error) {
	once, _ := plans.LoadOrStore(l, sync.OnceValues(func() (*window.Plan, error) {
		pilots := int64(0)
		return window.NewPlan(l, func(l link.Link, o model.FateObserver) window.PilotEngine {
			pilots++
			e := NewSampler(l).NewEngine(new(key.Streams(pilots-1)), o)
			e.countsSlips = !l.IsShared()
			return e
		})
	}))
	return once.(func() (*window.Plan, error))()
}
