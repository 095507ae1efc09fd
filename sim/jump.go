package sim

import (
	"context"
	"errors"
	"math"

	"github.com/shortq/shortq/link"
)

// A jumper is the event engine for any link. It serves one unit after another, and
// only then works out what arrived meanwhile. Time is in steps.
//
// Its cost is that of the units that get an attempt. Idle steps, units that are
// only dropped, and spells of the channel that no attempt sees are passed over. With
// replace, it also draws each unit that is still in the buffer when a service ends.
type jumper struct {
	traffic  traffic
	luck     luck
	observer observer

	limits
	mostAttempts int64 // for any unit; they lead past the horizon, and keep times from overflowing

	busyUntil int64  // the last step in which the sender held a unit
	next      unit   // the oldest unit that is neither served, lost nor in waiting
	waiting   ring   // stays empty if the buffer has no limit, since next says it all
	newest    []unit // scratch for replace

	// One unit can take billions of attempts, so the sender itself asks whether to stop.
	interrupt func() error
	work      uint64
	err       error
}

const (
	never = math.MaxInt64
	// horizon is the CU that no chunk may pass. Sums of a few such times fit an int64.
	horizon = 1 << 60
)

var errHorizon = errors.New("a single chunk lasts more than 1e18 CUs, which cannot be counted")

func newJumper(l link.Link, t traffic, k luck, o observer) *jumper {
	return &jumper{
		traffic: t, luck: k, observer: o, interrupt: func() error { return nil },
		limits: limitsOf(l), mostAttempts: horizon/l.Round() + 1,
	}
}

// reset empties the link. Its sender then rests for some steps from the first arrival.
func (j *jumper) reset(rest int64) {
	j.waiting.clear()
	j.next, j.busyUntil = unit{arrival: j.traffic.after(0)}, 0
	if rest > 0 {
		j.busyUntil = j.next.arrival + rest
		j.admit()
	}
}

// jump serves the next unit that gets an attempt.
func (j *jumper) jump() {
	u := j.take()
	u.packets = j.traffic.size(u.arrival)
	// An attempt is of use if it ends with a delay of at most this.
	patience := j.deadline
	if j.policy == link.Preempt {
		patience = min(patience, j.next.arrival-u.arrival)
	}
	j.busyUntil = j.serve(u, max(j.busyUntil, u.arrival)+1, patience)
	if j.policy == link.Preempt {
		j.busyUntil = min(j.busyUntil, j.next.arrival)
	}
	j.admit()
}

// A jumpWorker runs a jumper for each chunk.
type jumpWorker struct {
	jumper   *jumper
	sprinter *sprinter
	dice     *dice
	census   *census
	lastStep int64
	ctx      context.Context // of the current chunk
}

func newJumpWorker(l link.Link, tables *trafficTables, c *census) *jumpWorker {
	d := newDice(l)
	w := &jumpWorker{jumper: newJumper(l, newTraffic(l, tables, d), d, c), dice: d, census: c, lastStep: horizon / l.Step()}
	w.jumper.interrupt = func() error { return w.ctx.Err() }
	return w
}

func (w *jumpWorker) simulate(ctx context.Context, packets uint64, main, spare stream) (chunk, error) {
	w.ctx, w.jumper.err = ctx, ctx.Err()
	w.dice.main.load(main)
	w.dice.spare = spare
	w.dice.reset(w.census.open(packets, &w.dice.spare))
	w.jumper.reset(w.census.rest)
	for !w.census.done {
		if w.sprinter == nil || w.sprinter.sprint() {
			w.jumper.jump()
		}
		if w.jumper.err != nil {
			return chunk{}, w.jumper.err
		}
		if max(w.jumper.busyUntil, w.jumper.next.arrival) >= w.lastStep {
			return chunk{}, errHorizon
		}
	}
	return w.census.close(), nil
}
