package link

import (
	"errors"
	"slices"
)

// Traffic names a way in which packets arise, other than at random or periodically.
type Traffic string

// AtWill makes a new packet whenever one can be sent. It is known as generate-at-will.
const AtWill Traffic = "at_will"

// plain returns the link with 0 in the fields that have their default of 1.
func (l Link) plain() Link {
	if l.Slot == 1 {
		l.Slot = 0
	}
	if l.Processes == 1 {
		l.Processes = 0
	}
	if l.Sources == 1 {
		l.Sources = 0
	}
	return l
}

// slotCUs returns the length of a slot.
func (l Link) slotCUs() int64 { return max(1, l.Slot, l.Step()) }

// flight returns the propagation delay, rounded up to whole steps.
func (l Link) flight() int64 { return ceilDiv(l.PropagationDelay, max(1, l.Step())) * l.Step() }

// attemptSpacing returns the mean CUs from one attempt to the next, for a single source that always has a unit.
func (l Link) attemptSpacing() float64 { return l.spacingOn(l.openSlots(), max(1, l.Processes)) }

// spacingOn is attemptSpacing for any slots and processes.
//
// The times of the attempts do not depend on their outcomes, since a process that hears its feedback
// sends either the same packet or a new one.
func (l Link) spacingOn(g grid, processes int) float64 {
	slot := l.slotCUs()
	return float64(slot) * g.meanSpacing(ceilDiv(int64(l.Blocklength), slot), ceilDiv(l.Round(), slot), processes)
}

// shortestWait returns the fewest CUs that a unit can wait for a slot of a grid. Only periodic packets may all have to wait.
func (l Link) shortestWait(g grid) int64 {
	if l.Period <= 0 {
		return 0
	}
	slot, step := l.slotCUs(), max(1, l.Step())
	// Over time, a packet is due at every multiple of this many CUs within the grid's cycle.
	spacing := gcd(l.Period, slot*g.length)
	wait := spacing
	for _, open := range g.open {
		wait = min(wait, max(0, open*slot%spacing-l.Jitter))
	}
	return wait / step * step
}

// timingConflict is [Link.Conflict] for the fields from Slot on.
func (l Link) timingConflict() error {
	switch atWill := l.Traffic == AtWill; {
	case l.Slot > 1 && l.Mode != Async:
		return errors.New("slot needs mode async, since in the other modes a slot is one frame")
	case !slices.Contains(l.SlotPattern.Values(), true):
		return errors.New("slot_pattern needs at least one open slot, written as 1")
	case l.Jitter != 0 && l.Jitter >= l.Period:
		return errors.New("jitter needs a period that is longer than itself, so that packets arrive in order")
	case atWill && (l.Period != 0 || l.ArrivalProb != 0):
		return errors.New("traffic at_will makes its own packets, and takes no period and no arrival_prob")
	case atWill && (l.Buffer.limited || l.Policy != FCFS):
		return errors.New("traffic at_will makes a packet only when it can send it, and takes no buffer and no policy")
	case l.AgeThreshold != 0 && !atWill:
		return errors.New("age_threshold needs traffic at_will, whose new packets it holds back")
	case l.Processes > 1 && l.Policy == Preempt:
		return errors.New("policy preempt holds only the newest unit, so processes must be 1")
	}
	return nil
}
