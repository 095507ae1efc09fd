package nextevent

import (
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/model"
)

// Fields are the fields of a link that this engine models.
var Fields = []string{
	"mode", "arrival_prob", "blocklength", "error_prob", "period", "policy", "buffer", "deadline", "max_attempts",
	"feedback_delay", "false_ack", "false_nack", "retry_error_probs", "bad_error_prob", "good_time", "bad_time",
	"slot", "slot_pattern", "jitter", "propagation_delay", "traffic", "age_threshold", "processes",
	"sources", "source", "scheduler", "access_prob", "source_arrival_probs", "source_error_probs", "source_weights",
	"doppler",
}

const never = model.Never

// An Engine is one link: a transmitter, and the sources that it serves.
type Engine struct {
	parameters
	Inputs
	observer    model.FateObserver
	disturbance model.Disturbance

	sources   []source
	scheduler scheduler // nil for a single source that needs none
	// timers has the step in which each source's candidate changes by itself: its unit is then too late, or it may
	// make one at will. The source is looked at in the first open slot from then on.
	timers minTree

	now      int64
	freeFrom int64 // the first step in which the transmitter is free
	// The next event of each kind.
	startAt, decodingAt, feedbackAt, arrivalAt int64
	drawn                                      []Arrival // the latest block of them
	next                                       int       // the place of the next one in that

	// The processes that await their feedback form a list, in the order of their attempts.
	awaiting, sending *process // its first, and that of the latest attempt
	spare             *process // a list of those that are free, for any source

	// A chunk needs the starts only of a single source. Only the pilot run of a single source needs the slips.
	reportsStarts, countsSlips bool
	slips                      int64
}

// parameters are those of a link, with times in steps.
type parameters struct {
	model.Limits
	errors               model.Channel
	fading               *model.Fading // nil unless the fades last
	slots                slots
	stepCUs              int64
	flight, ageThreshold int64
	processes            int
	atWill               bool
	hasTimers            bool
	// heedsArrivals says that it matters which unit a source's candidate is, and not only whether it has one.
	heedsArrivals bool
}

func parametersOf(l link.Link) parameters {
	steps := func(cus int64) int64 { return (cus + l.Step() - 1) / l.Step() }
	return parameters{
		Limits: model.LimitsOf(l), errors: model.ChannelOf(l), fading: model.FadingOf(l), slots: slotsOf(l), stepCUs: l.Step(),
		flight: steps(l.PropagationDelay), ageThreshold: steps(l.AgeThreshold), processes: max(1, l.Processes),
		atWill: l.Traffic == link.AtWill, hasTimers: l.Deadline > 0 || l.AgeThreshold > 0,
		heedsArrivals: l.Deadline > 0 || l.Scheduler == link.Oldest && l.Sources > 1,
	}
}

// New returns an empty link, before step 1.
func New(l link.Link, in Inputs, o model.FateObserver) *Engine {
	e := &Engine{
		parameters: parametersOf(l), Inputs: in, observer: o, sources: make([]source, model.Sources(l)),
		timers: newMinTree(model.Sources(l)), reportsStarts: true, freeFrom: 1, decodingAt: never, feedbackAt: never, drawn: in.Arrivals.Next(),
	}
	e.arrivalAt, e.scheduler = e.drawn[e.next].Step, newScheduler(l, e)
	for i := range e.sources {
		e.sources[i] = source{index: i, errorProb: l.Alone(i + 1).ErrorProb, candidate: none}
		e.updateCandidate(&e.sources[i], 1)
	}
	e.scheduleStart()
	return e
}

// Now returns the step of the latest event.
func (e *Engine) Now() int64 { return e.now }

// Slips counts the times so far that a free process has missed a start for want of a unit.
func (e *Engine) Slips() int64 { return e.slips }

// Waiting returns the number of units in all the buffers.
func (e *Engine) Waiting() (units int) {
	for i := range e.sources {
		units += e.sources[i].buffer.len
	}
	return units
}

// Disturb changes the link until the next call.
func (e *Engine) Disturb(d model.Disturbance) { e.disturbance = d }

// Step plays the next event. Events of the same step come in the order of docs/model.md.
func (e *Engine) Step() {
	switch e.now = min(e.startAt, e.decodingAt, e.feedbackAt, e.arrivalAt); e.now {
	case e.startAt:
		e.start()
	case e.decodingAt:
		e.decode(e.sending, e.now)
		e.decodingAt = never
		return
	case e.feedbackAt:
		e.hearFeedback()
	default:
		e.arrive()
	}
	e.scheduleStart()
}

// A stepByStep plays an engine with fewer calls, for a caller that need not stop within a step.
type stepByStep struct{ *Engine }

// Step plays all the events of the next step that has any.
func (s stepByStep) Step() {
	e := s.Engine
	now := min(e.startAt, e.decodingAt, e.feedbackAt, e.arrivalAt)
	if e.now = now; e.startAt == now {
		e.start()
	}
	if e.decodingAt == now {
		e.decode(e.sending, now)
		e.decodingAt = never
	}
	for e.feedbackAt == now {
		e.hearFeedback()
	}
	for e.arrivalAt == now {
		e.arrive()
	}
	e.scheduleStart()
}

// start drops the units that are too late, and begins an attempt for each source that the scheduler picks.
func (e *Engine) start() {
	for e.hasTimers && e.timers.least() <= e.now {
		s := &e.sources[e.timers.first()]
		e.dropLate(s)
		e.updateCandidate(s, e.now)
	}
	var picked []int
	if e.scheduler != nil {
		picked = e.scheduler.pick(e.now)
	} else if e.sources[0].candidate != none {
		picked = []int{0}
	}
	for _, index := range picked {
		s := &e.sources[index]
		e.send(s)
		if s.candidate = none; e.RoundSteps > e.AttemptSteps { // otherwise the feedback comes before the next start, and does this
			e.updateCandidate(s, e.now+1)
		}
	}
	switch lastStep := e.freeFrom - 1; {
	case len(picked) != 1: // after a collision there is nothing to decode
	case e.Policy == link.Preempt:
		e.decodingAt = lastStep
	default:
		e.decode(e.sending, lastStep) // nothing can cut the attempt short, so its end needs no event
	}
}

// arrive takes the unit that arrives now.
func (e *Engine) arrive() {
	s := &e.sources[e.drawn[e.next].Source]
	if e.countsSlips && e.startAt == never && s.held < e.processes && e.slots.firstOpen(max(s.releasedAt+1, e.freeFrom)) <= e.now {
		e.slips++
	}
	u := s.offer(&e.drawn[e.next])
	e.takeArrival()
	if e.Policy == link.Preempt {
		e.preempt(s)
	} else if !e.makeRoom(s) {
		e.observer.Lose(u)
		return
	}
	if s.buffer.push(u); s.candidate == none || e.heedsArrivals {
		e.updateCandidate(s, e.now+1)
	}
}

// takeArrival moves on to the arrival after the next one.
func (e *Engine) takeArrival() {
	if e.next++; e.next == len(e.drawn) {
		e.drawn, e.next = e.Arrivals.Next(), 0
	}
	e.arrivalAt = e.drawn[e.next].Step
}

// scheduleStart finds the first open slot in which the transmitter is free, and a source may start or has a timer.
func (e *Engine) scheduleStart() {
	from := atOnceIf(e.sources[0].candidate != none)
	if e.scheduler != nil {
		from = e.scheduler.firstChance()
	}
	if e.hasTimers {
		from = min(from, e.timers.least())
	}
	if e.startAt = from; from != never {
		e.startAt = e.slots.firstOpen(max(from, e.freeFrom, e.now+1))
	}
}
