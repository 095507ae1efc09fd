package tick

import (
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/model"
)

// Fields are the fields of a link that this engine models.
var Fields = []string{
	"mode", "arrival_prob", "blocklength", "error_prob", "period", "policy", "buffer", "deadline", "max_attempts",
	"feedback_delay", "false_ack", "false_nack", "retry_error_probs", "bad_error_prob", "good_time", "bad_time",
	"slot", "slot_pattern", "jitter", "propagation_delay", "traffic", "age_threshold", "processes",
}

// An Engine is the state of one link. CUs are numbered from 1, and frame f is the CUs (f−1)n+1 to fn.
type Engine struct {
	link     link.Link
	random   Random
	observer model.Observer
	fates    model.FateObserver // the same observer, or nil if it needs no more than starts and deliveries
	// log, if it is not nil, takes every event with the number of its packet, or 0.
	log func(kind Kind, packet int64)

	now      int64 // the current CU
	step     int64 // the current CU in async mode, and otherwise the current frame
	stepCUs  int64
	stepLeft int64 // the CUs of the current step that are still to come

	slots    slots
	channel  channel
	arrivals arrivals
	buffer   []numberedUnit // oldest first
	sender   sender
}

// New returns an empty link with a good channel, before CU 1.
func New(l link.Link, r Random, o model.Observer) *Engine {
	e := &Engine{link: l, random: r, observer: o, stepCUs: l.Step(), slots: slotsOf(l), channel: channel{errorProbs: l.ErrorProbs()}}
	e.fates, _ = o.(model.FateObserver)
	return e
}

// Tick plays one CU, in the order of docs/model.md.
func (e *Engine) Tick() {
	e.now++
	opensStep := e.stepLeft == 0
	if opensStep {
		e.step++
		e.stepLeft = e.stepCUs
	}
	e.stepLeft--

	if e.link.BadTime != 0 {
		e.moveChannel()
	}
	if e.slots.opens(e.now) && e.now > e.sender.sendsUntil {
		e.start()
	}
	if opensStep {
		e.sender.hadFreeProcess = e.hasFreeProcess()
	}
	if len(e.sender.held) > 0 {
		e.decode()
		e.hearFeedback()
	}
	if e.packetArrives() {
		e.arrive()
	}
	if e.stepLeft == 0 && e.arrivals.forming.Packets > 0 {
		e.admit(e.arrivals.finish(e.step))
	}
}

func (e *Engine) note(kind Kind, packet int64) {
	if e.log != nil {
		e.log(kind, packet)
	}
}

// lose reports a unit that leaves the link undelivered.
func (e *Engine) lose(u numberedUnit) {
	if e.fates != nil {
		e.fates.Lose(u.Unit)
	}
}
