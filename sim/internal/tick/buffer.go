package tick

import (
	"github.com/shortq/shortq/link"
)

// admit offers a unit to the link at the end of its step. An accepted unit waits in the buffer until
// its first attempt, even if a process is free.
func (e *Engine) admit(u numberedUnit) {
	places, limited := e.link.Buffer.Limit()
	if e.sender.hadFreeProcess {
		places = max(places, 1)
	}
	switch {
	case e.link.Policy == link.Preempt:
		e.preempt()
	case !limited || len(e.buffer) < places:
	case e.link.Policy == link.Replace:
		e.pushOut(Replace)
	default:
		e.note(Drop, u.first)
		e.lose(u)
		return
	}
	e.buffer = append(e.buffer, u)
}

// preempt ends the service of the held unit, and displaces one that waits.
func (e *Engine) preempt() {
	if s := &e.sender; len(s.held) > 0 {
		e.note(Preempt, s.held[0].packet())
		e.release(0)
		s.sendsUntil = 0
	}
	if len(e.buffer) > 0 {
		e.pushOut(Preempt)
	}
}

// pushOut loses the oldest waiting unit.
func (e *Engine) pushOut(kind Kind) {
	oldest := e.takeOldest()
	e.note(kind, oldest.first)
	e.lose(oldest)
}

func (e *Engine) takeOldest() numberedUnit {
	oldest := e.buffer[0]
	e.buffer = e.buffer[1:]
	return oldest
}
