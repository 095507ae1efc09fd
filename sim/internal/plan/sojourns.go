package plan

import (
	"math"

	"github.com/shortq/shortq/link"
)

// sojourns has a diffusion approximation for each state of a Gilbert–Elliott channel. The link
// regenerates in the base state. That is the more common state, unless a queue can empty only in
// the other one.
type sojourns struct {
	regeneratesInBad    bool
	base, other         Diffusion
	baseTime, otherTime float64 // the mean sojourns, in steps

	contrast        float64 // the largest difference between the states' error probabilities
	outage          float64 // the mean steps between deliveries in the other state
	packetsPerCycle float64 // in one sojourn in each state
}

// heldIn returns the link with its channel held in one state.
func heldIn(l link.Link, bad bool) link.Link {
	if bad {
		l.ErrorProb, l.RetryErrorProbs = l.BadErrorProb, link.Probs{}
	}
	l.BadErrorProb, l.GoodTime, l.BadTime = 0, 0, 0
	return l
}

// sojournsOf takes a link that has a bad state, and the approximation of the whole link.
func sojournsOf(l link.Link, whole Diffusion) sojourns {
	step := float64(l.Step())
	s := sojourns{baseTime: l.GoodTime / step, otherTime: l.BadTime / step}
	s.base, s.other = diffusionOf(heldIn(l, false), s.baseTime), diffusionOf(heldIn(l, true), s.otherTime)
	s.regeneratesInBad = l.BadTime > l.GoodTime
	if whole.room > 0 && !whole.Overloaded() && s.base.Overloaded() != s.other.Overloaded() {
		s.regeneratesInBad = s.base.Overloaded()
	}
	otherErrorProb := l.BadErrorProb
	if s.regeneratesInBad {
		s.base, s.other, s.baseTime, s.otherTime, otherErrorProb = s.other, s.base, s.otherTime, s.baseTime, l.ErrorProb
	}
	for _, errorProb := range l.ErrorProbs() {
		s.contrast = max(s.contrast, math.Abs(errorProb-l.BadErrorProb))
	}
	gap, _, size := unitsOf(l)
	s.outage = min(s.otherTime, max(gap, s.other.Round)/(1-otherErrorProb))
	s.packetsPerCycle = (s.baseTime + s.otherTime) / gap * size
	return s
}

func (s sojourns) crossingTime() float64 { return max(s.base.crossingTime(), s.other.crossingTime()) }

// relaxationTime is [Diffusion.RelaxationTime] with the channel's correlation. The sojourns add to
// the variance of the backlog, in proportion to their length and to the squared difference between
// the states' service rates.
func (s sojourns) relaxationTime(whole Diffusion) float64 {
	if s.base.Overloaded() && s.other.Overloaded() {
		return max(s.base.RelaxationTime(), s.other.RelaxationTime())
	}
	cycle := s.baseTime + s.otherTime
	stateVariance, correlationTime := s.baseTime*s.otherTime/(cycle*cycle), s.baseTime*s.otherTime/cycle
	difference := whole.Gap/s.base.Service - whole.Gap/s.other.Service
	variance := whole.variance + 2*stateVariance*correlationTime*difference*difference*whole.Service
	return min(max(whole.crossingTime(), s.crossingTime()), max(2*variance/whole.drift(), whole.Round)/whole.drift())
}

// backlog returns the steps by which a typical sojourn in the other state moves the backlog.
func (s sojourns) backlog() float64 {
	if !s.other.Overloaded() && !s.base.Overloaded() || s.base.NeverCatchesUp() {
		return 0
	}
	return min(s.other.room, s.otherTime*math.Abs(1-s.other.Gap/s.other.Service))
}

// unitsAffected returns the units that a sojourn in the other state affects. Some arrive during
// it. The rest arrive after it, until its backlog is gone or the next such sojourn begins. The
// factor 2 is there because a unit picked at random is in a sojourn of twice the mean length.
func (s sojourns) unitsAffected() float64 {
	during := s.otherTime / s.other.Gap
	affected := during * min(1, s.contrast*s.other.Service/s.other.Round)
	after := min(s.backlog()/s.base.drift(), s.baseTime/s.base.Gap)
	return 2 * (max(affected, min(during, s.other.RelaxationTime())) + after)
}
