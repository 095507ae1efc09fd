package tick

// A sender holds at most one unit, and sends its packets one after another.
type sender struct {
	holds    bool
	occupied bool // the sender has held a unit in some CU of this step
	unit     numberedUnit

	finished int64 // the unit's packets that the sender is done with
	received int64 // the unit's packets that the receiver has decoded

	// The current packet.
	attempts int64
	decoded  bool

	// The current attempt. Both times are CUs, and are 0 between attempts.
	errorProb              float64
	decodingAt, feedbackAt int64
}

// packet returns the number of the current packet.
func (s *sender) packet() int64 { return s.unit.first + s.finished }

// start begins an attempt, if there is a unit for which it is not too late.
func (e *Engine) start() {
	s := &e.sender
	for s.holds || len(e.buffer) > 0 {
		if !s.holds {
			*s = sender{holds: true, unit: e.takeOldest()}
		}
		lastCU := e.now + int64(e.link.Blocklength) - 1
		if delay := lastCU - s.unit.Arrival*e.stepCUs; e.link.Deadline > 0 && delay > e.link.Deadline {
			e.note(Expire, s.packet())
			s.holds = false
			continue
		}
		if s.finished == 0 && s.attempts == 0 {
			e.observer.Start(s.unit.Unit, e.step, e.channel.bad)
		}
		s.errorProb, s.decodingAt, s.feedbackAt = e.errorProb(s.attempts), lastCU, lastCU+e.link.FeedbackDelay
		s.attempts++
		e.note(Start, s.packet())
		break
	}
	s.occupied = s.holds
}

// decode ends an attempt. A packet that the receiver has already cannot fail.
func (e *Engine) decode() {
	s := &e.sender
	switch {
	case s.decoded:
		e.note(Duplicate, s.packet())
	case e.random.Fails(s.errorProb):
		e.note(Undecoded, s.packet())
	default:
		s.decoded = true
		s.received++
		if s.received == s.unit.Packets {
			e.observer.Deliver(s.unit.Unit, e.step)
		}
		e.note(Decoded, s.packet())
	}
}

// hearFeedback takes an ACK or a NACK, and moves on if the sender is done with the packet.
func (e *Engine) hearFeedback() {
	s := &e.sender
	s.decodingAt, s.feedbackAt = 0, 0
	wrong := e.link.FalseACK
	if s.decoded {
		wrong = e.link.FalseNACK
	}
	if misread := wrong > 0 && e.random.Misreads(wrong); s.decoded != misread {
		e.note(ACK, s.packet())
	} else {
		e.note(NACK, s.packet())
		if s.attempts != e.link.MaxAttempts {
			return
		}
		e.note(GiveUp, s.packet())
	}
	s.finished++
	s.attempts, s.decoded, s.holds = 0, false, s.finished < s.unit.Packets
}
