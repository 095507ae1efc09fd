package window

import (
	"math"

	"github.com/shortq/shortq/link"
)

// The processes of an overloaded link start again as soon as they are free, so they keep their spacing in time.
// The spacing changes only when a process slips, which is to find no unit. It shapes the peak age and hardly
// moves a mean, so batch means do not see it. This file allows for that.

// lockingTime returns the fates for which the processes of an overloaded link may still shift against each other. With
// jitter, they slip until not even the longest gap between two packets holds one up, and that gap is rare: it
// comes once in (jitter+1)² packets. The time allows for 64 such gaps for each unit of a round.
func lockingTime(l link.Link, s *stage) float64 {
	if l.Processes < 2 || l.Jitter == 0 || l.Load() < 1 {
		return 0
	}
	perRound := max(1, float64(l.Round())/s.cusPerFate(l))
	return min(longPilot, 64*math.Pow(float64(l.Jitter+1), 2)*perRound)
}

// slack returns the CUs of a round in which the transmitter of an overloaded link with random arrivals waits for
// feedback. It is 0 for any other link, for one process, and for a shared link.
func slack(l link.Link) float64 {
	if l.Processes < 2 || l.ArrivalProb == 0 || l.IsShared() || l.Load() < 1 {
		return 0
	}
	prompt := link.Link{Mode: l.Mode, ArrivalProb: l.ArrivalProb, Blocklength: l.Blocklength, Slot: l.Slot, SlotPattern: l.SlotPattern, Processes: l.Processes}
	delayed := prompt
	delayed.FeedbackDelay = l.FeedbackDelay
	return max(0, math.Round(float64(l.Round())*(1-prompt.Load()/delayed.Load())))
}

// spacingMemory returns the fates in which random arrivals give the processes a new spacing, or +Inf if a stage has
// too few slips to tell. Each slip is about one gap between arrivals long, so the spacing is a random walk in the slack.
func spacingMemory(l link.Link, s *stage) float64 {
	const fewestSlips = 8
	switch {
	case slack(l) == 0:
		return 0
	case s.slips < fewestSlips:
		return math.Inf(1)
	}
	slip := max(1/l.ArrivalProb, float64(l.Step()), float64(l.Slot))
	return max(1, float64(l.Processes)*math.Pow(slack(l)/slip/4, 2)) * float64(s.fates) / s.slips
}
