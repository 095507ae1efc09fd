package window

import (
	"fmt"
	"math"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/model"
)

// To a plan, a fade that lasts is much like a sojourn in a bad state. This file gives its length, and how often a link meets one.

// sojourns returns the mean CUs that a source's channel stays good and bad. Both are 0 if its errors are independent.
//
// Where fades last, it takes the channel as bad while the gain is below the level that it is below for a share ε of the time. Rice's
// formula gives the rate at which the gain falls through that level.
func sojourns(l link.Link) (good, bad float64) {
	if !l.HasDoppler() {
		return l.GoodTime, l.BadTime
	}
	share := min(l.ErrorProb, 1-1e-3) // a packet that takes more attempts than that combines them, and feels every fade
	cycle := 1 / (l.Doppler.Frequency * math.Sqrt(-2*math.Pi*math.Log1p(-share)) * (1 - share))
	return (1 - share) * cycle, share * cycle
}

// fatesPerSojourn returns the fates from one bad sojourn of a source to the next, or 0 if there are none. A fade that is shorter than
// the time between two attempts counts only if it hits one.
func fatesPerSojourn(l link.Link, s *stage) float64 {
	good, bad := sojourns(l)
	fates := (good + bad) / s.cusPerFate(l)
	if l.HasDoppler() {
		fates = max(fates, float64(model.Sources(l))/l.ErrorProb)
	}
	return fates
}

// withIndependentFades returns the link with a fade of its own for each attempt. A pilot run can make the faults of that link more common.
func withIndependentFades(l link.Link) link.Link {
	l.Doppler = link.Fading{}
	return l
}

// checkFadeLength refuses a link whose fades are so long that no pilot run would meet enough of them.
func checkFadeLength(l link.Link, newEngine NewEngine) error {
	const fewestFades = 1 << 11
	if !l.HasDoppler() {
		return nil
	}
	run := newPilot(withIndependentFades(l), newEngine)
	if !run.runUntil(func(s *stage) bool { return s.fates >= shortestWarmUp }) {
		return nil // the pilot run proper says why
	}
	s, sources := run.last, float64(model.Sources(l))
	if fates := min(sojourns(l)) / s.cusPerFate(l); fewestFades*fates/sources*s.events/float64(s.fates) > mostEvents {
		return unreachable(fmt.Sprintf("one fade lasts for about %.1g units; raise doppler, or try shortq exact", fates))
	}
	return nil
}
