package sim

import (
	"context"
	"errors"
	"fmt"

	"github.com/shortq/shortq/link"
)

// EventKind says what happened in a [TraceEvent].
type EventKind string

// The events of the model.
const (
	Arrival EventKind = "arrival"
	Start   EventKind = "start" // the first CU of an attempt
	ACK     EventKind = "ack"   // the sender hears that the packet was received
	NACK    EventKind = "nack"  // the sender hears that it was not

	// What the receiver makes of an attempt, in its last CU. These are left out where
	// feedback is instant and always right, since the ACK or NACK then says the same.
	Decoded   EventKind = "decoded"
	Undecoded EventKind = "undecoded"
	Duplicate EventKind = "duplicate" // it had the packet already

	Discard EventKind = "discard" // a second packet in a frame, in slotted mode
	Drop    EventKind = "drop"    // a unit found no place
	Replace EventKind = "replace" // a waiting unit was pushed out
	Preempt EventKind = "preempt" // a new unit ended this one's service
	Expire  EventKind = "expire"  // one more attempt would end after the deadline
	GiveUp  EventKind = "give_up" // the packet has had all its attempts

	Bad  EventKind = "bad" // the channel enters that state
	Good EventKind = "good"
)

// A TraceEvent is one line of the tick engine's log. All times are in CUs.
type TraceEvent struct {
	Time int64 // the CU, from 1
	Kind EventKind
	// Packet counts in order of arrival, from 1, and is 0 for the channel's events.
	// For a whole bulk it is the first of those that were still to be sent.
	Packet int64
	// Age is that of the receiver's information after the event, in whole steps.
	// It starts from 0 at time 0.
	Age int64
	// Delay and PeakAge are set at the event that delivers a unit. The first to be
	// delivered has no peak age.
	Delay, PeakAge int64
}

const (
	// maxTraceEvents ends the trace of a link that has very many events for each delivery.
	maxTraceEvents = 1 << 22
	// shortTrace is the number of events that are kept before their total is known.
	shortTrace = 1 << 14
)

// Trace runs the tick engine from an empty buffer and a good channel, and returns
// its events up to the delivery that brings the delivered packets to at least the
// given number. On a link that can lose or discard packets or has a bad state, it is an
// error if that takes more than about four million events.
func Trace(ctx context.Context, l link.Link, seed uint64, packets int64) ([]TraceEvent, error) {
	if err := l.Validate(); err != nil {
		return nil, err
	}
	if err := Tick.models(l); err != nil {
		return nil, err
	}
	play := func(room int) (*recorder, error) {
		return trace(ctx, l, newCoins(l, newStream(streamKey(l, Tick, 0, seed), 0, mainStream)), packets, room)
	}
	// A long trace is first only counted, so that one which is refused takes no memory.
	r, err := play(shortTrace)
	if err == nil && r.count > len(r.events) {
		r, err = play(r.count)
	}
	if err != nil {
		return nil, err
	}
	return r.events, nil
}

// trace counts all the events, and keeps as many as there is room for.
func trace(ctx context.Context, l link.Link, c chance, packets int64, room int) (*recorder, error) {
	r := &recorder{showsDecoding: l.FeedbackDelay > 0 || l.FalseACK > 0 || l.FalseNACK > 0, events: make([]TraceEvent, 0, room)}
	r.ticker = newTicker(l, c, r)
	r.ticker.log = r.log
	bounded := l.CanLose() || l.BadTime != 0 || l.Mode == link.Slotted
	for r.delivered < packets {
		if r.ticker.now%checkEvery == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if bounded && r.count > maxTraceEvents {
			return nil, fmt.Errorf("the trace is too long: after %d events, only %d packets are delivered; ask for fewer, or lower the traffic: %w",
				maxTraceEvents, r.delivered, errors.ErrUnsupported)
		}
		r.ticker.tick()
	}
	return r, nil
}

// A recorder is the observer that keeps a trace.
type recorder struct {
	ticker        *ticker
	showsDecoding bool

	events         []TraceEvent // up to its capacity
	count          int          // of all the events
	delivered      int64        // packets
	freshest       int64        // the arrival of the last unit delivered
	delay, peakAge int64        // in steps, of a delivery that is about to be logged
}

func (*recorder) start(unit, int64, bool) {}

func (r *recorder) deliver(u unit, step int64) {
	r.delay = step - u.arrival
	if r.delivered > 0 {
		r.peakAge = step - r.freshest
	}
	r.delivered += u.packets
	r.freshest = u.arrival
}

func (r *recorder) log(kind EventKind, packet int64) {
	if !r.showsDecoding && (kind == Decoded || kind == Undecoded) {
		return
	}
	t := r.ticker
	if r.count++; r.count > cap(r.events) {
		return
	}
	r.events = append(r.events, TraceEvent{
		Time: t.now, Kind: kind, Packet: packet,
		Age: (t.step - r.freshest) * t.stepCUs, Delay: r.delay * t.stepCUs, PeakAge: r.peakAge * t.stepCUs,
	})
	r.delay, r.peakAge = 0, 0
}
