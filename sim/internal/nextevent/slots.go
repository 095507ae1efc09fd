package nextevent

import "github.com/shortq/shortq/link"

// slots says in which steps an attempt may start.
type slots struct {
	steps int64 // in a slot
	// closed has, for each place in the pattern, the closed slots from there to the next open one. It is nil
	// if all are open.
	closed []int64
}

func slotsOf(l link.Link) slots {
	s, open := slots{steps: max(1, l.Slot)}, l.SlotPattern.Values()
	for place := 0; place < len(open) && len(open) > 1; place++ {
		closed := 0
		for !open[(place+closed)%len(open)] {
			closed++
		}
		s.closed = append(s.closed, int64(closed))
	}
	return s
}

// firstOpen returns the first step of the first open slot that does not begin before a step.
func (s *slots) firstOpen(step int64) int64 {
	slot := step - 1
	if s.steps > 1 {
		slot = (slot + s.steps - 1) / s.steps
	}
	if s.closed != nil {
		slot += s.closed[slot%int64(len(s.closed))]
	}
	return slot*s.steps + 1
}
