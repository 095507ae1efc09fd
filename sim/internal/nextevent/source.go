package nextevent

import (
	"slices"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/model"
)

// A source has its own buffer and processes.
type source struct {
	index     int
	errorProb float64 // of a packet's first attempt

	offered int64 // units so far
	arrived int64 // packets so far
	buffer  queue[model.Unit]

	held       int        // the busy processes
	ready      []*process // those that await no feedback; oldest first
	latest     *process   // the one that was given a unit last
	releasedAt int64      // the last step in which a process became free

	newestACK int64 // the arrival of the newest acknowledged unit, or 0
	newFrom   int64 // the first step in which a unit may be made at will

	// candidate is the arrival of the unit that the source would send next. It may also be none or atWill.
	candidate int64
}

// The candidates that have no arrival. A unit that is still to be made at will is newer than any other.
const (
	none   = never
	atWill = never - 1
)

// updateCandidate finds a source's candidate for the starts from a step on. It tells the scheduler, and sets the
// source's timer. It must follow every change to the source.
func (e *Engine) updateCandidate(s *source, from int64) {
	timer := int64(never)
	switch s.candidate = none; {
	case len(s.ready) > 0:
		s.candidate = s.ready[0].unit.Arrival
	case s.held == e.processes:
	case s.buffer.len > 0:
		s.candidate = s.buffer.first().Arrival
	case e.atWill && from >= s.newFrom:
		s.candidate = atWill
	case e.atWill:
		timer = s.newFrom
	}
	e.scheduler.update(s, from)
	if e.hasTimers {
		if s.candidate < atWill && e.Deadline != never {
			timer = e.tooLateFrom(s.candidate)
		}
		e.timers.set(s.index, timer)
	}
}

// tooLateFrom returns the first step in which an attempt for a unit would miss the deadline.
func (e *Engine) tooLateFrom(arrival int64) int64 {
	return arrival + e.Deadline - e.flight - e.AttemptSteps + 2
}

// dropLate drops a source's candidate for as long as that is too late.
func (e *Engine) dropLate(s *source) {
	if e.Deadline == never {
		return
	}
	for len(s.ready) > 0 && e.now >= e.tooLateFrom(s.ready[0].unit.Arrival) {
		e.release(s.takeReady())
	}
	for len(s.ready) == 0 && s.held < e.processes && s.buffer.len > 0 && e.now >= e.tooLateFrom(s.buffer.first().Arrival) {
		e.observer.Lose(s.buffer.pop())
	}
}

func (s *source) takeReady() *process {
	p := s.ready[0]
	s.ready = slices.Delete(s.ready, 0, 1)
	return p
}

func (s *source) offer(a Arrival) model.Unit {
	s.offered, s.arrived = s.offered+1, a.Arrived
	return model.Unit{Source: s.index, Index: s.offered - 1, Arrival: a.Step, Packets: a.Packets}
}

// admit puts a unit that arrives now into its source's buffer, or loses it.
func (e *Engine) admit(s *source, u model.Unit) {
	free, places := e.processes-s.held, e.Places
	if s.releasedAt == e.now {
		free-- // that process was not free in all of this step
	}
	if places == 0 && free > 0 {
		places = 1
	}
	switch {
	case e.Policy == link.Preempt:
		e.preempt(s)
	case places < 0 || s.buffer.len < places:
	case e.Policy == link.Replace:
		e.observer.Lose(s.buffer.pop())
	default:
		e.observer.Lose(u)
		return
	}
	s.buffer.push(u)
}

// preempt empties a source, and frees the transmitter if the source was on it.
func (e *Engine) preempt(s *source) {
	if s.buffer.len > 0 {
		e.observer.Lose(s.buffer.pop())
	}
	if s.held == 0 {
		return
	}
	p := s.latest
	if p.feedbackAt > e.now {
		if p == e.sending {
			e.freeFrom, e.decodingAt = e.now+1, never
		}
		p.feedbackAt = 0
		e.scheduleFeedback()
	}
	s.ready = s.ready[:0]
	e.release(p)
}
