package window

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/model"
)

// An Engine plays a link event by event.
type Engine interface {
	Step()
	Now() int64
	// Slips counts the times so far that a free process has missed a start for want of a unit.
	Slips() int64
	// RaiseErrors gives an error probability to every attempt that can both fail and succeed. 0 undoes that.
	RaiseErrors(errorProb float64)
}

// NewEngine returns an empty link that reports to an observer. Each call draws other random numbers, from a
// sequence that depends on the link alone.
type NewEngine func(link.Link, model.FateObserver) Engine

// A pilot run goes in stages, each twice as long as the last. These numbers count fates.
const (
	batches    = 64 // in a stage
	firstStage = batches
	// A stage has settled if each of its batches is this many times as long as the link's memory.
	memoriesPerBatch = 8
	fewestDeliveries = 256
	// mostEvents ends a pilot run after a few seconds.
	mostEvents = 1 << 27
)

// The series that a pilot run watches. The fourth power shows how the longest delays cluster.
const (
	delaySeries = iota
	powerSeries
	peakSeries
	lossSeries
	allSeries
)

// A series has the sums of some values in a stage. They are measured from the first, which keeps their digits.
type series struct {
	first, squares float64
	counts, sums   [batches]float64
	count          float64
}

func (s *series) add(batch int, value float64) {
	if s.count++; s.count == 1 {
		s.first = value
	}
	value -= s.first
	s.counts[batch]++
	s.sums[batch] += value
	s.squares += value * value
}

func (s *series) offset() float64 { return floats.Sum(s.sums[:]) / max(1, s.count) }
func (s *series) mean() float64   { return s.first + s.offset() }

// scatter returns the sum of the squared deviations of the values, and that of the batches.
func (s *series) scatter() (ofValues, ofBatches float64) {
	for b := range batches {
		ofBatches += math.Pow(s.sums[b]-s.offset()*s.counts[b], 2)
	}
	return s.squares - s.count*s.offset()*s.offset(), ofBatches
}

// A stage is a part of a pilot run.
type stage struct {
	fates, packets int64
	steps, events  float64
	slips          float64
	series         [allSeries]series
	delays, peaks  histogram
	phases         histogram // of the units' starts in the slot pattern
	visits         map[state]int
	commonest      state
}

func newStage() *stage {
	return &stage{visits: map[state]int{}, delays: histogram{}, peaks: histogram{}, phases: histogram{}}
}

// memory returns the integrated autocorrelation time in fates, by the method of batch means.
func (s *stage) memory() float64 {
	longest := 1.0
	for i := range s.series {
		if ofValues, ofBatches := s.series[i].scatter(); ofValues > 0 {
			longest = max(longest, ofBatches/ofValues*float64(s.fates)/s.series[i].count)
		}
	}
	return longest
}

func (s *stage) deliveries() float64 { return s.series[delaySeries].count }

func (s *stage) hasSettled() bool {
	return s.deliveries() >= fewestDeliveries && s.memory()*memoriesPerBatch*batches <= float64(s.fates)
}

// differsFrom reports whether an earlier stage has a mean that a settled stage cannot account for.
func (s *stage) differsFrom(settled *stage) bool {
	const sigmas = 5
	for _, i := range []int{delaySeries, peakSeries, lossSeries} {
		own, later := &s.series[i], &settled.series[i]
		ofValues, ofBatches := later.scatter()
		if own.count > 0 && math.Abs(own.mean()-later.mean()) > sigmas*math.Sqrt(max(ofValues, ofBatches)/later.count/own.count) {
			return true
		}
	}
	return false
}

// distance returns the largest difference between the distributions of two stages. The phases decide what a retry
// costs, which the delays and the peak ages show only far out in their tails.
func (s *stage) distance(other *stage) float64 {
	return max(s.delays.distance(other.delays), s.peaks.distance(other.peaks), s.phases.distance(other.phases))
}

// A pilot is the observer of a pilot run.
type pilot struct {
	clock    clock
	engine   Engine
	stages   []*stage
	last     *stage
	length   int64 // of the last stage
	events   int64
	freshest int64 // the arrival of the newest delivered unit
}

func newPilot(l link.Link, newEngine NewEngine) *pilot {
	p := &pilot{clock: clockOf(l), length: firstStage / 2}
	p.engine = newEngine(l, p)
	return p
}

// runUntil adds stages until the last is enough. It reports false if the run would be too long.
func (p *pilot) runUntil(isEnough func(*stage) bool) bool {
	for p.last == nil || !isEnough(p.last) {
		p.last, p.length = newStage(), 2*p.length
		p.stages = append(p.stages, p.last)
		began, events, slips := p.engine.Now(), p.events, p.engine.Slips()
		for ; p.last.fates < p.length; p.events++ {
			if p.events > mostEvents || p.engine.Now() > model.Horizon/p.clock.stepCUs {
				return false
			}
			p.engine.Step()
		}
		p.last.steps, p.last.events = float64(p.engine.Now()-began), float64(p.events-events)
		p.last.slips = float64(p.engine.Slips() - slips)
	}
	return true
}

// playBurst begins a pilot run with errors that come in runs of some mean length. Nothing is recorded.
func (p *pilot) playBurst(attempts int) {
	p.last = newStage()
	p.engine.RaiseErrors(1 - 1/float64(attempts))
	for i := 0; i < 32*attempts && p.engine.Now() <= model.Horizon/p.clock.stepCUs; i++ {
		p.engine.Step()
	}
	p.engine.RaiseErrors(0)
	p.last = nil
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

func (p *pilot) Start(_ model.Unit, step int64, _ bool) {
	p.last.phases.add(step % p.clock.patternSteps)
}

func (p *pilot) StartAlone(u model.Unit, step int64, bad bool, arrived int64) {
	const mostStates = 1 << 16
	s, visited := p.last, p.clock.stateOf(u, step, bad, arrived)
	if len(s.visits) < mostStates || s.visits[visited] > 0 {
		if s.visits[visited]++; s.visits[visited] > s.visits[s.commonest] {
			s.commonest = visited
		}
	}
}

func (p *pilot) Deliver(u model.Unit, step int64) {
	batch, delay := p.addFate(u, 0), float64(step-u.Arrival)
	p.last.series[delaySeries].add(batch, delay)
	p.last.series[powerSeries].add(batch, delay*delay*delay*delay)
	p.last.delays.add(step - u.Arrival)
	if u.Arrival > p.freshest {
		p.last.peaks.add(step - p.freshest)
		p.last.series[peakSeries].add(batch, float64(step-p.freshest))
		p.freshest = u.Arrival
	}
}

func (p *pilot) Lose(u model.Unit) { p.addFate(u, 1) }

func (p *pilot) addFate(u model.Unit, lost float64) (batch int) {
	s := p.last
	batch = int(min(s.fates*batches/p.length, batches-1))
	s.series[lossSeries].add(batch, lost)
	s.fates, s.packets = s.fates+1, s.packets+u.Packets
	return batch
}
