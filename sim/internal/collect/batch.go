package collect

import (
	"github.com/shortq/shortq/sim/internal/model"
	"github.com/shortq/shortq/sim/internal/tally"
)

// A Batch reports consecutive services at once, which is quicker than a call for each. All its
// units are of one packet, and have indices below [Collector.BatchLimit].
type Batch struct {
	Started    int64 // the units that had an attempt
	FoundEmpty int64 // those of them that did not wait
	LastIndex  int64 // of the last of them
	// Deliveries are in order. Their delays add up to less than 2⁶⁴.
	Deliveries []Delivery
}

// A Delivery is a unit's arrival and its delay, in steps.
type Delivery struct{ Arrival, Delay int64 }

// BatchLimit returns an index below which units of one packet can neither begin nor end the
// window. It is 0 if the link is not regenerative.
func (c *Collector) BatchLimit() int64 {
	if c.previous.Packets == 0 || c.end != unknown {
		return 0
	}
	const rounding = 2
	return c.latest + int64(float64(c.budget-c.packets()-rounding)/c.plan.MeanSize)
}

// AddBatch has the effect of Start and Deliver for each unit of a batch.
func (c *Collector) AddBatch(b Batch) {
	if b.Started == 0 {
		return
	}
	c.started += b.Started
	c.startedPackets += b.Started
	c.cycles += b.FoundEmpty
	c.latest = b.LastIndex
	if len(b.Deliveries) > 0 {
		c.histograms.addDeliveries(c.previous.Arrival, b.Deliveries)
		last := b.Deliveries[len(b.Deliveries)-1]
		c.previous, c.previousDelay = model.Unit{Arrival: last.Arrival, Packets: 1}, uint64(last.Delay)
	}
}

// addDeliveries has the effect of Add for each delivery, given the arrival of the one before them.
func (h *Histograms) addDeliveries(before int64, deliveries []Delivery) {
	previous, delaySum := before, uint64(0)
	for _, d := range deliveries {
		delay, peak := uint64(d.Delay), uint64(d.Arrival+d.Delay-previous)
		if delay|peak < tally.DenseSteps {
			h.delays.bins[delay%tally.DenseSteps]++
			h.peaks.bins[peak%tally.DenseSteps]++
		} else {
			h.count(delay, peak)
		}
		previous = d.Arrival
		delaySum += delay
	}
	h.AddTotals(uint64(len(deliveries)), delaySum, delaySum+uint64(previous-before))
}
