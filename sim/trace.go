package sim

import (
	"context"

	"github.com/shortq/shortq/link"
)

// EventKind says what happened in a [TraceEvent].
type EventKind string

// The events of the model.
const (
	Arrival EventKind = "arrival"
	Start   EventKind = "start" // the first CU of an attempt
	ACK     EventKind = "ack"   // the last CU of an attempt that succeeded
	NACK    EventKind = "nack"  // the last CU of an attempt that failed
)

// A TraceEvent is one line of the tick engine's log. All times are in CUs.
type TraceEvent struct {
	Time   int64 // the CU, from 1
	Kind   EventKind
	Packet int64 // in order of arrival, from 1
	// Age is that of the receiver's information after the event, in whole steps.
	// It starts from 0 at time 0.
	Age int64
	// Delay and PeakAge are set at the ACK that completes a packet or, in sync
	// mode, a bulk. The first to be completed has no peak age.
	Delay, PeakAge int64
}

// Trace runs the tick engine from an empty buffer, and returns its events up to
// the delivery that brings the acknowledged packets to at least the given number.
func Trace(ctx context.Context, l link.Link, seed uint64, packets int64) ([]TraceEvent, error) {
	s, err := New(Config{Link: l, Engine: Tick, Seed: seed})
	if err != nil {
		return nil, err
	}
	return trace(ctx, l, newCoins(l, newStream(s.layout.key, 0, mainStream)), packets)
}

func trace(ctx context.Context, l link.Link, c chance, packets int64) ([]TraceEvent, error) {
	var (
		events                    []TraceEvent
		arrived, acked, delivered int64
		delay, peakAge            int64 // of a delivery that is about to be logged
	)
	t := ticker{link: l, chance: c}
	t.deliver = func(d delivery) {
		if delay = d.delay; delivered > 0 {
			peakAge = d.peakAge
		}
		delivered += d.packets
	}
	t.log = func(kind EventKind) {
		packet, step := acked+1, l.Step()
		switch kind {
		case Arrival:
			arrived++
			packet = arrived
		case ACK:
			acked++
		}
		events = append(events, TraceEvent{t.now, kind, packet, t.age * step, delay * step, peakAge * step})
		delay, peakAge = 0, 0
	}
	for delivered < packets {
		if t.now%checkEvery == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		t.tick()
	}
	return events, nil
}
