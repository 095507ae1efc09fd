package tick

import (
	"slices"

	"github.com/shortq/shortq/link"
)

// A sender holds a unit in each of its busy processes.
type sender struct {
	held           []process // oldest first
	hadFreeProcess bool      // in every CU of this step

	hasACK    bool
	newestACK int64 // the arrival of the newest acknowledged unit
}

// A process sends the packets of its unit one after another.
type process struct {
	unit     numberedUnit
	finished int64 // the unit's packets that the process is done with
	received int64 // the unit's packets that the receiver has decoded

	// The current packet.
	attempts int64
	decoded  bool
	snr      float64 // the sum over the attempts that the receiver combines

	// The current attempt. Both times are CUs, and are 0 between attempts.
	errorProb              float64
	collides               bool
	decodingAt, feedbackAt int64
}

// packet returns the number of the current packet.
func (p *process) packet() int64 { return p.unit.first + p.finished }

func (s *source) hasFreeProcess() bool { return len(s.sender.held) < max(1, s.link.Processes) }

// flight returns the propagation delay in whole steps.
func (e *Engine) flight() int64 { return (e.link.PropagationDelay + e.stepCUs - 1) / e.stepCUs }

// findCandidate drops the units that are too late. It returns the arrival of the unit that the source would send now, if it has one.
func (s *source) findCandidate() (arrival int64, ok bool) {
	if p := s.oldestReady(); p != nil {
		return p.unit.Arrival, true
	}
	if !s.hasFreeProcess() {
		return 0, false
	}
	for len(s.buffer) > 0 && s.isTooLate(s.buffer[0]) {
		s.pushOut(Expire)
	}
	if len(s.buffer) > 0 {
		return s.buffer[0].Arrival, true
	}
	isOldEnough := !s.sender.hasACK || s.now-1-s.sender.newestACK*s.stepCUs >= s.link.AgeThreshold
	return s.step - 1, s.link.Traffic == link.AtWill && isOldEnough
}

// send begins an attempt for the oldest held unit that awaits no feedback. It collides if another source starts too.
func (s *source) send(collides bool) {
	p := s.oldestReady()
	s.sendsUntil = s.now + int64(s.link.Blocklength) - 1
	p.errorProb, p.collides = s.disturbance.Raise(s.errorProb(p.attempts)), collides
	p.decodingAt, p.feedbackAt = s.sendsUntil, s.sendsUntil+s.link.FeedbackDelay
	p.attempts++
	s.note(Start, p.packet())
}

// isTooLate reports whether an attempt that starts now would miss the deadline.
func (s *source) isTooLate(u numberedUnit) bool {
	lastCU := s.now + int64(s.link.Blocklength) - 1
	return s.link.Deadline > 0 && lastCU+(s.flight()-u.Arrival)*s.stepCUs > s.link.Deadline
}

// oldestReady drops the held units that await no feedback and are too late. It returns the oldest
// that remains and awaits none, or nil.
func (s *source) oldestReady() *process {
	for i := 0; i < len(s.sender.held); {
		switch p := &s.sender.held[i]; {
		case p.feedbackAt != 0:
			i++
		case s.isTooLate(p.unit):
			s.note(Expire, p.packet())
			s.release(i)
		default:
			return p // and the newer ones are not too late either
		}
	}
	return nil
}

// takeNew gives a free process the oldest waiting unit, or a unit that is made at will.
func (s *source) takeNew() {
	var u numberedUnit
	if s.link.Traffic == link.AtWill {
		u = s.makeAtWill()
	} else {
		u = s.takeOldest()
	}
	s.observer.Start(u.Unit, s.step, s.channel.bad)
	if s.fates != nil && len(s.sources) == 1 && len(s.sender.held) == 0 && u.Index == s.arrivals.units-1 {
		s.fates.StartAlone(u.Unit, s.step, s.channel.bad, s.arrivals.packets)
	}
	s.sender.held = append(s.sender.held, process{unit: u})
}

// decode ends the attempt whose last CU this is. A packet that the receiver has already cannot fail.
func (s *source) decode() {
	for i := range s.sender.held {
		switch p := &s.sender.held[i]; {
		case p.decodingAt != s.now:
		case p.collides:
			s.note(Collision, p.packet())
		case p.decoded:
			s.note(Duplicate, p.packet())
		case s.random.Fails(s.receive(p)):
			s.note(Undecoded, p.packet())
		default:
			p.decoded = true
			if p.received++; p.received == p.unit.Packets {
				s.observer.Deliver(p.unit.Unit, s.step+s.flight())
			}
			s.note(Decoded, p.packet())
		}
	}
}

// hearFeedback takes the ACK or NACK that comes in this CU. Its process moves on if it is done with the packet.
func (s *source) hearFeedback() {
	for i := range s.sender.held {
		p := &s.sender.held[i]
		if p.feedbackAt != s.now {
			continue
		}
		p.decodingAt, p.feedbackAt = 0, 0
		if s.hearsACK(p) {
			s.note(ACK, p.packet())
			s.sender.hasACK, s.sender.newestACK = true, max(s.sender.newestACK, p.unit.Arrival)
		} else if s.note(NACK, p.packet()); p.attempts == s.link.MaxAttempts {
			s.note(GiveUp, p.packet())
		} else {
			return
		}
		p.attempts, p.decoded, p.snr = 0, false, 0
		if p.finished++; p.finished == p.unit.Packets {
			s.release(i)
		}
		return
	}
}

func (s *source) hearsACK(p *process) bool {
	wrong := s.link.FalseACK
	if p.decoded {
		wrong = s.link.FalseNACK
	}
	return p.decoded != (wrong > 0 && s.random.Misreads(wrong))
}

// release frees a process. Its unit is lost unless it was delivered.
func (s *source) release(i int) {
	if p := &s.sender.held[i]; p.received < p.unit.Packets {
		s.lose(p.unit)
	}
	s.sender.held = slices.Delete(s.sender.held, i, i+1)
}
