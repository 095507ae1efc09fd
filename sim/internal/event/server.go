package event

import (
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/model"
)

// Fields are the fields of a link that this engine models.
var Fields = []string{
	"mode", "arrival_prob", "blocklength", "error_prob", "period", "policy", "buffer", "deadline", "max_attempts",
	"feedback_delay", "false_ack", "false_nack", "retry_error_probs", "bad_error_prob", "good_time", "bad_time",
}

// A server is the state of one link between two services. Time is in steps.
type server struct {
	traffic  traffic
	outcomes outcomes
	observer model.Observer

	model.Limits
	channel      model.Channel
	mostAttempts int64 // for any unit; so many lead past the horizon, and keep times from overflowing

	busyUntil int64        // the last step in which the sender held a unit
	next      model.Unit   // the oldest unit that is not yet served, lost or in waiting
	waiting   ring         // stays empty if the buffer has no limit, since next is then all the state
	newest    []model.Unit // scratch for replace

	// One unit can take billions of attempts, so the sender itself asks whether to stop.
	interrupt func() error
	work      uint64 // see goesOn
	err       error
}

func newServer(l link.Link, t traffic, o outcomes, observer model.Observer) *server {
	return &server{
		traffic: t, outcomes: o, observer: observer, interrupt: func() error { return nil },
		Limits: model.LimitsOf(l), channel: model.ChannelOf(l), mostAttempts: model.Horizon/l.Round() + 1,
	}
}

// reset empties the link. The sender then takes a vacation of some steps from the first arrival.
func (s *server) reset(vacation int64) {
	s.waiting.clear()
	s.next, s.busyUntil = model.Unit{Arrival: s.traffic.After(0)}, 0
	if vacation > 0 {
		s.busyUntil = s.next.Arrival + vacation
		s.admit()
	}
}

// serveNext serves the next unit that gets an attempt.
func (s *server) serveNext() {
	u := s.take()
	u.Packets = s.traffic.Size(u.Arrival)
	s.serveTaken(u)
}

// serveTaken serves the unit that was last taken, whose size is drawn.
func (s *server) serveTaken(u model.Unit) {
	s.release(s.serve(u, max(s.busyUntil, u.Arrival)+1))
}

// release ends a service in a step, unless an arrival preempts it before.
func (s *server) release(step int64) {
	s.busyUntil = step
	if s.Policy == link.Preempt {
		s.busyUntil = min(s.busyUntil, s.next.Arrival)
	}
	s.admit()
}

// hasReached reports whether the sender or the arrivals have got as far as a step.
func (s *server) hasReached(step int64) bool { return max(s.busyUntil, s.next.Arrival) >= step }

// goesOn counts a piece of work, and reports that the server is not interrupted.
func (s *server) goesOn() bool {
	s.work++
	if s.work%model.CheckEvery == 0 && s.err == nil {
		s.err = s.interrupt()
	}
	return s.err == nil
}
