package link

import (
	"errors"
	"fmt"
	"sync"
)

// loads are what is known of the load of a shared link, apart from any collisions.
type loads struct {
	// nominal is [Link.Load]. At 1 or more, a queue with no limit is unstable.
	nominal float64
	// bound is at least as large. Below 1, every queue is stable. Between the two, that depends on how
	// the scheduler interleaves the sources.
	bound float64
}

// knownLoads has the loads of links with many different sources, which take up to a second to find.
var knownLoads sync.Map

func (l Link) sharedLoads() loads {
	const manySources = 16
	if l.SourceArrivalProbs.len()+l.SourceErrorProbs.len() < manySources {
		return l.findLoads()
	}
	find, _ := knownLoads.LoadOrStore(l, sync.OnceValue(l.findLoads))
	return find.(func() loads)()
}

func (l Link) findLoads() loads {
	if l.Scheduler == TDMA {
		load := l.highestTDMALoad()
		return loads{load, load}
	}
	found := l.loadsAtEvenSpacing()
	if l.bursty() && l.Sources > 1 {
		found.bound = max(found.nominal, l.burstyBound())
	}
	return found
}

// eachKind visits the distinct sources, each as the link that it would have alone and with their number.
func (l Link) eachKind(visit func(alone Link, count float64)) {
	if l.SourceArrivalProbs.len()+l.SourceErrorProbs.len() == 0 {
		visit(l.Alone(1), float64(l.sources()))
		return
	}
	for source := 1; source <= l.sources(); source++ {
		visit(l.Alone(source), 1)
	}
}

// highestTDMALoad returns the load of the source that needs the largest share of its own slots.
func (l Link) highestTDMALoad() (highest float64) {
	open := l.openSlots()
	// Two sources have the same slots, but for a shift in time, if their numbers differ by a multiple of this.
	spacings := make([]float64, gcd(int64(len(open.open)), int64(l.sources())))
	for i := range spacings {
		spacings[i] = l.spacingOn(open.ownedBy(i+1, l.sources()), max(1, l.Processes))
	}
	for i := range max(len(spacings), l.SourceArrivalProbs.len(), l.SourceErrorProbs.len()) {
		highest = max(highest, l.Alone(i+1).loadAt(spacings[i%len(spacings)]))
	}
	return highest
}

// sourceSpacing returns the mean CUs between two attempts of one source, if all the sources always have a unit and take equal turns.
func (l Link) sourceSpacing() float64 {
	open, processes := l.openSlots(), max(1, l.Processes)
	if l.Scheduler != TDMA {
		return float64(l.sources()) * l.spacingOn(open, l.sources()*processes)
	}
	longest := 0.0
	for source := range int(gcd(int64(len(open.open)), int64(l.sources()))) {
		longest = max(longest, l.spacingOn(open.ownedBy(source+1, l.sources()), processes))
	}
	return longest
}

// loadsAtEvenSpacing returns the loads under a scheduler that leaves no slot unused. It takes the attempts
// of a packet as evenly spaced, which matters only with a bad state.
//
// The link must carry the sum of the traffic, and each source must carry its own. That is also enough if the
// sources are alike, or if none has to wait for its feedback. Otherwise the bound assumes that each attempt of
// another source holds a source up, and that every attempt meets the longest run of closed slots.
func (l Link) loadsAtEvenSpacing() loads {
	open, sources := l.openSlots(), float64(l.sources())
	shared, alone := l.sourceSpacing(), l.attemptSpacing()
	slot, gap := l.slotCUs(), open.longestGap()
	attempt, round := float64(slot*(ceilDiv(int64(l.Blocklength), slot)+gap)), float64(slot*(ceilDiv(l.Round(), slot)+gap))

	var total, highestOwn, attempts, mostAttempts float64 // the last two are for each CU
	l.eachKind(func(source Link, count float64) {
		load := source.loadAt(shared)
		total += load * count / sources
		highestOwn = max(highestOwn, source.loadAt(alone))
		attempts, mostAttempts = attempts+count*load/shared, max(mostAttempts, load/shared)
	})
	found := loads{nominal: max(total, highestOwn)}
	found.bound = found.nominal
	if l.mayTakeUnequalTurns() {
		found.bound = max(found.bound, attempts*attempt+mostAttempts*max(0, round/float64(max(1, l.Processes))-attempt))
	}
	return found
}

// mayTakeUnequalTurns reports a link on which some sources can hold another up for longer than equal turns would.
func (l Link) mayTakeUnequalTurns() bool {
	areAlike := l.SourceArrivalProbs.isConstant() && l.SourceErrorProbs.isConstant() && l.SourceWeights.isConstant()
	prompt := l
	prompt.FeedbackDelay = 0
	return !areAlike && l.Scheduler != TDMA && l.attemptSpacing() > prompt.attemptSpacing()
}

// burstyBound returns the smaller of two bounds on the load of a link with a bad state. One takes the link
// as useless while any source is in its bad state. The other gives every attempt the highest error probability.
func (l Link) burstyBound() float64 {
	good := l
	good.BadErrorProb, good.GoodTime, good.BadTime = 0, 0, 0
	outages := float64(l.sources()) * (l.BadTime + float64(l.Round())) / (l.GoodTime + l.BadTime)

	worst := good
	worst.Source = 0
	worst.ErrorProb = max(l.BadErrorProb, worst.highestErrorProb())
	for _, p := range l.RetryErrorProbs.Values() {
		worst.ErrorProb = max(worst.ErrorProb, p)
	}
	worst.SourceErrorProbs, worst.RetryErrorProbs = Probs{}, Probs{}
	return min(good.loadsAtEvenSpacing().bound+outages, worst.loadsAtEvenSpacing().bound)
}

// mostLoad returns a load below which every queue of a shared link, or of one whose fades last, is stable.
func (l Link) mostLoad() float64 {
	if !l.HasDoppler() {
		return l.sharedLoads().bound
	}
	_, upper := l.fadingLoads()
	return upper
}

// checkDecidable refuses a link that is [Link.Stable] only as far as its nominal load can tell.
func (l Link) checkDecidable() error {
	// That a link never queues is found from equal turns, which sources that differ need not get.
	if !l.IsShared() && !l.HasDoppler() || l.shedsLoad() || l.Traffic == AtWill || l.neverQueues() && !l.mayTakeUnequalTurns() {
		return nil
	}
	cause := "late feedback and sources that differ"
	switch {
	case l.mostLoad() < 1:
		return nil
	case l.HasDoppler():
		cause = "doppler, where a packet that meets a long fade holds up all others"
	case l.bursty():
		cause = "a bad state"
	}
	return fmt.Errorf("with %s, it cannot be decided whether queues with no limit are stable at a load of %.3g; give a buffer or a deadline: %w",
		cause, l.Load(), errors.ErrUnsupported)
}
