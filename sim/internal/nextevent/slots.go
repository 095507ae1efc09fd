package nextevent

import (
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/model"
)

// slots says in which steps an attempt may start. Slots are numbered from 0, and so are the open ones among themselves.
type slots struct {
	steps int64 // in a slot
	// open has the places of the pattern that are open, and before has the number of those before each place.
	// Both are nil if all slots are open.
	open, before []int64
	// mostOpen is a number of open slots that reaches past the horizon, and still has a time that fits a minTree.
	mostOpen int64
}

func slotsOf(l link.Link) slots {
	s, pattern := slots{steps: max(1, l.Slot)}, l.SlotPattern.Values()
	if s.mostOpen = 2 * model.Horizon / int64(model.Sources(l)) / s.steps; len(pattern) == 1 {
		return s
	}
	for place, isOpen := range pattern {
		if s.before = append(s.before, int64(len(s.open))); isOpen {
			s.open = append(s.open, int64(place))
		}
	}
	s.mostOpen = s.mostOpen / int64(len(pattern)) * int64(len(s.open))
	return s
}

// firstOpen returns the first step of the first open slot that does not begin before a step.
func (s *slots) firstOpen(step int64) int64 {
	if s.open != nil {
		return s.startOfOpen(s.openBefore(step))
	}
	if s.steps > 1 {
		return (step+s.steps-2)/s.steps*s.steps + 1
	}
	return step
}

// openBefore returns the number of open slots that begin before a step.
func (s *slots) openBefore(step int64) int64 {
	slot := step - 1
	if s.steps > 1 {
		slot = (slot + s.steps - 1) / s.steps
	}
	if length := int64(len(s.before)); length > 0 {
		return slot/length*int64(len(s.open)) + s.before[slot%length]
	}
	return slot
}

// startOfOpen returns the first step of the open slot that has a number.
func (s *slots) startOfOpen(number int64) int64 {
	slot := min(number, s.mostOpen)
	if open := int64(len(s.open)); open > 0 {
		slot = slot/open*int64(len(s.before)) + s.open[slot%open]
	}
	return slot*s.steps + 1
}
