package tick

import (
	"slices"

	"github.com/shortq/shortq/link"
)

// A sender holds a unit in each of its busy processes, and has one transmitter.
type sender struct {
	held           []process // oldest first
	sendsUntil     int64     // the last CU of the latest attempt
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

	// The current attempt. Both times are CUs, and are 0 between attempts.
	errorProb              float64
	decodingAt, feedbackAt int64
}

// packet returns the number of the current packet.
func (p *process) packet() int64 { return p.unit.first + p.finished }

func (e *Engine) hasFreeProcess() bool { return len(e.sender.held) < max(1, e.link.Processes) }

// flight returns the propagation delay in whole steps.
func (e *Engine) flight() int64 { return (e.link.PropagationDelay + e.stepCUs - 1) / e.stepCUs }

// start begins an attempt, if there is a unit for which it is not too late.
func (e *Engine) start() {
	p := e.oldestReady()
	if p == nil && e.hasFreeProcess() {
		p = e.takeNew()
	}
	if p == nil {
		return
	}
	e.sender.sendsUntil = e.now + int64(e.link.Blocklength) - 1
	p.errorProb, p.decodingAt, p.feedbackAt = e.errorProb(p.attempts), e.sender.sendsUntil, e.sender.sendsUntil+e.link.FeedbackDelay
	p.attempts++
	e.note(Start, p.packet())
}

// isTooLate reports whether an attempt that starts now would miss the deadline.
func (e *Engine) isTooLate(u numberedUnit) bool {
	lastCU := e.now + int64(e.link.Blocklength) - 1
	return e.link.Deadline > 0 && lastCU+(e.flight()-u.Arrival)*e.stepCUs > e.link.Deadline
}

// oldestReady drops the held units that await no feedback and are too late. It returns the oldest
// that remains and awaits none, or nil.
func (e *Engine) oldestReady() *process {
	for i := 0; i < len(e.sender.held); {
		switch p := &e.sender.held[i]; {
		case p.feedbackAt != 0:
			i++
		case e.isTooLate(p.unit):
			e.note(Expire, p.packet())
			e.release(i)
		default:
			return p // and the newer ones are not too late either
		}
	}
	return nil
}

// takeNew gives a free process the oldest waiting unit that is not too late, or a unit that is made at will.
func (e *Engine) takeNew() *process {
	s := &e.sender
	for len(e.buffer) > 0 && e.isTooLate(e.buffer[0]) {
		e.pushOut(Expire)
	}
	var u numberedUnit
	switch {
	case len(e.buffer) > 0:
		u = e.takeOldest()
	case e.link.Traffic == link.AtWill && (!s.hasACK || e.now-1-s.newestACK*e.stepCUs >= e.link.AgeThreshold):
		u = e.makeAtWill()
	default:
		return nil
	}
	e.observer.Start(u.Unit, e.step, e.channel.bad)
	if e.fates != nil && len(s.held) == 0 && u.Index == e.arrivals.units-1 {
		e.fates.StartAlone(u.Unit, e.step, e.channel.bad, e.arrivals.packets)
	}
	s.held = append(s.held, process{unit: u})
	return &s.held[len(s.held)-1]
}

// decode ends the attempt whose last CU this is. A packet that the receiver has already cannot fail.
func (e *Engine) decode() {
	for i := range e.sender.held {
		switch p := &e.sender.held[i]; {
		case p.decodingAt != e.now:
		case p.decoded:
			e.note(Duplicate, p.packet())
		case e.random.Fails(p.errorProb):
			e.note(Undecoded, p.packet())
		default:
			p.decoded = true
			if p.received++; p.received == p.unit.Packets {
				e.observer.Deliver(p.unit.Unit, e.step+e.flight())
			}
			e.note(Decoded, p.packet())
		}
	}
}

// hearFeedback takes the ACK or NACK that comes in this CU. Its process moves on if it is done with the packet.
func (e *Engine) hearFeedback() {
	s := &e.sender
	for i := range s.held {
		p := &s.held[i]
		if p.feedbackAt != e.now {
			continue
		}
		p.decodingAt, p.feedbackAt = 0, 0
		if e.hearsACK(p) {
			e.note(ACK, p.packet())
			s.hasACK, s.newestACK = true, max(s.newestACK, p.unit.Arrival)
		} else if e.note(NACK, p.packet()); p.attempts == e.link.MaxAttempts {
			e.note(GiveUp, p.packet())
		} else {
			return
		}
		p.attempts, p.decoded = 0, false
		if p.finished++; p.finished == p.unit.Packets {
			e.release(i)
		}
		return
	}
}

func (e *Engine) hearsACK(p *process) bool {
	wrong := e.link.FalseACK
	if p.decoded {
		wrong = e.link.FalseNACK
	}
	return p.decoded != (wrong > 0 && e.random.Misreads(wrong))
}

// release frees a process. Its unit is lost unless it was delivered.
func (e *Engine) release(i int) {
	if p := &e.sender.held[i]; p.received < p.unit.Packets {
		e.lose(p.unit)
	}
	e.sender.held = slices.Delete(e.sender.held, i, i+1)
}
