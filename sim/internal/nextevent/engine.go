package nextevent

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

const never = model.Never

// An Engine is one link: a transmitter, and the source that it serves.
type Engine struct {
	source source
	slots  slots
	now    int64

	attemptSteps int64
	freeFrom     int64 // the first step in which the transmitter is free
	// The next start, and the end of the attempt that is under way. The source has its next feedback and arrival.
	startAt, decodingAt int64

	countsSlips bool // which only a pilot run needs
	slips       int64
}

// New returns an empty link, before step 1.
func New(l link.Link, in Inputs, o model.FateObserver) *Engine {
	e := &Engine{source: newSource(l, in, o), slots: slotsOf(l), attemptSteps: model.LimitsOf(l).AttemptSteps, decodingAt: never}
	e.scheduleStart()
	return e
}

// Now returns the step of the latest event.
func (e *Engine) Now() int64 { return e.now }

// Slips counts the times so far that a free process has missed a start for want of a unit.
func (e *Engine) Slips() int64 { return e.slips }

// RaiseErrors gives an error probability to every attempt that can both fail and succeed. 0 undoes that.
func (e *Engine) RaiseErrors(errorProb float64) { e.source.raisedErrorProb = errorProb }

// Step plays the next event. Events of the same step come in the order of docs/model.md.
func (e *Engine) Step() {
	s := &e.source
	switch e.now = min(e.startAt, e.decodingAt, s.feedbackAt, s.next.Step); e.now {
	case e.startAt:
		e.start()
	case e.decodingAt:
		s.decode(e.now)
		e.decodingAt = never
		return
	case s.feedbackAt:
		s.hearFeedback(e.now)
	default:
		if e.countsSlips && e.startAt == never && len(s.free) > 0 && e.slots.firstOpen(max(s.releasedAt+1, e.freeFrom)) <= e.now {
			e.slips++
		}
		if s.admit(e.now) {
			e.freeFrom, e.decodingAt = e.now+1, never
		}
	}
	e.scheduleStart()
}

func (e *Engine) start() {
	if !e.source.start(e.now) {
		return
	}
	e.freeFrom = e.now + e.attemptSteps
	if lastStep := e.freeFrom - 1; e.source.Policy == link.Preempt {
		e.decodingAt = lastStep
	} else {
		e.source.decode(lastStep) // nothing can cut the attempt short, so its end needs no event
	}
}

// scheduleStart finds the first open slot in which the transmitter is free and the source has something to send.
func (e *Engine) scheduleStart() {
	if e.startAt = e.source.readyFrom(); e.startAt != never {
		e.startAt = e.slots.firstOpen(max(e.startAt, e.freeFrom, e.now+1))
	}
}
