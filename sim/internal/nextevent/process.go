package nextevent

import (
	"slices"

	"github.com/shortq/shortq/sim/internal/model"
)

// A process sends the packets of its unit one after another.
type process struct {
	source             *source
	unit               model.Unit
	finished, received int64 // packets that it is done with, and that the receiver has decoded
	attempts           int64 // of the current packet
	decoded            bool
	errorProb          float64 // of the current attempt
	feedbackAt         int64
}

// send begins an attempt for a source's candidate, and returns its process.
func (e *Engine) send(s *source) (p *process) {
	bad := e.errors.Bursty && e.Channel.IsBad(s.index, (e.now-1)*e.stepCUs+1)
	if len(s.ready) > 0 {
		p = s.takeReady()
	} else {
		p = e.takeNew(s, bad)
	}
	if p.errorProb = s.errorProb; bad || p.attempts > 0 && len(e.errors.ErrorProbs) > 1 {
		p.errorProb = e.errors.ErrorProb(bad, p.attempts)
	}
	p.errorProb, p.feedbackAt = e.disturbance.Raise(p.errorProb), e.now+e.RoundSteps-1
	p.attempts++
	return p
}

// takeNew gives a free process the oldest waiting unit, or a unit that is made at will.
func (e *Engine) takeNew(s *source, bad bool) (p *process) {
	var u model.Unit
	if e.atWill {
		u = s.offer(Arrival{Step: e.now - 1, Packets: 1, Arrived: s.arrived + 1})
	} else {
		u = s.buffer.pop()
	}
	e.observer.Start(u, e.now, bad)
	if len(e.sources) == 1 && s.held == 0 && u.Index == s.offered-1 {
		e.observer.StartAlone(u, e.now, bad, s.arrived)
	}
	if last := len(e.spare) - 1; last >= 0 {
		p, e.spare = e.spare[last], e.spare[:last]
	} else {
		p = new(process)
	}
	*p = process{source: s, unit: u}
	s.held, s.latest = s.held+1, p
	return p
}

// decode ends an attempt in its last step. A packet that the receiver has already cannot fail.
func (e *Engine) decode(p *process, step int64) {
	if p.decoded || e.Outcomes.Fails(p.errorProb) {
		return
	}
	p.decoded = true
	if p.received++; p.received == p.unit.Packets {
		e.observer.Deliver(p.unit, step+e.flight)
	}
}

// finishAttempt takes a process's feedback. The process is then ready for another attempt, or free.
func (e *Engine) finishAttempt(p *process) {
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
		return
	}
	place := len(s.ready)
	for place > 0 && s.ready[place-1].unit.Index > p.unit.Index {
		place--
	}
	s.ready = slices.Insert(s.ready, place, p)
}

// release frees a process. Its unit is lost unless it was delivered.
func (e *Engine) release(p *process) {
	if p.received < p.unit.Packets {
		e.observer.Lose(p.unit)
	}
	p.source.held--
	e.spare = append(e.spare, p)
}
