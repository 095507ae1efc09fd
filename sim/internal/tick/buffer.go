package tick

import (
	"github.com/shortq/shortq/link"
)

// admit offers a unit to the link at the end of its step. An accepted unit goes through the buffer
// even if the sender is free. The sender then takes it in the next CU.
func (e *Engine) admit(u numberedUnit) {
	places, limited := e.link.Buffer.Limit()
	switch {
	case !e.sender.occupied:
	case e.link.Policy == link.Preempt:
		if e.sender.holds {
			e.note(Preempt, e.sender.packet())
			e.sender = sender{}
		}
	case !limited || len(e.buffer) < places:
	case e.link.Policy == link.Replace:
		e.note(Replace, e.takeOldest().first)
	default:
		e.note(Drop, u.first)
		return
	}
	e.buffer = append(e.buffer, u)
}

func (e *Engine) takeOldest() numberedUnit {
	oldest := e.buffer[0]
	e.buffer = e.buffer[1:]
	return oldest
}
