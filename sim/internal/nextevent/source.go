package nextevent

import (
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

	held       int      // the busy processes
	ready      *process // a list of those that await no feedback; oldest first
	latest     *process // the one that was given a unit last
	releasedAt int64    // the last step in which a process became free

	newestACK int64 // the arrival of the newest acknowledged unit, or 0
	newFrom   int64 // the first step in which a unit may be made at will

	// candidate is the arrival of the unit that the source would send next. It may also be none or atWill. Unless
	// the engine heeds arrivals, it may be that of a unit which another has replaced.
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
	case s.ready != nil:
		s.candidate = s.ready.unit.Arrival
	case s.held == e.processes:
	case s.buffer.len > 0:
		s.candidate = s.buffer.first().Arrival
	case e.atWill && from >= s.newFrom:
		s.candidate = atWill
	case e.atWill:
		timer = s.newFrom
	}
	if e.scheduler != nil {
		e.scheduler.update(s, from)
	}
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
	for s.ready != nil && e.now >= e.tooLateFrom(s.ready.unit.Arrival) {
		e.release(s.takeReady())
	}
	for s.ready == nil && s.held < e.processes && s.buffer.len > 0 && e.now >= e.tooLateFrom(s.buffer.first().Arrival) {
		e.observer.Lose(s.buffer.pop())
	}
}

func (s *source) takeReady() *process {
	p := s.ready
	s.ready = p.next
	return p
}

func (s *source) putReady(p *process) {
	place := &s.ready
	for *place != nil && (*place).unit.Index < p.unit.Index {
		place = &(*place).next
	}
	p.next, *place = *place, p
}

func (s *source) offer(a *Arrival) model.Unit {
	s.offered, s.arrived = s.offered+1, a.Arrived
	return model.Unit{Source: s.index, Index: s.offered - 1, Arrival: a.Step, Packets: a.Packets}
}

// makeRoom reports whether a source has a place for a unit that arrives now. It may push out another unit for that.
func (e *Engine) makeRoom(s *source) bool {
	free, places := e.processes-s.held, e.Places
	if s.releasedAt == e.now {
		free-- // that process was not free in all of this step
	}
	if places == 0 && free > 0 {
		places = 1
	}
	switch {
	case places < 0 || s.buffer.len < places:
	case e.Policy == link.Replace:
		e.observer.Lose(s.buffer.pop())
	default:
		return false
	}
	return true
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
	if p.feedbackAt <= e.now {
		e.release(s.takeReady())
		return
	}
	if p == e.sending {
		e.freeFrom, e.decodingAt = e.now+1, never
	}
	// The process stays in the list of those that await their feedback, until it comes first there.
	e.letGo(p)
	p.source = nil
	e.scheduleFeedback()
}
