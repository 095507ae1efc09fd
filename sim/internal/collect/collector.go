package collect

import (
	"math"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/model"
	"github.com/shortq/shortq/sim/internal/plan"
	"github.com/shortq/shortq/sim/internal/random"
	"github.com/shortq/shortq/sim/internal/tally"
)

// Options say what to count.
type Options struct {
	Grid tally.Grid
	Age  bool // it costs time, so it is counted only on request
}

// A Collector is the [model.Observer] that makes chunks. It counts a window of consecutive units.
// On a regenerative link the window runs from one regeneration to another. On any other link it
// is a fixed number of units after the warm-up.
//
// The first delivery from the window has no known predecessor, and so no peak age. It goes
// uncounted, and the first delivery after the window is counted in its place. Both have the same
// distribution, so that adds no bias, and nothing from before the window is ever needed.
type Collector struct {
	plan    plan.Plan
	canLose bool

	done       bool
	budget     int64 // in packets
	begin, end int64 // the indices of the window's units, or unknown
	origin     int64 // the arrival of the unit at begin

	// These are about the units after begin, up to end, that have had an attempt.
	started        int64 // their number
	startedPackets int64
	cycles         int64 // those that did not wait, and so opened a busy cycle
	latest         int64 // the index of the last one

	previous      model.Unit // the last delivered from begin on; it has no packets until then
	previousDelay uint64
	firstDelay    uint64 // of the delivery that goes uncounted
	histograms    Histograms
	curves        []tally.ChunkCurve
}

const unknown = math.MaxInt64

// New returns a collector for the chunks of a link.
func New(l link.Link, p *plan.Plan, o Options) *Collector {
	c := &Collector{plan: *p, canLose: l.CanLose()}
	c.histograms.init(o)
	return c
}

// Open begins a chunk of at least some packets. It returns whether the channel starts out bad.
func (c *Collector) Open(packets uint64, s *random.Stream) (bad bool) {
	c.done, c.budget, c.begin, c.end = false, int64(packets), unknown, unknown
	c.started, c.startedPackets, c.cycles = 0, 0, 0
	c.previous, c.previousDelay, c.firstDelay = model.Unit{}, 0, 0
	if c.plan.Regenerative {
		return c.plan.RegeneratesInBad
	}
	c.begin = c.plan.WarmUp + int64(random.Below(s, uint64(c.plan.WarmUpSpread)))
	c.end = c.begin + int64(math.Ceil(float64(packets)/c.plan.MeanSize))
	c.latest = c.begin
	return random.Uniform(s) < c.plan.BadShare
}

// Done reports that the chunk is complete.
func (c *Collector) Done() bool { return c.done }

// Start takes a unit's first attempt, at which the window may begin or end.
func (c *Collector) Start(u model.Unit, step int64, bad bool) {
	findsEmpty := step == u.Arrival+1
	regenerates := c.plan.Regenerative && findsEmpty && bad == c.plan.RegeneratesInBad
	if regenerates && c.begin == unknown {
		c.begin, c.latest, c.origin = u.Index, u.Index, u.Arrival
	}
	if u.Index <= c.begin || c.latest == c.end {
		return
	}
	if u.Index > c.end {
		c.latest = c.end
	} else {
		c.latest = u.Index - 1
		if regenerates && c.packets() >= c.budget && (u.Arrival-c.origin)%c.plan.PhaseSteps == 0 {
			c.end = u.Index
		}
		c.latest = u.Index
		c.started++
		c.startedPackets += u.Packets
		if findsEmpty {
			c.cycles++
		}
	}
	c.done = c.latest == c.end && c.previous.Packets == 0 // every unit of the window is lost
}

// packets returns the packets offered so far. A unit that never had an attempt counts at the mean
// size, because the event engine does not draw its size.
func (c *Collector) packets() int64 {
	return c.startedPackets + int64(float64(c.latest-c.begin-c.started)*c.plan.MeanSize)
}

// Deliver takes a delivery.
func (c *Collector) Deliver(u model.Unit, step int64) {
	if u.Index < c.begin || c.done {
		return
	}
	delay := uint64(step - u.Arrival)
	if c.previous.Packets > 0 {
		c.histograms.Add(delay, uint64(step-c.previous.Arrival))
	} else {
		c.firstDelay = delay
	}
	c.previous, c.previousDelay, c.done = u, delay, u.Index >= c.end
}

// LastDelivered returns the arrival of the last delivered unit. It reports false unless the chunk
// counts the next delivery.
func (c *Collector) LastDelivered() (arrival int64, ok bool) {
	return c.previous.Arrival, c.previous.Packets > 0 && !c.done
}

// Close returns the chunk, which is valid until the next one is opened.
func (c *Collector) Close() tally.Chunk {
	c.curves = c.histograms.Drain(c.curves[:0], c.firstDelay, c.previousDelay)
	if c.canLose {
		delays, offered := c.curves[0], uint64(c.end-c.begin)
		c.curves = append(c.curves, tally.ChunkCurve{Metric: link.LateOrLost, Samples: offered, Tails: delays.Tails, Infinite: offered - delays.Samples})
	}
	cycles := c.cycles
	if !c.plan.Regenerative {
		cycles = int64(float64(c.started) / c.plan.Prior.ClusterSize)
	}
	return tally.Chunk{Packets: uint64(c.packets()), Cycles: uint64(cycles), Curves: c.curves}
}
