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
	// fates counts all of them. Without regeneration, the window has those from begin to before end.
	fates, begin, end int64
	packets           int64 // in the window
	waited            int64 // the fates for which the window has been ready to begin or to end

	receivers []receiver // by source
	owedPeaks int        // of all of them
	start     start
	startKind int

	delays *collect.Delays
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
	before phase = iota // the window
	within
	after
)

// A half has the sums of the counted sources in one half of a window.
type half struct {
	fates, lost uint64
	times       integer.Uint128 // the delays, and the peak ages that follow them
}

// NewCollector returns a collector for the chunks of a link.
func NewCollector(l link.Link, p *Plan, o collect.Options) *Collector {
	return &Collector{
		link: l, plan: *p, clock: clockOf(l), canLose: l.CanLose(), receivers: make([]receiver, model.Sources(l)),
		delays: collect.NewDelays(o), fresh: collect.NewHistograms(o),
	}
}

// Open begins a chunk of at least some packets.
func (c *Collector) Open(packets uint64, s *random.Stream) {
	c.phase, c.budget, c.fates, c.packets, c.halves = before, int64(packets), 0, 0, [2]half{}
	c.owedPeaks, c.waited = 0, 0
	for i := range c.receivers {
		c.receivers[i] = receiver{arrival: -1}
	}
	c.begin, c.end = model.Never, model.Never
	if !c.plan.regenerates {
		c.begin = c.plan.warmUp + int64(random.Below(s, uint64(c.plan.spread)))
		c.end = c.begin + 2*int64(math.Ceil(float64(packets)/c.plan.packetsPerFate/2))
	}
	if c.plan.starts != nil {
		c.start, c.startKind = c.plan.starts.numbered(int(random.Below(s, kindsOfStart*variants)))
	}
}

// PlayStart takes the new engine of an open chunk to where the warm-up begins, unless ctx ends first.
func (c *Collector) PlayStart(ctx context.Context, e Engine) error {
	begin, end := c.begin, c.end
	c.begin, c.end = model.Never, model.Never
	err := c.start.play(ctx, e)
	c.fates, c.begin, c.end = 0, begin, end
	return err
}

// Done reports that the chunk is complete.
func (c *Collector) Done() bool { return c.phase == after && c.owedPeaks == 0 }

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
	switch {
	case c.waited > c.plan.longestWait:
		return fmt.Errorf("the simulation %w", errSeveralSchedules(c.link))
	case c.fates-c.end > c.plan.longestWait:
		starved := slices.IndexFunc(c.receivers, func(r receiver) bool { return r.owesPeak })
		return fmt.Errorf("the simulation %w", unreachable(fmt.Sprintf("source %d has stopped delivering", starved+1)))
	}
	return nil
}

// addFate returns the half of the window that has the next fate, or nil if that is outside or not counted.
func (c *Collector) addFate(u model.Unit) (h *half) {
	if c.awaitsRegeneration() {
		c.waited++
	}
	if c.fates == c.begin {
		c.phase = within
	}
	if c.phase == within {
		c.packets += u.Packets
		if model.IsCounted(u.Source, c.link.Source) {
			if h = &c.halves[0]; c.fates-c.begin >= c.end-c.fates {
				h = &c.halves[1]
			}
			h.fates++
		}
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
	r := &c.receivers[u.Source]
	if u.Arrival < r.arrival {
		return
	}
	peak := uint64(step - r.arrival)
	if r.owesPeak {
		c.fresh.Add(r.delay, peak) // the age has grown from the one to the other
		c.owedPeaks--
	}
	if h != nil {
		if c.owedPeaks++; r.arrival >= 0 {
			h.times.Add64(peak)
		}
	}
	*r = receiver{arrival: u.Arrival, delay: delay, owesPeak: h != nil}
}

// Close returns the chunk, which is valid until the next one is opened.
func (c *Collector) Close() tally.Chunk {
	c.curves = c.fresh.Drain(c.curves[:0], 0, 0)
	delays := c.delays.Drain()
	c.curves[0] = delays // in place of those of the fresh deliveries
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
