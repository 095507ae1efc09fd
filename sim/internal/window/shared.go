package window

import (
	"context"
	"fmt"
	"slices"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/model"
	"github.com/shortq/shortq/sim/internal/plan"
)

// fewestOfEachSource is the deliveries that a settled stage has of every counted source.
const fewestOfEachSource = 64

// newSharedPlan is [NewPlan] for a shared link. Such a link may never be empty, and its sources' ages carry over, so it gets
// a warm-up. That must outlast the memory of the link and of each source, the time between two deliveries of its slowest
// source, and the time in which the link forgets a start.
func newSharedPlan(l link.Link, newEngine NewEngine) (*Plan, error) {
	run := newPilot(l, newEngine)
	run.own = make([][allSeries]ownSeries, model.Sources(l))
	var own ownMemory
	shortest := int64(0)
	isLongEnough := func(s *stage) bool {
		_, fewest := s.slowestSource(l)
		own = ownMemoryOf(l, s, run.own)
		return s.fates >= shortest && fewest >= fewestOfEachSource && hasMetRareEvents(l, s) && s.hasSettled() && own.hasSettledIn(s)
	}
	// A stage can look settled while the link still remembers its empty start. So it is lengthened until the other
	// starts are forgotten within a small part of it.
	const longestStage, partOfStage = 8 * longPilot, 8
	for isFirst := true; ; isFirst = false {
		if !run.runUntil(isLongEnough) {
			return nil, whyUnsettled(l, run)
		}
		m := measure(l, run.last, own)
		forgetting, forgets := timeToForget(l, m.stage, m.starts, m.warmUp/2, newEngine)
		switch isLast := m.fates >= longestStage && !isFirst; {
		case forgets && (isLast || partOfStage*forgetting <= float64(m.fates)):
			return m.plan(l, max(forgetting, run.transient()))
		case isLast:
			return nil, errSeveralStates(l)
		}
		shortest = max(2*m.fates, min(4*m.fates, longestStage))
	}
}

// A measurement is what a settled stage says of a shared link. Its times are in fates.
type measurement struct {
	*stage
	memory, slowest, warmUp float64
	stepsPerFate            float64
	starts                  *starts
}

func measure(l link.Link, s *stage, own ownMemory) measurement {
	_, fewest := s.slowestSource(l)
	m := measurement{stage: s, memory: max(s.memory(), own.cluster), slowest: float64(s.fates) / fewest, stepsPerFate: s.cusPerFate(l) / float64(l.Step())}
	m.warmUp = max(shortestWarmUp, 32*max(m.memory, faultTime(l, s)), 16*max(m.slowest, own.relaxation), 20*longestEpisode(l)/s.cusPerFate(l))
	m.starts = new(startsOf(l, m.stepsPerFate*float64(s.fates)/s.allDeliveries()*float64(model.Sources(l))))
	return m
}

// plan returns the plan for a link that forgets a start within some fates.
func (m measurement) plan(l link.Link, forgetting float64) (*Plan, error) {
	if l.Scheduler == link.ALOHA && forgetting > 2*m.warmUp { // such a congestion also arises by itself
		m.memory = max(m.memory, forgetting/2)
	}
	p := planFrom(l, m.stage)
	p.Prior = priorOf(l, m.stage, m.memory)
	p.Prior.ClusterSize = max(p.Prior.ClusterSize, leastCluster(l, m.stage))
	usual := float64(m.fates) / m.deliveries() * countedSources(l) // between two deliveries of a source
	p.Prior.Outage = max(p.Prior.Outage, plan.PowerOfTwo(max(1, (m.slowest-usual)*m.stepsPerFate)))
	p.starts, p.overhead = m.starts, m.starts.meanSteps()/m.stepsPerFate
	err := p.setWarmUp(l, max(m.warmUp, 4*forgetting))
	p.longestWait = 256 * max(longPilot, p.warmUp)
	return p, err
}

