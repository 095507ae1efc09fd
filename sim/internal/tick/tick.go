package tick

import (
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/model"
)

// Fields are the fields of a link that this engine models.
var Fields = []string{
	"mode", "arrival_prob", "blocklength", "error_prob", "period", "policy", "buffer", "deadline", "max_attempts",
	"feedback_delay", "false_ack", "false_nack", "retry_error_probs", "bad_error_prob", "good_time", "bad_time",
}

// An Engine is the state of one link. CUs are numbered from 1, and frame f is the CUs (f−1)n+1 to fn.
type Engine struct {
	link     link.Link
	random   Random
	observer model.Observer
	// log, if it is not nil, takes every event with the number of its packet, or 0.
	log func(kind Kind, packet int64)

	now      int64 // the current CU
	step     int64 // the current CU in async mode, and otherwise the current frame
	stepCUs  int64
	stepLeft int64 // the CUs of the current step that are still to come

	channel  channel
	arrivals arrivals
	buffer   []numberedUnit // oldest first
	sender   sender
}

// New returns an empty link with a good channel, before CU 1.
func New(l link.Link, r Random, o model.Observer) *Engine {
	return &Engine{link: l, random: r, observer: o, stepCUs: l.Step(), channel: channel{errorProbs: l.ErrorProbs()}}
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
	if opensStep && e.sender.feedbackAt == 0 && (e.sender.occupied || len(e.buffer) > 0) {
		e.start()
	}
	if e.now == e.sender.decodingAt {
		e.decode()
	}
	if e.now == e.sender.feedbackAt {
		e.hearFeedback()
	}
	if period := e.link.Period; period == 0 && e.random.Arrives() || period > 0 && e.now%period == 0 {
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
