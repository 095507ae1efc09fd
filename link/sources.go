package link

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
)

// A Scheduler decides which source sends in an open slot. It chooses among the sources that have a
// unit to send, which is called their candidate. Ties go to the first source in cyclic order after the one
// that was picked last.
type Scheduler string

const (
	// Oldest picks the candidate that arrived first. That is FCFS across the sources.
	Oldest Scheduler = ""
	// RoundRobin picks the next source that has a candidate.
	RoundRobin Scheduler = "round_robin"
	// MaxAge picks the source with the largest weight × age. The age is that of its newest acknowledged unit.
	MaxAge Scheduler = "max_age"
	// Random picks a source in proportion to the weights.
	Random Scheduler = "random"
	// TDMA gives the open slots to the sources in turn, even to one that has no candidate.
	TDMA Scheduler = "tdma"
	// ALOHA lets each source start with the access probability. If several start, none is decoded.
	ALOHA Scheduler = "aloha"
)

// String returns the scheduler's name in a scenario.
func (s Scheduler) String() string { return cmp.Or(string(s), "oldest") }

const mostSources = 10_000

// IsShared reports whether any field from Sources on is set.
func (l Link) IsShared() bool { return l.plain() != l.withoutSharing().plain() }

func (l Link) withoutSharing() Link {
	l.Sources, l.Source, l.Scheduler, l.AccessProb = 0, 0, Oldest, 0
	l.SourceArrivalProbs, l.SourceErrorProbs, l.SourceWeights = Probs{}, Probs{}, Probs{}
	return l
}

// Alone returns the link that one source would have with the transmitter to itself. Sources are
// numbered from 1.
func (l Link) Alone(source int) Link {
	l.ArrivalProb = l.SourceArrivalProbs.atOr(source-1, l.ArrivalProb)
	l.ErrorProb = l.SourceErrorProbs.atOr(source-1, l.ErrorProb)
	return l.withoutSharing()
}

func (l Link) sources() int { return max(1, l.Sources) }

// counted returns the first and the last of the sources whose units are counted.
func (l Link) counted() (first, last int) {
	if l.Source > 0 {
		return l.Source, l.Source
	}
	return 1, l.sources()
}

// hasCollisions reports whether two sources can start in the same slot.
func (l Link) hasCollisions() bool { return l.Scheduler == ALOHA && l.Sources > 1 }

// highestErrorProb returns the highest error probability of a first attempt among the counted sources.
func (l Link) highestErrorProb() float64 {
	highest := l.ErrorProb
	for source, last := l.counted(); source <= min(last, l.SourceErrorProbs.len()); source++ {
		highest = max(highest, l.SourceErrorProbs.atOr(source-1, 0))
	}
	return highest
}

// checkSourceRanges is checkRanges for the fields from Sources on.
func (l Link) checkSourceRanges() error {
	if !slices.Contains([]Scheduler{Oldest, RoundRobin, MaxAge, Random, TDMA, ALOHA}, l.Scheduler) {
		return fmt.Errorf("scheduler is %q: want Oldest, RoundRobin, MaxAge, Random, TDMA or ALOHA", string(l.Scheduler))
	}
	each := func(name string, list Probs, want string, allows func(float64) bool) error {
		for i, value := range list.Values() {
			if !allows(value) {
				return fmt.Errorf("the %s of source %d is %g: want %s", name, i+1, value, want)
			}
		}
		return nil
	}
	return cmp.Or(
		zeroOrWithin("sources", int64(l.Sources), 1, mostSources),
		zeroOrWithin("source", int64(l.Source), 1, mostSources),
		zeroOrWithin("access probability", l.AccessProb, 1e-9, 1),
		each("arrival probability", l.SourceArrivalProbs, "at least 1e-9 and below 1", func(p float64) bool { return p >= MinArrivalProb && p < 1 }),
		each("error probability", l.SourceErrorProbs, "at least 0 and below 1", func(p float64) bool { return p >= 0 && p < 1 }),
		each("weight", l.SourceWeights, "1e-9 to 1e9", func(w float64) bool { return w >= 1e-9 && w <= 1e9 }),
	)
}

// sourceConflict is [Link.Conflict] for the fields from Sources on.
func (l Link) sourceConflict() error {
	for _, list := range []struct {
		name   string
		values Probs
	}{{"source_arrival_probs", l.SourceArrivalProbs}, {"source_error_probs", l.SourceErrorProbs}, {"source_weights", l.SourceWeights}} {
		if n := list.values.len(); n != 0 && n != l.sources() {
			return fmt.Errorf("%s needs one value for each of the sources, and has %d for %d", list.name, n, l.sources())
		}
	}
	switch {
	case l.Source > l.sources():
		return fmt.Errorf("source must be all, or from 1 to the number of sources, which is %d", l.sources())
	case l.SourceArrivalProbs != Probs{} && (l.ArrivalProb != 0 || l.Period != 0 || l.Traffic != ""):
		return errors.New("source_arrival_probs sets the traffic, and takes no arrival_prob, period or traffic")
	case l.SourceErrorProbs != Probs{} && l.ErrorProb != 0:
		return errors.New("source_error_probs stands instead of error_prob")
	case l.SourceWeights != Probs{} && l.Scheduler != MaxAge && l.Scheduler != Random:
		return errors.New("source_weights needs scheduler max_age or random, since no other uses weights")
	case l.AccessProb != 0 && l.Scheduler != ALOHA:
		return errors.New("access_prob needs scheduler aloha, since no other uses it")
	case l.AccessProb == 0 && l.Scheduler == ALOHA:
		return errors.New("scheduler aloha needs access_prob, the probability that a source with a packet starts in a slot")
	case (l.Scheduler == TDMA || l.Scheduler == ALOHA) && l.slotCUs() < int64(l.Blocklength):
		return fmt.Errorf("scheduler %s needs slots that hold a whole attempt; in mode async, give a slot of at least the blocklength", l.Scheduler)
	case l.Scheduler == ALOHA && l.Traffic != AtWill && !l.shedsLoad():
		return errors.New("under scheduler aloha it cannot be decided whether a queue with no limit is stable; give a buffer, a policy or a deadline")
	}
	return nil
}