// timeToForget runs a link from each of its starts until it agrees with a settled stage. It returns the most fates
// that this took, or 0 if every run agreed after some least fates. It reports false if a run still disagreed in a stage as long as the settled one.
func timeToForget(l link.Link, settled *stage, starts *starts, least float64, newEngine NewEngine) (fates float64, forgets bool) {
	// Schedules can have the same means. Their distributions differ, but take longer stages to compare.
	hasSchedules := mayKeepSchedule(l)
	shortest := least
	if hasSchedules {
		shortest = max(least, 256*settled.memory())
	}
	agrees := func(s *stage) bool {
		return !s.differsFrom(settled) && (!hasSchedules || s.distance(settled) < max(clearDistance, s.chanceDistance(settled)))
	}

	const fewestTrials, mostTrials, cheapEvents = 4, 2 * kindsOfStart * variants, 1 << 23
	for trial, events := 0, int64(0); trial < fewestTrials || trial < mostTrials && events < cheapEvents; trial++ {
		run := newPilot(l, newEngine)
		start, _ := starts.numbered(kindsOfStart*variants - 1 - trial%(kindsOfStart*variants)) // the longest runs of errors first
		run.unrecorded(func() { _ = start.play(context.Background(), run.engine) })            // which never ends
		played := 0.0
		isOver := func(s *stage) bool {
			if played += float64(s.fates); float64(s.fates) < least {
				return false
			}
			if forgets = agrees(s); !forgets {
				fates = max(fates, played)
			}
			return forgets && float64(s.fates) >= shortest || s.fates >= max(settled.fates, int64(shortest))
		}
		if !run.runUntil(isOver) || !forgets {
			return 0, false
		}
		events += run.events
	}
	return fates, true
}

// mayKeepSchedule reports a shared link that may have too little chance in it to move its sources against each other.
func mayKeepSchedule(l link.Link) bool {
	const rarelyWaits = 0.99
	return !hasRandomArrivals(l) && (l.Scheduler != link.ALOHA || l.AccessProb > rarelyWaits)
}

// leastCluster returns a cluster size that the pilot run need not show.
func leastCluster(l link.Link, s *stage) float64 {
	counted := countedSources(l)
	// With no random arrivals to spread the sources out, one rare retry can make all of them late.
	if holdsOthersUp := l.Scheduler == link.MaxAge || (l.Scheduler == link.Oldest || l.Scheduler == link.RoundRobin) && l.MaxAttempts != 1; holdsOthersUp && !hasRandomArrivals(l) {
		return plan.PowerOfTwo(counted)
	}
	// One delivery of the slowest source ends as much of the age as several of another source do.
	_, fewest := s.slowestSource(l)
	return plan.PowerOfTwo(s.deliveries() / counted / fewest / 2)
}

func countedSources(l link.Link) float64 {
	if l.Source > 0 {
		return 1
	}
	return float64(model.Sources(l))
}

// slowestSource returns the counted source that has the fewest fresh deliveries, from 1, and their number.
func (s *stage) slowestSource(l link.Link) (source int, deliveries float64) {
	if l.Source > 0 {
		return l.Source, s.fresh[l.Source-1]
	}
	deliveries = slices.Min(s.fresh)
	return slices.Index(s.fresh, deliveries) + 1, deliveries
}

func errSeveralStates(l link.Link) error {
	switch {
	case l.Scheduler == link.ALOHA:
		return unreachable("the link has two long-lived states, a congested one and a clear one, and no run can tell their shares of time; lower access_prob")
	case hasRandomArrivals(l):
		return unreachable("the link does not forget how it started; lower the load or the buffer")
	}
	return unreachable("the sources settle by chance into one of several schedules, and hardly ever leave it; " + scheduleAdvice(l))
}

func scheduleAdvice(l link.Link) string {
	if l.Period > 0 {
		return "add jitter, or try another scheduler"
	}
	return "lower age_threshold, or try another scheduler"
}

// starvation returns why a stage has too few deliveries of some source while others have enough, or "".
func starvation(l link.Link, s *stage) string {
	source, fewest := s.slowestSource(l)
	if fewest >= fewestOfEachSource || slices.Max(s.fresh) < 16*max(fewest, 4) {
		return ""
	}
	return fmt.Sprintf("source %d is starved: it delivers %.0f units while the link delivers %.2g; give it more traffic or more turns, or count another source", source, fewest, s.allDeliveries())
}
