package link

import (
	"errors"
	"math"
	"math/big"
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
	return l
}

// slotCUs returns the length of a slot.
func (l Link) slotCUs() int64 { return max(1, l.Slot, l.Step()) }

// flight returns the propagation delay, rounded up to whole steps.
func (l Link) flight() int64 { return ceilDiv(l.PropagationDelay, max(1, l.Step())) * l.Step() }

// attemptSpacing returns the mean CUs from one attempt to the next, for a sender that always has a unit.
//
// The times of its attempts do not depend on their outcomes, since a process that hears its feedback
// sends either the same packet or a new one.
func (l Link) attemptSpacing() float64 {
	slot, processes := l.slotCUs(), max(1, l.Processes)
	attempt, round := ceilDiv(int64(l.Blocklength), slot), ceilDiv(l.Round(), slot)
	if l.SlotPattern == (Pattern{}) {
		return float64(slot) * max(float64(attempt), float64(round)/float64(processes))
	}
	return float64(slot) * meanSpacing(l.SlotPattern.Values(), attempt, round, processes)
}

// meanSpacing is attemptSpacing in slots, for a pattern. It follows the attempts until they repeat, by
// Brent's method. It returns +Inf if no slot is open.
func meanSpacing(open []bool, attempt, round int64, processes int) float64 {
	if !slices.Contains(open, true) {
		return math.Inf(1)
	}
	length := int64(len(open))
	// next returns the starts of the latest attempts, oldest first, after one more.
	next := func(starts []int64) []int64 {
		start := max(starts[processes-1]+attempt, starts[0]+round)
		for !open[start%length] {
			start++
		}
		return append(starts[1:], start)
	}
	earlier := make([]int64, processes)
	starts := next(earlier)
	for apart, limit := 1, 1; ; apart, starts = apart+1, next(starts) {
		shift := starts[0] - earlier[0]
		if shift%length == 0 && slices.EqualFunc(starts, earlier, func(a, b int64) bool { return a-b == shift }) {
			return float64(shift) / float64(apart)
		}
		if apart == limit {
			earlier, apart, limit = starts, 0, 2*limit
		}
	}
}

// shortestWait returns the fewest CUs that a unit can wait for an open slot. Only periodic packets may all have to wait.
func (l Link) shortestWait() int64 {
	if l.Period <= 0 {
		return 0
	}
	open, slot, step := l.SlotPattern.Values(), l.slotCUs(), max(1, l.Step())
	// Over time, a packet is due at every multiple of this many CUs within the pattern.
	spacing := new(big.Int).GCD(nil, nil, big.NewInt(l.Period), big.NewInt(slot*int64(len(open)))).Int64()
	wait := spacing
	for i := range open {
		if open[i] {
			wait = min(wait, max(0, int64(i)*slot%spacing-l.Jitter))
		}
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
