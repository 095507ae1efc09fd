package tick

import "github.com/shortq/shortq/link"

// slots says in which CUs an attempt may start.
type slots struct {
	length int64 // in CUs
	open   []bool
	begins int64 // the first CU of the next slot
	place  int   // of that slot in the pattern
	opened int64 // the open slots so far
}

func slotsOf(l link.Link) slots {
	return slots{length: max(l.Slot, l.Step()), open: l.SlotPattern.Values(), begins: 1}
}

// opens reports whether a CU is the first of an open slot. It must be asked of every CU in turn.
func (s *slots) opens(cu int64) bool {
	if cu != s.begins {
		return false
	}
	isOpen := s.open[s.place]
	if s.begins, s.place = s.begins+s.length, s.place+1; s.place == len(s.open) {
		s.place = 0
	}
	if isOpen {
		s.opened++
	}
	return isOpen
}
