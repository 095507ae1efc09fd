package link

import (
	"fmt"
	"math"
	"slices"
)

// Stable reports whether the link has a steady state in which it delivers. Only an
// unbounded buffer without a deadline needs a load below 1 for that. A load within
// rounding error of 1, such as that of λ = 0.007, n = 100, ε = 0.3, counts as 1.
//
// For some links with several sources or with Doppler, the load does not settle the question. Stable is then true, and
// [Link.Validate] asks for a limit.
func (l Link) Stable() bool {
	switch {
	case l.IsPapers():
		return l.ArrivalProb*float64(l.Blocklength)+l.ErrorProb < 1-1e-15
	case l.IsShared() && l.Conflict() != nil:
		return false
	case l != l.known() && l.checkRanges() == nil:
		return true // so that the link is refused for its field, and not skipped as unstable
	case l.whyNothingIsDelivered() != "":
		return false
	}
	return l.isStableAtAnyLoad() || l.leastLoad() < 1-1e-13
}

// leastLoad returns the load, or the least that it can be where fades last.
func (l Link) leastLoad() float64 {
	if !l.HasDoppler() {
		return l.Load()
	}
	lower, _ := l.fadingLoads()
	return lower
}

func (l Link) isStableAtAnyLoad() bool {
	return l.shedsLoad() || l.Traffic == AtWill || l.neverQueues()
}

func (l Link) shedsLoad() bool { return l.Buffer.limited || l.Policy != FCFS || l.Deadline != 0 }

// CanLose reports whether the link has a way to lose a unit: a limit on the buffer,
// preemption, a deadline, a retry limit or a false ACK.
func (l Link) CanLose() bool {
	sure := l.sureAttempt()
	return l != l.known() || l.shedsLoad() || l.FalseACK > 0 && sure != 1 || l.MaxAttempts != 0 && sure > l.MaxAttempts
}

// sureAttempt returns the first of a packet's attempts that cannot fail, or MaxInt64.
func (l Link) sureAttempt() int64 {
	l.ErrorProb = l.highestErrorProb()
	i := slices.Index(l.ErrorProbs(), 0)
	if i < 0 || l.BadErrorProb > 0 || l.hasCollisions() || l.HasDoppler() {
		return math.MaxInt64
	}
	return int64(i) + 1
}

// neverQueues reports that the sender keeps up even if every packet takes the most attempts and
// comes after the shortest gap. A load of exactly 1 is then no harm.
func (l Link) neverQueues() bool {
	l.Source = 0 // every source must keep up
	attempts := int64(math.MaxInt64)
	if l.FalseNACK == 0 {
		attempts = l.sureAttempt()
	}
	if l.MaxAttempts != 0 {
		attempts = min(attempts, l.MaxAttempts)
	}
	shortestGap := l.Period
	if l.Mode != Sync {
		shortestGap = max(shortestGap, l.Step())
	}
	return float64(attempts)*max(1, l.sourceSpacing()) <= float64(shortestGap)*(1+1e-15)
}

// whyNothingIsDelivered returns "" if each counted source can deliver some unit, as far as the parameters tell.
func (l Link) whyNothingIsDelivered() string {
	open := l.openSlots()
	switch {
	case l.hasCollisions() && l.AccessProb == 1 && l.Traffic == AtWill && (l.AgeThreshold == 0 || l.FalseACK == 0):
		return "with an access_prob of 1, all the sources start together and collide in every slot that they use"
	case l.Scheduler == TDMA && l.Period > 0 && (l.Deadline > 0 || l.Policy == Preempt):
		for source, last := l.counted(); source <= last; source++ {
			if reason := l.whyNothingIsDeliveredOn(open.ownedBy(source, l.sources())); reason != "" {
				return fmt.Sprintf("for source %d, %s", source, reason)
			}
		}
	}
	return l.whyNothingIsDeliveredOn(open)
}

// whyNothingIsDeliveredOn is whyNothingIsDelivered for a source that has the slots of a grid to itself.
func (l Link) whyNothingIsDeliveredOn(g grid) string {
	errorProbs := l.ErrorProbs()
	if !(errorProbs[len(errorProbs)-1] < 1) {
		return "every attempt fails"
	}
	attempts := int64(slices.IndexFunc(errorProbs, func(p float64) bool { return p < 1 })) + 1
	if l.bursty() && l.BadErrorProb < 1 {
		attempts = 1
	}
	if l.MaxAttempts != 0 && attempts > l.MaxAttempts {
		return fmt.Sprintf("no attempt before number %d can succeed, and max_attempts is %d", attempts, l.MaxAttempts)
	}
	if l.Mode == Sync && l.Period > 0 {
		attempts *= max(1, (l.Step()-l.Jitter)/l.Period) // the smallest bulk
	}
	round, step := ceilDiv(l.Round(), l.slotCUs())*l.slotCUs(), max(1, l.Step())
	shortest := l.shortestWait(g) + (attempts-1)*round + int64(l.Blocklength)
	switch {
	case l.Deadline != 0 && shortest+l.flight() > l.Deadline:
		return fmt.Sprintf("the shortest delay is %d CUs, and the deadline is %d", shortest+l.flight(), l.Deadline)
	case l.Policy == Preempt && l.Period > 0 && shortest > ceilDiv(l.Period+l.Jitter, step)*step:
		return fmt.Sprintf("the shortest delay is %d CUs, and with a period of %d every unit is preempted sooner", shortest, l.Period)
	}
	return ""
}

// stabilityLimit says what traffic an unstable link could carry.
func (l Link) stabilityLimit() string {
	if l.IsShared() {
		return "lower the traffic or the number of sources, or give a buffer or a deadline"
	}
	holdingTime := l.holdingTimeAt(l.attemptSpacing())
	if l.Mode == Slotted && l.Jitter > 0 {
		return fmt.Sprintf("a period above %.6g CUs is enough", holdingTime)
	}
	if l.Period > 0 {
		return fmt.Sprintf("the period must be above %.6g CUs", holdingTime)
	}
	limit := 1 / holdingTime
	if l.Mode == Slotted {
		frame := float64(l.Step())
		limit = -math.Expm1(math.Log1p(-frame*limit) / frame)
	}
	return fmt.Sprintf("the largest stable arrival probability is just under %.6g", limit)
}

func (l Link) loadCaveat() string {
	if l.HasDoppler() && l.leastLoad() < l.Load()*(1-1e-9) {
		return "; with doppler, that is an estimate"
	}
	if l.bursty() && l.Sources > 1 {
		return "; with a bad state, the load is an estimate"
	}
	if l.bursty() && (l.SlotPattern != Pattern{} || l.Processes > 1) {
		return "; with a bad state, both figures can be off by a tenth"
	}
	return ""
}
