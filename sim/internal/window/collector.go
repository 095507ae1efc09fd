package window

import (
	"fmt"
	"math"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/collect"
	"github.com/shortq/shortq/sim/internal/integer"
	"github.com/shortq/shortq/sim/internal/model"
	"github.com/shortq/shortq/sim/internal/random"
	"github.com/shortq/shortq/sim/internal/tally"
)

// A Collector is the observer that makes chunks.
//
// A delivery is fresh if its unit is newer than every one delivered before. Each fresh delivery in the
// window is counted with the peak age that follows it, so a chunk runs on to the next fresh delivery.
// Nothing from before the window is then needed.
type Collector struct {
	link    link.Link
	plan    Plan
	clock   clock
	canLose bool

	phase  phase
	budget int64 // in packets
	// fates counts all of them. Without regeneration, the window has those from begin to before end.
	fates, begin, end int64
	packets           int64 // in the window
	waited            int64 // the fates for which the window has been ready to begin or to end

	freshest int64 // the arrival of the newest delivered unit, or −1
	// owesPeak says that the last fresh delivery was in the window. firstDelay is that of the first there.
	owesPeak              bool
	firstDelay, lastDelay uint64

	delays *collect.Delays
	fresh  *collect.Histograms
	halves [2]half
	curves []tally.ChunkCurve
}

type phase int

const (
	before phase = iota // the window
	within
	after
)

// A half has the sums of one half of a window.
type half struct {
	fates, lost uint64
	times       integer.Uint128 // the delays, and the peak ages that follow them
}

// NewCollector returns a collector for the chunks of a link.
func NewCollector(l link.Link, p *Plan, o collect.Options) *Collector {
	return &Collector{link: l, plan: *p, clock: clockOf(l), canLose: l.CanLose(), delays: collect.NewDelays(o), fresh: collect.NewHistograms(o)}
}

// Open begins a chunk of at least some packets.
func (c *Collector) Open(packets uint64, s *random.Stream) {
	c.phase, c.budget, c.fates, c.packets, c.halves = before, int64(packets), 0, 0, [2]half{}
	c.freshest, c.owesPeak, c.firstDelay, c.lastDelay, c.waited = -1, false, 0, 0, 0
	c.begin, c.end = model.Never, model.Never
	if !c.plan.regenerates {
		c.begin = c.plan.warmUp + int64(random.Below(s, uint64(c.plan.spread)))
		c.end = c.begin + 2*int64(math.Ceil(float64(packets)/c.plan.packetsPerFate/2))
	}
}

// Done reports that the chunk is complete.
func (c *Collector) Done() bool { return c.phase == after && !c.owesPeak }

// Start implements [model.Observer].
func (*Collector) Start(model.Unit, int64, bool) {}

// StartAlone takes a start at which the window may begin or end.
func (c *Collector) StartAlone(u model.Unit, step int64, bad bool, arrived int64) {
	if c.awaitsRegeneration() && c.clock.stateOf(u, step, bad, arrived) == c.plan.regeneration {
		c.phase, c.waited = c.phase+1, 0
	}
}

func (c *Collector) awaitsRegeneration() bool {
	return c.plan.regenerates && (c.phase == before || c.phase == within && c.packets >= c.budget)
}

// Err reports a chunk that will never be complete.
func (c *Collector) Err() error {
	if c.waited > c.plan.longestWait {
		return fmt.Errorf("the simulation %w", errSeveralSchedules(c.link))
	}
	return nil
}

// addFate returns the half of the window that has the next fate, or nil if that is outside.
func (c *Collector) addFate(u model.Unit) (h *half) {
	if c.awaitsRegeneration() {
		c.waited++
	}
	if c.fates == c.begin {
		c.phase = within
	}
	if c.phase == within {
		if h = &c.halves[0]; c.fates-c.begin >= c.end-c.fates {
			h = &c.halves[1]
		}
		h.fates++
		c.packets += u.Packets
	}
	if c.fates++; c.fates == c.end {
		c.phase = after
	}
	return h
}

// Lose takes a lost unit.
func (c *Collector) Lose(u model.Unit) {
	if h := c.addFate(u); h != nil {
		h.lost++
	}
}

// Deliver takes a delivery.
func (c *Collector) Deliver(u model.Unit, step int64) {
	h, delay := c.addFate(u), uint64(step-u.Arrival)
	if h != nil {
		c.delays.Add(delay)
		h.times.Add64(delay)
	}
	if u.Arrival < c.freshest {
		return
	}
	peak := uint64(step - c.freshest)
	switch {
	case c.owesPeak:
		c.fresh.Add(delay, peak)
		c.lastDelay = delay
	case h != nil:
		c.firstDelay, c.lastDelay = delay, delay
	}
	if h != nil && c.freshest >= 0 {
		h.times.Add64(peak)
	}
	c.freshest, c.owesPeak = u.Arrival, h != nil
}

// Close returns the chunk, which is valid until the next one is opened.
func (c *Collector) Close() tally.Chunk {
	c.curves = c.fresh.Drain(c.curves[:0], c.firstDelay, c.lastDelay)
	delays := c.delays.Drain()
	c.curves[0] = delays // in place of those of the fresh deliveries
	if lost := c.halves[0].lost + c.halves[1].lost; c.canLose {
		c.curves = append(c.curves, tally.ChunkCurve{Metric: link.LateOrLost, Samples: delays.Samples + lost, Tails: delays.Tails, Infinite: lost})
	}
	for i, h := range c.halves {
		if !c.plan.regenerates {
			c.curves = append(c.curves, tally.ChunkCurve{Metric: tally.Halves[i], Samples: h.fates, Tails: []uint64{h.fates - h.lost}, Infinite: h.lost, Sum: h.times})
		}
	}
	return tally.Chunk{Packets: uint64(c.packets), Cycles: uint64(math.Ceil(float64(delays.Samples) / c.plan.Prior.ClusterSize)), Curves: c.curves}
}
