package window

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/collect"
	"github.com/shortq/shortq/sim/internal/integer"
	"github.com/shortq/shortq/sim/internal/model"
	"github.com/shortq/shortq/sim/internal/random"
	"github.com/shortq/shortq/sim/internal/tally"
)

// A Collector is the observer that makes chunks.
//
// A delivery is fresh if its unit is newer than every one that its source has delivered before. Each fresh delivery in the
// window is counted with the peak age that follows it, so a chunk runs on to each source's next fresh delivery.
// Nothing from before the window is then needed.
type Collector struct {
	link    link.Link
	plan    Plan
	clock   clock
	canLose bool

	phase  phase
	budget int64 // in packets
	fates  int64 // all so far
	// Without regeneration, marks has the fates before the window, before its second half, and up to its end.
	marks    [3]int64
	nextMark int64
	// due is the fates by which the chunk needs only a regeneration, or its last peak ages.
	due     int64
	packets int64 // in the window

	receivers []receiver // by source
	owedPeaks int        // of all of them
	start     start
	startKind int

	delays *collect.Delays // nil if every delivery is fresh
	fresh  *collect.Histograms
	halves [2]half
	curves []tally.ChunkCurve
}

// A receiver has the latest fresh delivery of one source.
type receiver struct {
	arrival  int64 // or −1 if there is none yet
	delay    uint64
	owesPeak bool // the delivery was in the window
}

type phase int

const (
	firstHalf phase = iota // of the window, or all of one between two regenerations
	secondHalf
	after
	before
)

// A half has the sums of the counted sources in one half of a window.
type half struct {
	fates, lost uint64
	times       integer.Uint128 // the delays, and the peak ages that follow them
}

// NewCollector returns a collector for the chunks of a link.
func NewCollector(l link.Link, p *Plan, o collect.Options) *Collector {
	c := &Collector{
		link: l, plan: *p, clock: clockOf(l), canLose: l.CanLose(), receivers: make([]receiver, model.Sources(l)),
		fresh: collect.NewHistograms(o),
	}
	if l.Processes > 1 {
		c.delays = collect.NewDelays(o)
	}
	return c
}

// Open begins a chunk of at least some packets.
func (c *Collector) Open(packets uint64, s *random.Stream) {
	c.phase, c.budget, c.fates, c.packets, c.halves = before, int64(packets), 0, 0, [2]half{}
	c.owedPeaks, c.due, c.nextMark = 0, 0, model.Never
	for i := range c.receivers {
		c.receivers[i] = receiver{arrival: -1}
	}
	if !c.plan.regenerates {
		begin, half := c.plan.warmUp+int64(random.Below(s, uint64(c.plan.spread))), int64(math.Ceil(float64(packets)/c.plan.packetsPerFate/2))
		c.marks = [...]int64{begin, begin + half, begin + 2*half}
		c.nextMark, c.due = begin, begin+2*half
	}
	if c.plan.starts != nil {
		c.start, c.startKind = c.plan.starts.numbered(int(random.Below(s, kindsOfStart*variants)))
	}
}

// PlayStart takes the new engine of an open chunk to where the warm-up begins, unless ctx ends first.
func (c *Collector) PlayStart(ctx context.Context, e Engine) error {
	first := c.nextMark
	c.nextMark = model.Never
	err := c.start.play(ctx, e)
	c.fates, c.nextMark = 0, first
	return err
}

// Done reports that the chunk is complete.
func (c *Collector) Done() bool { return c.phase == after && c.owedPeaks == 0 }

// Start implements [model.Observer].
func (*Collector) Start(model.Unit, int64, bool) {}

// StartAlone takes a start at which the window may begin or end.
func (c *Collector) StartAlone(u model.Unit, step int64, bad bool, arrived int64) {
	switch {
	case !c.awaitsRegeneration() || c.clock.stateOf(u, step, bad, arrived) != c.plan.regeneration:
	case c.phase == before:
		c.phase, c.due = firstHalf, c.fates+c.budget
	default:
		c.phase = after
	}
}

