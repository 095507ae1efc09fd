package tick

import (
	"github.com/shortq/shortq/link"
)

// admit offers a unit to its source's buffer at the end of its step. An accepted unit waits in the buffer until
// its first attempt, even if a process is free.
func (s *source) admit(u numberedUnit) {
	places, limited := s.link.Buffer.Limit()
	if s.sender.hadFreeProcess {
		places = max(places, 1)
	}
	switch {
	case s.link.Policy == link.Preempt:
		s.preempt()
	case !limited || len(s.buffer) < places:
	case s.link.Policy == link.Replace:
		s.pushOut(Replace)
	default:
		s.note(Drop, u.first)
		s.lose(u)
		return
	}
	s.buffer = append(s.buffer, u)
}

// preempt ends the service of the held unit, and displaces one that waits.
func (s *source) preempt() {
	if held := s.sender.held; len(held) > 0 {
		if held[0].decodingAt > s.now { // it is on the transmitter
			s.sendsUntil = 0
		}
		s.note(Preempt, held[0].packet())
		s.release(0)
	}
	if len(s.buffer) > 0 {
		s.pushOut(Preempt)
	}
}

// pushOut loses the oldest waiting unit.
func (s *source) pushOut(kind Kind) {
	oldest := s.takeOldest()
	s.note(kind, oldest.first)
	s.lose(oldest)
}

func (s *source) takeOldest() numberedUnit {
	oldest := s.buffer[0]
	s.buffer = s.buffer[1:]
	return oldest
}
