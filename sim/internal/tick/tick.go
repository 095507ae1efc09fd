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
	"sources", "source", "scheduler", "access_prob", "source_arrival_probs", "source_error_probs", "source_weights",
	"doppler",
}

// An Engine is the state of one link. CUs are numbered from 1, and frame f is the CUs (f−1)n+1 to fn.
type Engine struct {
	link        link.Link
	random      Random
	fading      *model.Fading // nil unless the fades last
	disturbance model.Disturbance
	observer    model.Observer
	fates       model.FateObserver // the same observer, or nil if it needs no more than starts and deliveries
	// log, if it is not nil, takes every event with its source and the number of its packet, or 0.
	log func(kind Kind, source int, packet int64)

	now      int64 // the current CU
	step     int64 // the current CU in async mode, and otherwise the current frame
	stepCUs  int64
	stepLeft int64 // the CUs of the current step that are still to come

	slots      slots
	sources    []*source
	scheduler  scheduler
	sendsUntil int64 // the last CU of the transmitter's latest attempt
}

// A source has its own channel state, arrivals, buffer and processes.
type source struct {
	*Engine
	index    int
	channel  channel
	arrivals arrivals
	buffer   []numberedUnit // oldest first
	sender   sender
}

// New returns an empty link with good channels, before CU 1.
func New(l link.Link, r Random, o model.Observer) *Engine {
	e := &Engine{link: l, random: r, fading: model.FadingOf(l), observer: o, stepCUs: l.Step(), slots: slotsOf(l), scheduler: newScheduler(l)}
	e.fates, _ = o.(model.FateObserver)
	for i := range model.Sources(l) {
		e.sources = append(e.sources, &source{Engine: e, index: i, channel: channel{errorProbs: l.Alone(i + 1).ErrorProbs()}})
	}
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
		for _, s := range e.sources {
			s.moveChannel()
		}
	}
	if e.slots.opens(e.now) && e.now > e.sendsUntil {
		e.start()
	}
	for _, s := range e.sources {
		if opensStep {
			s.sender.hadFreeProcess = s.hasFreeProcess()
		}
		if len(s.sender.held) > 0 {
			s.decode()
			s.hearFeedback()
		}
		if s.packetArrives() {
			s.arrive()
		}
		if e.stepLeft == 0 && s.arrivals.forming.Packets > 0 {
			s.admit(s.finishUnit())
		}
	}
}

func (s *source) note(kind Kind, packet int64) {
	if s.log != nil {
		s.log(kind, s.index, packet)
	}
}

// lose reports a unit that leaves the link undelivered.
func (s *source) lose(u numberedUnit) {
	if s.fates != nil {
		s.fates.Lose(u.Unit)
	}
}
