package sim

import (
	"context"
	"fmt"
	"slices"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/basic"
	"github.com/shortq/shortq/sim/internal/collect"
	"github.com/shortq/shortq/sim/internal/event"
	"github.com/shortq/shortq/sim/internal/lindley"
	"github.com/shortq/shortq/sim/internal/plan"
	"github.com/shortq/shortq/sim/internal/random"
	"github.com/shortq/shortq/sim/internal/splitting"
	"github.com/shortq/shortq/sim/internal/tally"
	"github.com/shortq/shortq/sim/internal/tick"
	"github.com/shortq/shortq/sim/internal/tilt"
	"github.com/shortq/shortq/sim/internal/vector"
)

// A Simulator produces the chunks of one [Config]. It is safe for concurrent use.
type Simulator struct {
	layout    tally.Layout
	schedule  plan.Schedule
	newWorker func() worker
}

// A worker has the memory to simulate one chunk at a time. Each method's package has one.
type worker interface {
	// Simulate runs a chunk of at least some packets, unless ctx ends first. The chunk is valid until
	// the next call.
	Simulate(ctx context.Context, packets uint64, streams random.Streams) (tally.Chunk, error)
}

// New checks the configuration and prepares the engine's tables. It refuses a link that the engine
// does not support; see [Engine.Supports].
func New(c Config) (*Simulator, error) {
	if err := c.Validate(); err != nil {
		return nil, err
	}
	l := c.Link
	options := collect.Options{Grid: tally.NewGrid(c.Thresholds, l.Step()), Age: slices.Contains(c.Metrics, link.Age)}
	s := &Simulator{layout: tally.Layout{Step: l.Step(), Grid: options.Grid}}
	switch {
	case isTimed(l):
		if err := s.prepareTimed(c, options); err != nil {
			return nil, err
		}
	case c.Engine == Rare && c.splits():
		s.layout.Key = streamKey(l, "split", c.depth(), c.Seed)
		e := splitting.New(l, c.depth(), s.layout.Key)
		s.layout.Prior, s.layout.Floor, s.schedule = e.Prior(), e.Floor(), e.Schedule()
		s.newWorker = func() worker { return e.NewWorker(options.Grid) }
	case c.Engine == Rare:
		s.layout.Key = streamKey(l, string(Rare), c.depth(), c.Seed)
		e := tilt.New(l, c.depth())
		s.layout.Envelope, s.schedule = e.Envelope(), e.Schedule()
		s.newWorker = func() worker { return e.NewWorker(options) }
	case c.Engine == Tick:
		s.layout.Key = streamKey(l, string(Tick), 0, c.Seed)
		p := tick.Plan(l)
		s.layout.Prior, s.schedule = p.Prior, tick.Schedule(l, p)
		s.newWorker = func() worker { return tick.NewWorker(l, p, options) }
	case l.IsBasic():
		s.layout.Key = streamKey(l, string(Event), 0, c.Seed)
		e := lindley.New(l, vector.Best())
		s.schedule = lindley.Schedule
		s.newWorker = func() worker { return e.NewWorker(options) }
	default:
		s.layout.Key = streamKey(l, string(Event), 0, c.Seed)
		p := event.Plan(l)
		e := event.New(l, p, vector.Best())
		s.layout.Prior, s.schedule = p.Prior, e.Schedule()
		s.newWorker = func() worker { return e.NewWorker(options) }
	}
	if l.IsBasic() { // whose exact moments give a better prior than a plan has
		s.layout.Prior = tally.Prior{ClusterSize: basic.InputsOf(l).ClusterSize()}
		if c.Engine != Rare {
			s.layout.Prior.PacketsPerDeviation = event.Plan(l).Prior.PacketsPerDeviation
		}
	}
	return s, nil
}

// ChunksFor returns the number of chunks that a budget of packets is rounded up to.
func (s *Simulator) ChunksFor(packets int64) int64 { return s.schedule.ChunksFor(packets) }

// PacketsIn returns the budget that the first chunks meet. They mostly hold a few packets more,
// because each runs on to the end of a busy cycle.
func (s *Simulator) PacketsIn(chunks int64) int64 { return s.schedule.PacketsIn(chunks) }

// Run simulates at least the given number of packets on the calling goroutine.
func (s *Simulator) Run(ctx context.Context, packets int64) (*Tally, error) {
	return s.RunChunks(ctx, 0, s.ChunksFor(packets), 1)
}

// RunChunks simulates the chunks first, first+stride, … below end. It is the way to spread a run over
// goroutines or machines, or to extend it: the tallies of any partition of the chunks add up to the
// same tally.
func (s *Simulator) RunChunks(ctx context.Context, first, end, stride int64) (*Tally, error) {
	if first < 0 || stride < 1 {
		return nil, fmt.Errorf("chunks from %d in strides of %d: want a start of at least 0 and a stride of at least 1", first, stride)
	}
	w, t := s.newWorker(), &Tally{*tally.New(s.layout)}
	for index := first; index < end; index += min(stride, end-index) {
		c, err := w.Simulate(ctx, uint64(s.schedule.Size(index)), random.Key(s.layout.Key).Streams(index))
		if err != nil {
			return nil, err
		}
		t.sums.Record(c)
	}
	return t, nil
}
