package window

import (
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/model"
)

// An Engine plays a link event by event.
type Engine interface {
	Step()
	Now() int64
	// Disturb changes the link until the next call.
	Disturb(model.Disturbance)
}

// A PilotEngine tells a pilot run what no observer sees.
type PilotEngine interface {
	Engine
	// Slips counts the times so far that a free process has missed a start for want of a unit.
	Slips() int64
	// Waiting returns the number of units in all the buffers.
	Waiting() int
}

// NewEngine returns an empty link that reports to an observer. Each call draws other random numbers, from a
// sequence that depends on the link alone.
type NewEngine func(link.Link, model.FateObserver) PilotEngine

// A pilot run goes in stages, each twice as long as the last. These numbers count fates.
const (
	batches    = 64 // in a stage
	firstStage = batches
	// A stage has settled if each of its batches is this many times as long as the link's memory.
	memoriesPerBatch = 8
	fewestDeliveries = 256
	// mostEvents ends a pilot run after a few seconds. A link with thousands of sources gets some events for each.
	mostEvents, mostEventsEach = 1 << 27, 1 << 15
	// mostWaiting ends it before the buffers of many sources fill the memory.
	mostWaiting = 1 << 22
)

// A pilot is the observer of a pilot run.
type pilot struct {
	clock    clock
	source   int // the link's field
	engine   PilotEngine
	stages   []*stage
	last     *stage
	length   int64 // of the last stage
	events   int64
	freshest []int64 // the arrival of each source's newest delivered unit
	// watchesSpacing says that sources may keep their distance in time, which changes only with a fault.
	watchesSpacing bool
	hasDoppler     bool // no state then recurs, since the fading never forgets its past
	lastStart      int64
	own            [][allSeries]ownSeries // of each source in the last stage, or nil if they are not needed
}

func newPilot(l link.Link, newEngine NewEngine) *pilot {
	p := &pilot{clock: clockOf(l), source: l.Source, hasDoppler: l.HasDoppler(), length: firstStage / 2, freshest: make([]int64, model.Sources(l))}
	p.watchesSpacing = l.Sources > 1 && mayKeepSchedule(l) && l.Scheduler != link.TDMA
	p.engine = newEngine(l, p)
	return p
}

// runUntil adds stages until the last is enough. It reports false if the run would be too long.
func (p *pilot) runUntil(isEnough func(*stage) bool) bool {
	for p.last == nil || !isEnough(p.last) {
		p.last, p.length = newStage(len(p.freshest)), 2*p.length
		p.stages = append(p.stages, p.last)
		clear(p.own)
		began, events, slips := p.engine.Now(), p.events, p.engine.Slips()
		for ; p.last.fates < p.length; p.events++ {
			if p.isTooLong() {
				return false
			}
			p.engine.Step()
		}
		p.last.steps, p.last.events = float64(p.engine.Now()-began), float64(p.events-events)
		p.last.slips = float64(p.engine.Slips() - slips)
	}
	return true
}

func (p *pilot) isTooLong() bool {
	return p.events > max(mostEvents, mostEventsEach*int64(len(p.freshest))) || p.engine.Now() > p.clock.horizon ||
		p.events%model.CheckEvery == 0 && p.engine.Waiting() > mostWaiting
}

// unrecorded lets a function play the engine before the first stage.
func (p *pilot) unrecorded(play func()) {
	p.last = newStage(len(p.freshest))
	play()
	p.last = nil
}

// playBurst begins a pilot run with errors that come in runs of some mean length.
func (p *pilot) playBurst(attempts int) {
	p.unrecorded(func() {
		p.engine.Disturb(model.Disturbance{ErrorProb: 1 - 1/float64(attempts)})
		for i := 0; i < 32*attempts && p.engine.Now() <= p.clock.horizon; i++ {
			p.engine.Step()
		}
		p.engine.Disturb(model.Disturbance{})
	})
}

// transient returns the fates up to the end of the last stage that differs from the settled one.
func (p *pilot) transient() (fates float64) {
	sum := 0.0
	for _, s := range p.stages {
		if sum += float64(s.fates); s.differsFrom(p.last) {
			fates = sum
		}
	}
	return fates
}

func (p *pilot) Start(u model.Unit, step int64, _ bool) {
	spacing := step - p.lastStart
	if p.lastStart = step; !model.IsCounted(u.Source, p.source) {
		return
	}
	if p.last.phases.add(step % p.clock.patternSteps); p.watchesSpacing {
		p.last.spacings.add(spacing)
		p.add(u, spacingSeries, float64(spacing)*float64(spacing))
	}
}

func (p *pilot) StartAlone(u model.Unit, step int64, bad bool, arrived int64) {
	const mostStates = 1 << 16
	if p.hasDoppler {
		return
	}
	s, visited := p.last, p.clock.stateOf(u, step, bad, arrived)
	if len(s.visits) < mostStates || s.visits[visited] > 0 {
		if s.visits[visited]++; s.visits[visited] > s.visits[s.commonest] {
			s.commonest = visited
		}
	}
}

func (p *pilot) Deliver(u model.Unit, step int64) {
	s, delay, isCounted := p.last, float64(step-u.Arrival), model.IsCounted(u.Source, p.source)
	p.add(u, delaySeries, delay)
	p.add(u, powerSeries, delay*delay*delay*delay)
	if isCounted {
		s.delays.add(step - u.Arrival)
	}
	if freshest := &p.freshest[u.Source]; u.Arrival > *freshest {
		if p.add(u, peakSeries, float64(step-*freshest)); isCounted {
			s.peaks.add(step - *freshest)
		}
		*freshest = u.Arrival
		s.fresh[u.Source]++
	}
	p.addFate(u, 0)
}

func (p *pilot) Lose(u model.Unit) { p.addFate(u, 1) }

func (p *pilot) addFate(u model.Unit, lost float64) {
	p.add(u, lossSeries, lost)
	p.last.fates, p.last.packets = p.last.fates+1, p.last.packets+u.Packets
}

// add gives a series a value of a unit, before the unit's fate is counted.
func (p *pilot) add(u model.Unit, series int, value float64) {
	batch := int(min(p.last.fates*batches/p.length, batches-1))
	if model.IsCounted(u.Source, p.source) {
		p.last.series[series].add(batch, value)
	}
	if p.own != nil {
		p.own[u.Source][series].add(batch/(batches/ownBatches), value)
	}
}
