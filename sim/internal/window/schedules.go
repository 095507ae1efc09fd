package window

import "github.com/shortq/shortq/link"

// hasSeveralSchedules looks for a link that can settle into several schedules, and hardly ever moves between them. A
// schedule is a set of times at which units start, such as the first of two open slots.
// Its first jitters may decide for good, or a move may take a long burst of errors. No run then shows a steady state.
//
// It starts the link several times with a burst of errors, and asks that the same distributions return each time.
// Random arrivals and a queue that must empty both make a link forget its start, so those links are not tried.
func hasSeveralSchedules(l link.Link, s *stage, newEngine NewEngine) bool {
	const trials, longestBurst = 16, 8 // the mean length of a burst is 2 to 2⁸ attempts
	p := faultProb(l, s)
	if l.ArrivalProb > 0 || !shedsLoad(l) || p == 0 && l.Jitter == 0 {
		return false
	}
	if p > 0 && p < common { // afterRareFaults allows for what single faults do
		l = withFaultsScaled(l, common/p)
	}
	first := newPilot(l, newEngine)
	if !first.runUntil(func(s *stage) bool { return s.fates >= max(longPilot/16, int64(lockingTime(l, s))) && s.hasSettled() }) {
		return false // the link is slow, and has a warm-up to match
	}
	regenerates := first.last.regenerates()
	agrees := func(s *stage) bool {
		return s.fates >= shortestWarmUp && s.distance(first.last) < clearDistance && (!regenerates || s.visits[first.last.commonest] > 0)
	}
	for trial, events := 0, int64(0); trial < trials && events < mostEvents; trial++ {
		run := newPilot(l, newEngine)
		run.playBurst(2 << (trial % longestBurst))
		if run.runUntil(func(s *stage) bool { return agrees(s) || s.fates >= max(longPilot, 4*first.last.fates) }) && !agrees(run.last) {
			return true
		}
		events += run.events
	}
	return false
}

func errSeveralSchedules(l link.Link) error {
	key := "period"
	if l.Traffic == link.AtWill {
		key = "age_threshold"
	}
	return unreachable("the link settles by chance into one of several schedules, and hardly ever leaves it; change the " + key + " a little")
}
