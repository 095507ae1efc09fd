package nextevent

import "github.com/shortq/shortq/sim/internal/model"

// A process sends the packets of its unit one after another.
type process struct {
	source             *source  // nil once the unit is preempted
	next               *process // in the list of those that are ready, that await their feedback, or that are spare
	unit               model.Unit
	finished, received int64 // packets that it is done with, and that the receiver has decoded
	attempts           int64 // of the current packet
	decoded            bool
	errorProb          float64 // of the current attempt
	feedbackAt         int64
	// snr is the sum over the packet's attempts that the receiver combines, and undecoded the error probability at that sum.
	snr, undecoded float64
}

// send begins an attempt for a source's candidate.
func (e *Engine) send(s *source) {
	var p *process
	bad := e.errors.Bursty && e.Channel.IsBad(s.index, (e.now-1)*e.stepCUs+1)
	if s.ready != nil {
		p = s.takeReady()
	} else {
		p = e.takeNew(s, bad)
	}
	if p.errorProb = s.errorProb; bad || p.attempts > 0 && len(e.errors.ErrorProbs) > 1 {
		p.errorProb = e.errors.ErrorProb(bad, p.attempts)
	}
	if p.attempts == 0 {
		p.snr, p.undecoded = 0, 1
	}
	p.errorProb, p.feedbackAt = e.disturbance.Raise(p.errorProb), e.now+e.RoundSteps-1
	p.attempts, p.next = p.attempts+1, nil
	if e.awaiting == nil {
		e.awaiting, e.feedbackAt = p, p.feedbackAt
	} else {
		e.sending.next = p
	}
	e.sending, e.freeFrom = p, e.now+e.AttemptSteps
}

// takeNew gives a free process the oldest waiting unit, or a unit that is made at will.
func (e *Engine) takeNew(s *source, bad bool) (p *process) {
	var u model.Unit
	if e.atWill {
		u = s.offer(&Arrival{Step: e.now - 1, Packets: 1, Arrived: s.arrived + 1})
	} else {
		u = s.buffer.pop()
	}
	if e.reportsStarts {
		e.observer.Start(u, e.now, bad)
		if len(e.sources) == 1 && s.held == 0 && u.Index == s.offered-1 {
			e.observer.StartAlone(u, e.now, bad, s.arrived)
		}
	}
	if p = e.spare; p == nil {
		p = new(process)
	}
	e.spare = p.next
	p.source, p.unit, p.finished, p.received, p.attempts, p.decoded = s, u, 0, 0, 0, false
	s.held, s.latest = s.held+1, p
	return p
}

// decode ends an attempt in its last step. A packet that the receiver has already cannot fail.
func (e *Engine) decode(p *process, step int64) {
	if p.decoded {
		return
	}
	if e.fading != nil && e.disturbance.ErrorProb == 0 {
		p.errorProb = e.fadingErrorProb(p, (step-e.AttemptSteps)*e.stepCUs+1)
	}
	if e.Outcomes.Fails(p.errorProb) {
		return
	}
	p.decoded = true
	if p.received++; p.received == p.unit.Packets {
		e.observer.Deliver(p.unit, step+e.flight)
	}
}

// fadingErrorProb returns the error probability of an attempt that began in a CU, given that all before it have failed.
func (e *Engine) fadingErrorProb(p *process, firstCU int64) float64 {
	snr := e.fading.MeanSNR * e.Gains.Gain(p.source.index, firstCU)
	if !e.fading.Chase {
		return e.fading.ErrorProb(snr)
	}
	before := p.undecoded
	p.snr += snr
	p.undecoded = e.fading.ErrorProb(p.snr)
	return p.undecoded / before
}

// hearFeedback takes the ACK or NACK of the earliest attempt that awaits one. Its process is then ready for another, or free.
func (e *Engine) hearFeedback() {
	p := e.awaiting
	e.awaiting = p.next
	e.scheduleFeedback()

	s, wrong := p.source, e.errors.FalseACK
	if p.decoded {
		wrong = e.errors.FalseNACK
	}
	hearsACK := p.decoded != (wrong > 0 && e.Outcomes.Misreads(wrong))
	if hearsACK {
		s.newestACK = max(s.newestACK, p.unit.Arrival)
		s.newFrom = s.newestACK + e.ageThreshold + 1
	}
	if hearsACK || p.attempts == e.MaxAttempts {
		p.finished, p.attempts, p.decoded = p.finished+1, 0, false
	}
	if p.finished == p.unit.Packets {
		e.release(p)
		s.releasedAt = e.now
	} else {
		s.putReady(p)
	}
	e.updateCandidate(s, e.now+1)
}

// scheduleFeedback finds the next feedback. It skips the attempts that were preempted.
func (e *Engine) scheduleFeedback() {
	for e.feedbackAt = never; e.awaiting != nil; {
		p := e.awaiting
		if p.source != nil {
			e.feedbackAt = p.feedbackAt
			return
		}
		e.awaiting, p.next, e.spare = p.next, e.spare, p
	}
}

// release frees a process that is in no list.
func (e *Engine) release(p *process) {
	e.letGo(p)
	p.next, e.spare = e.spare, p
}

// letGo ends the service of a process's unit, which is lost unless it was delivered.
func (e *Engine) letGo(p *process) {
	if p.source.held--; p.received < p.unit.Packets {
		e.observer.Lose(p.unit)
	}
}
