package sim

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/vector"
)

// Config says what to simulate.
type Config struct {
	Link   link.Link
	Engine Engine // Event if empty
	Seed   uint64
	// Thresholds, in CUs, get an exact count of their own. They do not change
	// the samples.
	Thresholds []int64
	// Depth is the tail probability that the rare engine must reach: from 1e-100 up on
	// the paper's link, and from 1e-30 up on any other; 1e-12 if zero. Other engines
	// ignore it.
	Depth float64
	// Metrics must be counted. The delay, the peak age and [link.LateOrLost] always
	// are; the age costs time, and is counted only if listed. They do not change the
	// samples.
	Metrics []link.Metric
	// SplitLight lets the rare engine treat the paper's link in very light traffic as it
	// treats any other. That is much faster there, and gives other samples.
	SplitLight bool
}

func (c Config) depth() float64 { return cmp.Or(c.Depth, 1e-12) }

// Validate returns the error that [New] would, without preparing anything.
func (c Config) Validate() error {
	if err := cmp.Or(c.Link.Validate(), c.Engine.Supports(c.Link, c.Metrics...)); err != nil || c.Engine != Rare {
		return err
	}
	if !(c.depth() >= 1e-100 && c.depth() < 1) {
		return fmt.Errorf("depth is %g: want at least 1e-100 and below 1", c.depth())
	}
	if c.splits() && c.depth() < leastSplitDepth {
		return fmt.Errorf("depth is %g: want at least %g on any link but the paper's: %w", c.depth(), leastSplitDepth, errors.ErrUnsupported)
	}
	return nil
}

// A Simulator produces the chunks of one [Config]. It is safe for concurrent use.
type Simulator struct {
	layout    layout
	schedule  schedule
	kernels   *vector.Kernels // or nil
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
	if err := c.Validate(); err != nil {
		return nil, err
	}
	s := &Simulator{
		layout:   layout{step: c.Link.Step(), grid: newGrid(c.Thresholds, c.Link.Step())},
		schedule: schedule{smallestChunk, largestChunk},
		kernels:  vector.Best(),
	}
	engine, withAge, depth := cmp.Or(c.Engine, Event), slices.Contains(c.Metrics, link.Age), 0.0
	switch {
	case engine == Rare && c.splits():
		engine, depth = "split", c.depth()
		s.useSplit(c.Link, depth)
	case engine == Rare:
		depth = c.depth()
		s.useRare(inputsOf(c.Link), depth, withAge)
	case engine == Tick:
		s.useTick(c.Link, withAge)
	case isPlain(c.Link):
		s.useQueue(inputsOf(c.Link), withAge)
	default:
		s.useJumper(c.Link, withAge)
	}
	if isPlain(c.Link) {
		s.layout.guess = guess{clump: inputsOf(c.Link).clump()}
	}
	s.layout.key = streamKey(c.Link, engine, depth, c.Seed)
	return s, nil
}

func (s *Simulator) useQueue(in inputs, withAge bool) {
	meanSize, _ := in.sizeMoments()
	prepare := sync.OnceValues(func() (*source, *vector.Tables) { // some callers only plan
		source := newSource(in)
		return source, vectorTables(source)
	})
	s.newWorker = func() worker {
		source, tables := prepare()
		return newEventWorker(source, meanSize, s.layout.grid, withAge, newBatcher(s.kernels, tables))
	}
}

func (s *Simulator) useJumper(l link.Link, withAge bool) {
	r, tables := newRegime(l, true), newTrafficTables(l)
	// A general unit takes longer than one of the paper's link. The samples depend on this size.
	s.layout.guess, s.schedule = r.guess, r.schedule(largestChunk/4*r.guess.crowd)
	s.newWorker = func() worker {
		w := newJumpWorker(l, tables, newCensus(r, l.CanLose(), s.layout.grid, withAge))
		w.dice.main.kernels = s.kernels
		w.sprinter = newSprinter(l, tables, w)
		return w
	}
}

func (s *Simulator) useTick(l link.Link, withAge bool) {
	const chunkCUs = 1 << 24 // take about as long as the event engine's largest chunk
	r := newRegime(l, false)
	if isPlain(l) {
		s.schedule.limit = min(largestChunk, int64(l.ArrivalProb*chunkCUs))
	} else {
		s.layout.guess, s.schedule = r.guess, r.schedule(chunkCUs/(r.pace.gap*r.pace.stepCUs)*r.meanSize)
	}
	s.newWorker = func() worker { return &tickWorker{link: l, census: newCensus(r, l.CanLose(), s.layout.grid, withAge)} }
}

func (s *Simulator) useRare(in inputs, depth float64, withAge bool) {
	plan := newRarePlan(in, depth)
	s.layout.envelope = &plan.envelope
	s.schedule.first = max(smallestChunk, int64(min(minPaths*plan.pathPackets, 1e15)))
	s.newWorker = func() worker { return newRareWorker(plan, s.layout.grid, withAge) }
}

func (s *Simulator) useSplit(l link.Link, depth float64) {
	plan := newSplitPlan(l, depth)
	s.layout.guess, s.layout.floor, s.schedule = plan.guess(), plan.floor, plan.schedule()
	s.newWorker = func() worker { return newSplitWorker(plan, &s.layout) }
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

// PacketsIn returns the budget that the first chunks meet. They mostly hold a few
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
