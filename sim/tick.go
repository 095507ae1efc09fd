package sim

import (
	"context"

	"github.com/shortq/shortq/link"
)

// chance decides the two random things in the model.
type chance interface {
	arrives() bool // a packet, in this CU
	fails() bool   // the attempt that ends in this CU
}

// A unit is what is observed: a packet, or in sync mode a bulk.
type unit struct {
	arrival int64 // the step in which it arrived
	packets int64
	pending int64 // packets not yet acknowledged
	opener  bool  // nothing older was left when it could first be sent
}

// A delivery is the observation made at a unit's last ACK, in steps.
type delivery struct {
	unit
	delay, peakAge int64
}

// A ticker is the model, played literally. CUs are numbered from 1, and frame f
// is the CUs (f−1)n+1 to fn. Within a CU, in this order: an idle transmitter
// starts an attempt; an attempt in its last CU is answered; a packet arrives.
type ticker struct {
	link    link.Link
	chance  chance
	log     func(EventKind)
	deliver func(delivery)

	now       int64  // the current CU
	step      int64  // the current frame in sync mode, the current CU in async
	stepLeft  int64  // its CUs still to come
	forming   int64  // packets that have arrived in it
	buffer    []unit // oldest first
	remaining int    // CUs left of the attempt in progress
	age       int64  // steps since the arrival of the last unit delivered
}

func (t *ticker) tick() {
	t.now++
	if t.stepLeft == 0 {
		t.step++
		t.age++
		t.stepLeft = t.link.Step()
	}
	t.stepLeft--

	// Units join the buffer only as a step ends, and an attempt lasts whole
	// steps, so in sync mode every attempt fills a frame.
	if t.remaining == 0 && len(t.buffer) > 0 {
		t.remaining = t.link.Blocklength
		t.log(Start)
	}
	if t.remaining > 0 {
		if t.remaining--; t.remaining == 0 {
			t.answer()
		}
	}
	if t.chance.arrives() {
		t.forming++
		t.log(Arrival)
	}
	if t.stepLeft == 0 && t.forming > 0 {
		t.buffer = append(t.buffer, unit{arrival: t.step, packets: t.forming, pending: t.forming, opener: len(t.buffer) == 0})
		t.forming = 0
	}
}

// answer ends an attempt with an ACK or a NACK.
func (t *ticker) answer() {
	if t.chance.fails() {
		t.log(NACK)
		return
	}
	head := &t.buffer[0]
	if head.pending--; head.pending == 0 {
		d := delivery{unit: *head, delay: t.step - head.arrival, peakAge: t.age}
		t.age = d.delay
		t.buffer = t.buffer[1:]
		t.deliver(d)
	}
	t.log(ACK)
}

// coins is chance as the model has it: one Bernoulli draw for each question.
type coins struct {
	stream
	arrival, failure uint64 // probabilities, times 2⁶⁴
}

func newCoins(l link.Link, s stream) *coins {
	return &coins{s, uint64(l.ArrivalProb * (1 << 64)), uint64(l.ErrorProb * (1 << 64))}
}

func (c *coins) arrives() bool { return c.Uint64() < c.arrival }
func (c *coins) fails() bool   { return c.Uint64() < c.failure }

// A tickWorker cuts a ticker's deliveries into chunks as an eventWorker does.
type tickWorker struct {
	link          link.Link
	delays, peaks histogram
}

func newTickWorker(l link.Link, g grid) *tickWorker {
	w := &tickWorker{link: l}
	w.delays.setGrid(g)
	w.peaks.setGrid(g)
	return w
}

func (w *tickWorker) simulate(ctx context.Context, packets uint64, main, _ stream) (chunk, error) {
	var c chunk
	var samples uint64
	started, done := false, false
	t := ticker{link: w.link, chance: newCoins(w.link, main), log: func(EventKind) {}}
	t.deliver = func(d delivery) {
		if !started {
			started = true // with no predecessor it has no peak age
			return
		}
		if d.opener {
			c.cycles++
			done = c.packets >= packets
		}
		samples++
		c.packets += uint64(d.packets)
		w.delays.add(uint64(d.delay))
		w.peaks.add(uint64(d.peakAge))
	}
	for !done {
		if t.now%checkEvery == 0 && ctx.Err() != nil {
			return chunk{}, ctx.Err()
		}
		t.tick()
	}
	c.curves = []chunkCurve{w.delays.drain(link.Delay, samples), w.peaks.drain(link.PeakAge, samples)}
	return c, nil
}
