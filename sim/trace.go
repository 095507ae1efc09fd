package sim

import (
	"cmp"
	"context"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/tick"
)

// EventKind says what happened in a [TraceEvent].
type EventKind string

// The events of the model. The text of each is its name in snake case.
const (
	Arrival = EventKind(tick.Arrival)
	Start   = EventKind(tick.Start) // the first CU of an attempt
	ACK     = EventKind(tick.ACK)   // the sender hears that the packet was received
	NACK    = EventKind(tick.NACK)  // the sender hears that it was not

	// What the receiver makes of an attempt, in its last CU. These are left out where
	// feedback is instant and always right, since the ACK or NACK then says the same.
	Decoded   = EventKind(tick.Decoded)
	Undecoded = EventKind(tick.Undecoded)
	Duplicate = EventKind(tick.Duplicate) // it had the packet already

	Collision = EventKind(tick.Collision) // the attempt ends undecoded, because another source started with it

	Discard = EventKind(tick.Discard) // a second packet in a frame, in slotted mode
	Drop    = EventKind(tick.Drop)    // a unit found no place
	Replace = EventKind(tick.Replace) // a waiting unit was pushed out
	Preempt = EventKind(tick.Preempt) // a new unit ended this one's service
	Expire  = EventKind(tick.Expire)  // one more attempt would end after the deadline
	GiveUp  = EventKind(tick.GiveUp)  // the packet has had all its attempts

	Bad  = EventKind(tick.Bad) // the channel enters that state
	Good = EventKind(tick.Good)
)

// A TraceEvent is one line of the tick engine's log. All times are in CUs.
type TraceEvent struct {
	Time int64 // the CU, from 1
	Kind EventKind
	// Packet counts in order of arrival at its source, from 1, and is 0 for the channel's events.
	// For a whole bulk it is the first packet that was still to be sent.
	Packet int64
	// Age is the age of the receiver's information after the event, in whole steps.
	// It starts from the propagation delay at time 0.
	Age int64
	// Delay and PeakAge are set at the event that delivers a unit. The first to be
	// delivered has no peak age, and nor has one that a newer unit has overtaken.
	Delay, PeakAge int64
	// Source is the one that all these belong to, from 1.
	Source int
}

// shortTrace is the number of events that are kept before their total is known.
const shortTrace = 1 << 14

// Trace runs the tick engine from an empty buffer and a good channel, and returns its events up to
// the delivery that brings the delivered packets of the counted sources to at least the given number. On a link that can lose
// or discard packets, has a bad state or is shared, it is an error if that takes more than about four million events.
func Trace(ctx context.Context, l link.Link, seed uint64, packets int64) ([]TraceEvent, error) {
	if err := cmp.Or(l.Validate(), Tick.checkFields(l)); err != nil {
		return nil, err
	}
	stream := streamKey(l, string(Tick), 0, seed).Streams(0).Main
	// A long trace is first only counted, so that a trace which is refused takes no memory.
	for room := shortTrace; ; {
		events, total := make([]TraceEvent, 0, room), 0
		err := tick.Trace(ctx, l, tick.NewRandom(l, stream), packets, func(e tick.Event) {
			if total++; total <= room {
				events = append(events, TraceEvent{Time: e.Time, Kind: EventKind(e.Kind), Packet: e.Packet, Age: e.Age, Delay: e.Delay, PeakAge: e.PeakAge, Source: e.Source})
			}
		})
		if err != nil {
			return nil, err
		}
		if total <= room {
			return events, nil
		}
		room = total
	}
}
