package sim

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"math"

	"github.com/shortq/shortq/link"
)

// Config says what to simulate.
type Config struct {
	Link   link.Link
	Engine Engine // Event if empty
	Seed   uint64
	// Thresholds, in CUs, get an exact count of their own. They do not change
	// the samples.
	Thresholds []int64
	// Depth is the tail probability that the rare engine must reach, from
	// 1e-100 up; 1e-12 if zero. Other engines ignore it.
	Depth float64
}

// A Simulator produces the chunks of one [Config]. It is safe for concurrent use.
type Simulator struct {
	layout    layout
	schedule  schedule
	newWorker func() worker
}

// A worker is an engine with the memory to simulate one chunk at a time.
type worker interface {
	// simulate runs a chunk of at least the given packets, unless ctx ends first.
	simulate(ctx context.Context, packets uint64, main, spare stream) (chunk, error)
}

// New checks the configuration and prepares the engine's tables. It refuses a link
// that the engine does not support; see [Engine.Supports].
func New(c Config) (*Simulator, error) {
	if err := c.Link.Validate(); err != nil {
		return nil, err
	}
	if err := c.Engine.Supports(c.Link); err != nil {
		return nil, err
	}
	in, engine := inputsOf(c.Link), cmp.Or(c.Engine, Event)
	s := &Simulator{
		layout:   layout{step: c.Link.Step(), grid: newGrid(c.Thresholds, c.Link.Step()), clump: in.clump()},
		schedule: schedule{smallestChunk, largestChunk},
	}
	depth := 0.0
	switch engine {
	case Event:
		source := newSource(in)
		meanSize, _ := in.sizeMoments()
		s.newWorker = func() worker { return newEventWorker(source, meanSize, s.layout.grid) }
	case Tick:
		// A chunk of 2²⁴ CUs takes about as long as the event engine's largest.
		s.schedule.limit = min(largestChunk, int64(c.Link.ArrivalProb*(1<<24)))
		s.newWorker = func() worker { return newTickWorker(c.Link, s.layout.grid) }
	case Rare:
		depth = cmp.Or(c.Depth, 1e-12)
		if !(depth >= 1e-100 && depth < 1) {
			return nil, fmt.Errorf("depth is %g: want at least 1e-100 and below 1", depth)
		}
		plan := newRarePlan(in, depth)
		s.layout.envelope = &plan.envelope
		s.schedule.first = max(smallestChunk, int64(min(minPaths*plan.pathPackets, 1e15)))
		s.newWorker = func() worker { return newRareWorker(plan, s.layout.grid) }
	}
	s.layout.key = streamKey(c.Link, engine, depth, c.Seed)
	return s, nil
}

// streamKey identifies all that the samples depend on. Fields beyond the paper's
// enter only when they are set, so the paper's link keeps its samples.
func streamKey(l link.Link, engine Engine, depth float64, seed uint64) [sha256.Size]byte {
	text := fmt.Appendf(nil, "shortq %d %s %s %x %d %x %x %d", StreamVersion, engine, l.Mode,
		l.ArrivalProb, l.Blocklength, math.Abs(l.ErrorProb), depth, seed)
	for _, field := range l.Beyond(paperFields...) {
		text = append(text, "; "+field...)
	}
	return sha256.Sum256(text)
}

// ChunksFor returns the number of chunks that a budget of packets is rounded up to.
func (s *Simulator) ChunksFor(packets int64) int64 { return s.schedule.chunksFor(packets) }

// PacketsIn returns the budget that the first chunks meet. They hold a few
// packets more, because each runs on to the end of a busy cycle.
func (s *Simulator) PacketsIn(chunks int64) int64 { return s.schedule.before(chunks) }

// Run simulates at least the given number of packets on the calling goroutine.
func (s *Simulator) Run(ctx context.Context, packets int64) (*Tally, error) {
	return s.RunChunks(ctx, 0, s.ChunksFor(packets), 1)
}

// RunChunks simulates the chunks first, first+stride, … below end. It is the
// way to spread a run over goroutines or machines, or to extend it: the
// tallies of any partition of the chunks add up to the same tally.
func (s *Simulator) RunChunks(ctx context.Context, first, end, stride int64) (*Tally, error) {
	if first < 0 || stride < 1 {
		return nil, fmt.Errorf("chunks from %d in strides of %d: want a start of at least 0 and a stride of at least 1", first, stride)
	}
	w, tally, key := s.newWorker(), newTally(s.layout), s.layout.key
	for index := first; index < end; index += min(stride, end-index) {
		c, err := w.simulate(ctx, uint64(s.schedule.size(index)), newStream(key, index, mainStream), newStream(key, index, spareStream))
		if err != nil {
			return nil, err
		}
		tally.record(c)
	}
	return tally, nil
}
