package splitting

import (
	"github.com/shortq/shortq/link"
)

// take starts the oldest unit that can still meet its deadline, or else waits for an arrival.
func (m *process) take(p *particle) {
	if m.Policy == link.Preempt {
		p.step = p.drawnUpTo + 1 // a new unit does not wait for the old one's feedback
	}
	lastExpired := p.step + m.AttemptSteps - 2 - m.Deadline // a unit that arrived by this step cannot
	for p.head < p.tail {
		if arrival := m.admitted[p.head]; arrival > lastExpired {
			p.head++
			p.start(arrival)
			return
		}
		if !m.dropOldest(p) {
			return
		}
	}
	m.loseUpTo(p, lastExpired)
	p.decision = arrives
}

func (p *particle) start(arrival int64) {
	p.holds, p.held, p.decision = true, held{arrival: arrival}, switchesAtStart
}

// dropOldest removes the oldest waiting unit, and reports whether the particle goes on.
func (m *process) dropOldest(p *particle) bool {
	p.head++
	return p.head-1 != p.tagged || m.drop(p)
}

// loseUpTo passes over the units that arrive up to a step. They affect nothing, so their mean
// number can stand for them.
func (m *process) loseUpTo(p *particle, step int64) {
	if step <= p.drawnUpTo {
		return
	}
	if units := m.expectedUnits(p.drawnUpTo, step); units > 0 && p.tagged == 0 {
		m.scorer.lose(p, units)
	}
	p.drawnUpTo = step
}

// admit offers a limited buffer the units that arrived while the sender was busy. It reports whether
// that takes a decision.
func (m *process) admit(p *particle) bool {
	busyUntil := p.step - 1
	if m.Policy == link.Replace {
		m.loseUpTo(p, busyUntil-m.refill)
	} else if p.tail-p.head == m.Places || p.tagged > 0 {
		m.loseUpTo(p, busyUntil) // later units cannot affect a tagged one
	}
	p.decision = arrives
	return p.drawnUpTo < busyUntil
}

// undrawn returns the steps after p.drawnUpTo in which a new unit would find the sender busy.
func (m *process) undrawn(p *particle) int64 {
	if m.Policy == link.Preempt && p.holds {
		return p.step + m.AttemptSteps - 2 - p.drawnUpTo // a unit in an attempt's last step cannot stop it
	}
	return max(0, p.step-1-p.drawnUpTo)
}

// interval returns the steps after p.drawnUpTo that the decision on an arrival is about.
func (m *process) interval(p *particle) int64 {
	undrawn := m.undrawn(p)
	switch {
	case undrawn == 0:
		return m.idleInterval
	case m.scarce:
		// An arrival in the first steps of a round has the longest wait, so those steps get short intervals.
		rest := (undrawn-1)%m.RoundSteps + 1
		return min(rest, m.RoundSteps+1-rest)
	}
	return min(m.busyInterval, undrawn)
}

// arrive applies the outcome of a decision on an arrival.
func (m *process) arrive(p *particle, arrived bool) {
	if !arrived {
		p.drawnUpTo += m.interval(p)
		m.resume(p)
		return
	}
	p.drawnUpTo = m.arrivalWithin(p.drawnUpTo, m.interval(p), &m.stream)
	if m.Policy == link.Preempt {
		if p.holds {
			m.release(p)
		}
		p.step = p.drawnUpTo + 1
	}
	p.step = max(p.step, p.drawnUpTo+1)
	if !m.tags {
		p.start(p.drawnUpTo)
		return
	}
	m.admitted = append(m.admitted[:p.tail], p.drawnUpTo)
	p.tail++
	switch {
	case p.tail-p.head > m.Places && !m.dropOldest(p):
	case p.tagged == 0:
		p.decision = isTagged
	default:
		m.resume(p)
	}
}
