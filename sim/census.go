package sim

import (
	"math"

	"github.com/shortq/shortq/link"
)

// A census is the observer that turns what an engine reports into a chunk. It
// counts a window of consecutive units, which its regime places.
//
// The first delivery from the window has no known predecessor, and so no peak age.
// It goes uncounted, and the first delivery after the window is counted in its
// place. Both have the same distribution, so that adds no bias, and nothing that
// came before the window is ever needed.
type census struct {
	regime
	canLose bool

	done       bool
	budget     int64 // in packets
	begin, end int64 // the window's indices, or unplaced
	origin     int64 // the arrival of the unit at begin

	// The units after begin, up to end, that have had an attempt.
	started, carried int64 // they, and their packets
	cycles           int64 // those that did not wait
	latest           int64 // the index of the last

	samples       uint64
	previous      unit   // the last delivered from begin on; it has no packets until then
	previousDelay uint64 // its delay
	firstDelay    uint64 // that of the one that goes uncounted
	delays, peaks histogram
	ages          *ageCounter // nil unless the age is counted
	curves        []chunkCurve
}

const unplaced = math.MaxInt64

func newCensus(r regime, canLose bool, g grid, withAge bool) *census {
	c := &census{regime: r, canLose: canLose}
	c.delays.setGrid(g)
	c.peaks.setGrid(g)
	if withAge {
		c.ages = newAgeCounter(g)
	}
	return c
}

// open begins a chunk, and returns whether its channel starts out bad.
func (c *census) open(packets uint64, s *stream) (bad bool) {
	c.done, c.budget, c.begin, c.end = false, int64(packets), unplaced, unplaced
	c.started, c.carried, c.cycles, c.samples = 0, 0, 0, 0
	c.previous, c.previousDelay, c.firstDelay = unit{}, 0, 0
	if c.renews {
		return c.homeIsBad
	}
	c.begin = c.warmUp + int64(s.below(uint64(c.spread)))
	c.end = c.begin + int64(math.Ceil(float64(packets)/c.meanSize))
	c.latest = c.begin
	return s.uniform() < c.badShare
}

func (c *census) start(u unit, step int64, bad bool) {
	fresh := step == u.arrival+1 // so no other unit is anywhere in the link
	renewal := c.renews && fresh && bad == c.homeIsBad
	if renewal && c.begin == unplaced {
		c.begin, c.latest, c.origin = u.index, u.index, u.arrival
	}
	if u.index <= c.begin || c.latest == c.end {
		return
	}
	if u.index > c.end {
		c.latest = c.end
	} else {
		c.latest = u.index - 1
		if renewal && c.packets() >= c.budget && (u.arrival-c.origin)%c.phaseSteps == 0 {
			c.end = u.index
		}
		c.latest = u.index
		c.started++
		c.carried += u.packets
		if fresh {
			c.cycles++
		}
	}
	c.done = c.latest == c.end && c.previous.packets == 0 // all of the window is lost
}

// packets returns those offered so far. A unit that never had an attempt counts at
// the mean size, because the event engine does not draw its own.
func (c *census) packets() int64 {
	return c.carried + int64(float64(c.latest-c.begin-c.started)*c.meanSize)
}

func (c *census) deliver(u unit, step int64) {
	if u.index < c.begin || c.done {
		return
	}
	delay := uint64(step - u.arrival)
	if c.previous.packets > 0 {
		peak := uint64(step - c.previous.arrival)
		c.samples++
		c.delays.sum.add(uint128{lo: delay})
		c.peaks.sum.add(uint128{lo: peak})
		c.count(delay, peak)
	} else {
		c.firstDelay = delay
	}
	c.previous, c.previousDelay, c.done = u, delay, u.index >= c.end
}

// A passage is a delivered unit's, in steps.
type passage struct{ arrival, delay int64 }

// deliverAll is deliver for some quiet units, whose delays add up to less than 2⁶⁴.
func (c *census) deliverAll(passages []passage) {
	previous, delaySum := c.previous.arrival, uint64(0)
	for _, p := range passages {
		delay, peak := uint64(p.delay), uint64(p.arrival+p.delay-previous)
		if delay|peak < denseSteps {
			c.delays.bins[delay%denseSteps]++
			c.peaks.bins[peak%denseSteps]++
		} else {
			c.count(delay, peak)
		}
		previous = p.arrival
		delaySum += delay
	}
	c.samples += uint64(len(passages))
	c.delays.sum.add(uint128{lo: delaySum})
	c.peaks.sum.add(uint128{lo: delaySum + uint64(previous-c.previous.arrival)})
	c.previous, c.previousDelay = unit{arrival: previous, packets: 1}, uint64(passages[len(passages)-1].delay)
}

// count puts a sample in the histograms, but not in their sums.
func (c *census) count(delay, peak uint64) {
	c.delays.count(delay)
	c.peaks.count(peak)
	if c.ages != nil {
		c.ages.add(delay, peak)
	}
}

// quietUntil returns an index below which units of one packet only add to the counts of
// a link that renews. They can neither begin nor end the window.
func (c *census) quietUntil() int64 {
	if c.previous.packets == 0 || c.end != unplaced {
		return 0
	}
	const rounding = 2
	return c.latest + int64(float64(c.budget-c.packets()-rounding)/c.meanSize)
}

// close returns the chunk, which is valid until the next is opened.
func (c *census) close() chunk {
	delays := c.delays.drain(link.Delay, c.samples)
	peaks := c.peaks.drain(link.PeakAge, c.samples)
	c.curves = append(c.curves[:0], delays, peaks)
	if c.ages != nil {
		c.curves = append(c.curves, c.ages.drain(delays, peaks, c.firstDelay, c.previousDelay))
	}
	if c.canLose {
		offered := uint64(c.end - c.begin)
		c.curves = append(c.curves, chunkCurve{metric: link.LateOrLost, samples: offered, tails: delays.tails, infinite: offered - c.samples})
	}
	cycles := c.cycles
	if !c.renews {
		cycles = int64(float64(c.started) / c.guess.clump)
	}
	return chunk{packets: uint64(c.packets()), cycles: uint64(cycles), curves: c.curves}
}
