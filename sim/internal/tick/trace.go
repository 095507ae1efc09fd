package tick

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/model"
)

// A Kind says what happened in an [Event].
type Kind string

// The kinds of event. sim.EventKind explains them.
const (
	Arrival   Kind = "arrival"
	Start     Kind = "start"
	ACK       Kind = "ack"
	NACK      Kind = "nack"
	Decoded   Kind = "decoded"
	Undecoded Kind = "undecoded"
	Duplicate Kind = "duplicate"
	Collision Kind = "collision"
	Discard   Kind = "discard"
	Drop      Kind = "drop"
	Replace   Kind = "replace"
	Preempt   Kind = "preempt"
	Expire    Kind = "expire"
	GiveUp    Kind = "give_up"
	Bad       Kind = "bad"
	Good      Kind = "good"
)

// An Event is one line of a trace. sim.TraceEvent explains the fields.
type Event struct {
	Time                        int64
	Kind                        Kind
	Packet, Age, Delay, PeakAge int64
	Source                      int
}

// mostEvents ends the trace of a link that has very many events for each delivery.
const mostEvents = 1 << 22

// mostSourceCUs ends the trace of a shared link that is nearly always idle. Each CU counts once for each source.
const mostSourceCUs = 1 << 31

// Trace plays a new link until at least some packets of the counted sources are delivered, and gives each event to emit.
func Trace(ctx context.Context, l link.Link, r Random, packets int64, emit func(Event)) error {
	t := &tracer{emit: emit, freshest: slices.Repeat([]int64{noDelivery}, model.Sources(l)), showsDecoding: l.FeedbackDelay > 0 || l.FalseACK > 0 || l.FalseNACK > 0}
	t.engine = New(l, r, t)
	t.engine.log = t.log
	mayBeEndless := l.CanLose() || l.BadTime != 0 || l.Mode == link.Slotted || l.IsShared()
	for t.delivered < packets {
		if t.engine.isTimeToCheck() && ctx.Err() != nil {
			return ctx.Err()
		}
		if mayBeEndless && t.events > mostEvents {
			return fmt.Errorf("the trace is too long: after %d events, only %d packets are delivered; ask for fewer, or lower the traffic: %w",
				mostEvents, t.delivered, errors.ErrUnsupported)
		}
		if l.IsShared() && t.engine.now*int64(len(t.freshest)) > mostSourceCUs {
			return fmt.Errorf("the trace is too long: after %d CUs, only %d packets are delivered; ask for fewer: %w", t.engine.now, t.delivered, errors.ErrUnsupported)
		}
		t.engine.Tick()
	}
	return nil
}

const noDelivery = -1

// A tracer is the observer that adds the metrics to an engine's events.
type tracer struct {
	engine        *Engine
	emit          func(Event)
	showsDecoding bool

	events         int
	delivered      int64   // packets
	freshest       []int64 // the arrival of each source's newest delivered unit
	delay, peakAge int64   // in steps, of a delivery that is about to be logged
}

func (*tracer) Start(model.Unit, int64, bool) {}

func (t *tracer) Deliver(u model.Unit, step int64) {
	t.delay = step - u.Arrival
	freshest := &t.freshest[u.Source]
	if *freshest != noDelivery && u.Arrival > *freshest {
		t.peakAge = step - *freshest
	}
	*freshest = max(*freshest, u.Arrival)
	if model.IsCounted(u.Source, t.engine.link.Source) {
		t.delivered += u.Packets
	}
}

func (t *tracer) log(kind Kind, source int, packet int64) {
	if !t.showsDecoding && (kind == Decoded || kind == Undecoded) {
		return
	}
	e := t.engine
	t.emit(Event{
		Time: e.now, Kind: kind, Packet: packet, Source: source + 1,
		Age: (e.step + e.flight() - max(0, t.freshest[source])) * e.stepCUs, Delay: t.delay * e.stepCUs, PeakAge: t.peakAge * e.stepCUs,
	})
	t.events++
	t.delay, t.peakAge = 0, 0
}
