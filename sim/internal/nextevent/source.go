package nextevent

import (
	"slices"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/model"
)

// A source has its own arrivals, channel, buffer and processes.
type source struct {
	model.Limits
	Inputs
	observer model.FateObserver
	errors   model.Channel
	stepCUs  int64
	flight   int64 // the propagation delay
	// raisedErrorProb is set in pilot runs only.
	raisedErrorProb float64

	next    Arrival // the unit that arrives next
	offered int64   // units so far
	arrived int64   // packets so far
	buffer  queue[model.Unit]

	// Each process is in one of these three.
	free     []*process
	ready    []*process      // awaits no feedback; oldest first
	awaiting queue[*process] // in the order of the attempts
	// feedbackAt is that of the first in awaiting, and releasedAt the last step in which a process became free.
	feedbackAt, releasedAt int64

	atWill       bool
	ageThreshold int64
	newFrom      int64 // the first step in which a unit may be made at will
}

// A process sends the packets of its unit one after another.
type process struct {
	unit               model.Unit
	finished, received int64 // packets that it is done with, and that the receiver has decoded
	attempts           int64 // of the current packet
	decoded            bool
	errorProb          float64 // of the current attempt
	feedbackAt         int64
}

func newSource(l link.Link, in Inputs, o model.FateObserver) source {
	steps := func(cus int64) int64 { return (cus + l.Step() - 1) / l.Step() }
	s := source{
		Limits: model.LimitsOf(l), Inputs: in, observer: o, errors: model.ChannelOf(l), stepCUs: l.Step(),
		flight: steps(l.PropagationDelay), next: in.Arrivals.Next(), feedbackAt: never,
		atWill: l.Traffic == link.AtWill, ageThreshold: steps(l.AgeThreshold),
	}
	for range max(1, l.Processes) {
		s.free = append(s.free, new(process))
	}
	return s
}

// readyFrom returns the first step in which the source has something to send or to drop, if no other event comes first.
func (s *source) readyFrom() int64 {
	switch hasFreeProcess := len(s.free) > 0; {
	case len(s.ready) > 0, hasFreeProcess && s.buffer.len > 0:
		return 0
	case hasFreeProcess && s.atWill:
		return s.newFrom
	}
	return never
}

// start begins an attempt, and reports whether there was a unit for which it was not too late.
func (s *source) start(now int64) bool {
	isTooLate := func(u *model.Unit) bool { return now+s.AttemptSteps-1+s.flight-u.Arrival > s.Deadline }
	for len(s.ready) > 0 && isTooLate(&s.ready[0].unit) {
		s.release(s.ready[0])
		s.ready = slices.Delete(s.ready, 0, 1)
	}
	if len(s.ready) > 0 {
		s.send(s.ready[0], now, s.isBad(now))
		s.ready = slices.Delete(s.ready, 0, 1)
		return true
	}
	for s.buffer.len > 0 && isTooLate(s.buffer.first()) {
		s.observer.Lose(s.buffer.pop())
	}
	var u model.Unit
	switch {
	case s.buffer.len > 0:
		u = s.buffer.pop()
	case s.atWill && now >= s.newFrom:
		u = s.offer(Arrival{Step: now - 1, Packets: 1, Arrived: s.arrived + 1})
	default:
		return false
	}
	bad := s.isBad(now)
	s.observer.Start(u, now, bad)
	if s.awaiting.len == 0 && u.Index == s.offered-1 {
		s.observer.StartAlone(u, now, bad, s.arrived)
	}
	p := s.free[len(s.free)-1]
	*p, s.free = process{unit: u}, s.free[:len(s.free)-1]
	s.send(p, now, bad)
	return true
}

// isBad reports the channel's state in the first CU of a step.
func (s *source) isBad(step int64) bool {
	return s.errors.Bursty && s.Channel.IsBad((step-1)*s.stepCUs+1)
}

func (s *source) send(p *process, now int64, bad bool) {
	p.errorProb, p.feedbackAt = s.errors.ErrorProb(bad, p.attempts), now+s.RoundSteps-1
	if s.raisedErrorProb > 0 && p.errorProb > 0 && p.errorProb < 1 {
		p.errorProb = s.raisedErrorProb
	}
	p.attempts++
	s.awaiting.push(p)
	s.feedbackAt = min(s.feedbackAt, p.feedbackAt)
}

// decode ends the latest attempt. A packet that the receiver has already cannot fail.
func (s *source) decode(now int64) {
	p := *s.awaiting.last()
	if p.decoded || s.Outcomes.Fails(p.errorProb) {
		return
	}
	p.decoded = true
	if p.received++; p.received == p.unit.Packets {
		s.observer.Deliver(p.unit, now+s.flight)
	}
}

// hearFeedback takes the ACK or NACK of the earliest attempt that awaits one.
func (s *source) hearFeedback(now int64) {
	p := s.awaiting.pop()
	if s.feedbackAt = never; s.awaiting.len > 0 {
		s.feedbackAt = (*s.awaiting.first()).feedbackAt
	}
	wrong := s.errors.FalseACK
	if p.decoded {
		wrong = s.errors.FalseNACK
	}
	hearsACK := p.decoded != (wrong > 0 && s.Outcomes.Misreads(wrong))
	if hearsACK {
		s.newFrom = max(s.newFrom, p.unit.Arrival+s.ageThreshold+1)
	}
	if hearsACK || p.attempts == s.MaxAttempts {
		p.finished, p.attempts, p.decoded = p.finished+1, 0, false
	}
	if p.finished == p.unit.Packets {
		s.release(p)
		s.releasedAt = now
		return
	}
	place := len(s.ready)
	for place > 0 && s.ready[place-1].unit.Index > p.unit.Index {
		place--
	}
	s.ready = slices.Insert(s.ready, place, p)
}

// release frees a process. Its unit is lost unless it was delivered.
func (s *source) release(p *process) {
	if p.received < p.unit.Packets {
		s.observer.Lose(p.unit)
	}
	s.free = append(s.free, p)
}

func (s *source) offer(a Arrival) model.Unit {
	s.offered, s.arrived = s.offered+1, a.Arrived
	return model.Unit{Index: s.offered - 1, Arrival: a.Step, Packets: a.Packets}
}

// admit takes the unit that arrives now. It reports whether that has ended another unit's service.
func (s *source) admit(now int64) (preempts bool) {
	u := s.offer(s.next)
	s.next = s.Arrivals.Next()
	free, places := len(s.free), s.Places
	if s.releasedAt == now {
		free-- // that process was not free in all of this step
	}
	if places == 0 && free > 0 {
		places = 1
	}
	switch {
	case s.Policy == link.Preempt:
		preempts = s.preempt()
	case places < 0 || s.buffer.len < places:
	case s.Policy == link.Replace:
		s.observer.Lose(s.buffer.pop())
	default:
		s.observer.Lose(u)
		return false
	}
	s.buffer.push(u)
	return preempts
}

// preempt empties the source, and reports whether a unit was held.
func (s *source) preempt() (wasHeld bool) {
	if s.awaiting.len > 0 {
		s.ready, s.feedbackAt = append(s.ready, s.awaiting.pop()), never
	}
	if wasHeld = len(s.ready) > 0; wasHeld {
		s.release(s.ready[0])
		s.ready = s.ready[:0]
	}
	if s.buffer.len > 0 {
		s.observer.Lose(s.buffer.pop())
	}
	return wasHeld
}