func (c *Collector) awaitsRegeneration() bool {
	return c.plan.regenerates && (c.phase == before || c.phase == firstHalf && c.packets >= c.budget)
}

// Err reports a chunk that will never be complete.
func (c *Collector) Err() error {
	if c.fates-c.due <= c.plan.longestWait {
		return nil
	}
	if c.awaitsRegeneration() {
		return fmt.Errorf("the simulation %w", errSeveralSchedules(c.link))
	}
	starved := slices.IndexFunc(c.receivers, func(r receiver) bool { return r.owesPeak })
	return fmt.Errorf("the simulation %w", unreachable(fmt.Sprintf("source %d has stopped delivering", starved+1)))
}

// addFate returns the half of the window that has the next fate, or nil if that is outside or not counted.
func (c *Collector) addFate(u model.Unit) (h *half) {
	if c.phase < after {
		if c.packets += u.Packets; model.IsCounted(u.Source, c.link.Source) {
			h = &c.halves[c.phase]
			h.fates++
		}
	}
	return h
}

// countFate ends the call that takes a fate.
func (c *Collector) countFate() {
	if c.fates++; c.fates == c.nextMark {
		c.passMark()
	}
}

func (c *Collector) passMark() {
	if c.phase = phase(slices.Index(c.marks[:], c.fates)); c.phase < after {
		c.nextMark = c.marks[c.phase+1]
	}
}

// Lose takes a lost unit.
func (c *Collector) Lose(u model.Unit) {
	if h := c.addFate(u); h != nil {
		h.lost++
	}
	c.countFate()
}

// Deliver takes a delivery.
func (c *Collector) Deliver(u model.Unit, step int64) {
	h, r := c.addFate(u), &c.receivers[u.Source]
	delay, peak := uint64(step-u.Arrival), uint64(0)
	if u.Arrival > r.arrival {
		if r.arrival >= 0 {
			peak = uint64(step - r.arrival)
		}
		if r.owesPeak {
			c.fresh.Add(r.delay, peak) // the age has grown from the one to the other
			c.owedPeaks--
		}
		if *r = (receiver{arrival: u.Arrival, delay: delay, owesPeak: h != nil}); h != nil {
			c.owedPeaks++
		}
	}
	if h != nil {
		if h.times.Add64(delay + peak); c.delays != nil {
			c.delays.Add(delay)
		}
	}
	c.countFate()
}

// Close returns the chunk, which is valid until the next one is opened.
func (c *Collector) Close() tally.Chunk {
	c.curves = c.fresh.Drain(c.curves[:0], 0, 0)
	if c.delays != nil {
		c.curves[0] = c.delays.Drain() // in place of those of the fresh deliveries
	}
	delays := c.curves[0]
	if lost := c.halves[0].lost + c.halves[1].lost; c.canLose {
		c.curves = append(c.curves, tally.ChunkCurve{Metric: link.LateOrLost, Samples: delays.Samples + lost, Tails: delays.Tails, Infinite: lost})
	}
	if !c.plan.regenerates {
		c.addChecks(tally.Halves, c.halves)
	}
	if c.plan.starts != nil {
		var byStart [kindsOfStart]half
		byStart[c.startKind] = c.halves[0].plus(c.halves[1])
		c.addChecks(tally.Starts, byStart)
	}
	return tally.Chunk{Packets: uint64(c.packets), Cycles: uint64(math.Ceil(float64(delays.Samples) / c.plan.Prior.ClusterSize)), Curves: c.curves}
}

// addChecks adds two curves by whose comparison a run checks itself.
func (c *Collector) addChecks(names [2]link.Metric, sums [2]half) {
	for i, h := range sums {
		c.curves = append(c.curves, tally.ChunkCurve{Metric: names[i], Samples: h.fates, Tails: []uint64{h.fates - h.lost}, Infinite: h.lost, Sum: h.times})
	}
}

func (h half) plus(other half) half {
	h.fates, h.lost = h.fates+other.fates, h.lost+other.lost
	h.times.Add(other.times)
	return h
}
