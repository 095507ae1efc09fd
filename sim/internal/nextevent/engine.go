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
}

const never = model.Never

// An Engine is one link: a transmitter, and the sources that it serves.
type Engine struct {
	parameters
	Inputs
	observer    model.FateObserver
	disturbance model.Disturbance

	sources   []source
	scheduler scheduler
	// timers has the step in which each source's candidate changes by itself: its unit is then too late, or it may
	// make one at will. The source is looked at in the first open slot from then on.
	timers minTree

	now      int64
	freeFrom int64 // the first step in which the transmitter is free
	// The next event of each kind.
	startAt, decodingAt, feedbackAt int64
	next                            Arrival

	sending  *process       // whose attempt is the latest
	awaiting queue[attempt] // their feedback, in the order of their starts
	spare    []*process     // memory for later units

	countsSlips bool // which only the pilot run of a single source needs
	slips       int64
}

// parameters are those of a link, with times in steps.
type parameters struct {
	model.Limits
	errors               model.Channel
	slots                slots
	stepCUs              int64
	flight, ageThreshold int64
	processes            int
	atWill               bool
	hasTimers            bool
}

func parametersOf(l link.Link) parameters {
	steps := func(cus int64) int64 { return (cus + l.Step() - 1) / l.Step() }
	return parameters{
		Limits: model.LimitsOf(l), errors: model.ChannelOf(l), slots: slotsOf(l), stepCUs: l.Step(),
		flight: steps(l.PropagationDelay), ageThreshold: steps(l.AgeThreshold), processes: max(1, l.Processes),
		atWill: l.Traffic == link.AtWill, hasTimers: l.Deadline > 0 || l.AgeThreshold > 0,
	}
}

// An attempt awaits its feedback. It was preempted if its process no longer has the same time.
type attempt struct {
	*process
	dueAt int64
}

// New returns an empty link, before step 1.
func New(l link.Link, in Inputs, o model.FateObserver) *Engine {
	e := &Engine{
		parameters: parametersOf(l), Inputs: in, observer: o, sources: make([]source, model.Sources(l)),
		timers: newMinTree(model.Sources(l)), freeFrom: 1, decodingAt: never, feedbackAt: never, next: in.Arrivals.Next(),
	}
	e.scheduler = newScheduler(l, e)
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
	switch e.now = min(e.startAt, e.decodingAt, e.feedbackAt, e.next.Step); e.now {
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

// start drops the units that are too late, and begins an attempt for each source that the scheduler picks.
func (e *Engine) start() {
	for e.timers.least() <= e.now {
		s := &e.sources[e.timers.first()]
		e.dropLate(s)
		e.updateCandidate(s, e.now)
	}
	picked := e.scheduler.pick(e.now)
	for _, index := range picked {
		s := &e.sources[index]
		p := e.send(s)
		e.awaiting.push(attempt{p, p.feedbackAt})
		e.sending, e.freeFrom, e.feedbackAt = p, e.now+e.AttemptSteps, min(e.feedbackAt, p.feedbackAt)
		if e.RoundSteps > e.AttemptSteps { // otherwise the feedback comes before the next start, and does this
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

// hearFeedback takes the ACK or NACK of the earliest attempt that awaits one.
func (e *Engine) hearFeedback() {
	p := e.awaiting.pop().process
	e.scheduleFeedback()
	e.finishAttempt(p)
	e.updateCandidate(p.source, e.now+1)
}

// scheduleFeedback finds the next feedback. It skips the attempts that were preempted.
func (e *Engine) scheduleFeedback() {
	for e.feedbackAt = never; e.awaiting.len > 0; e.awaiting.pop() {
		if a := e.awaiting.first(); a.dueAt == a.feedbackAt {
			e.feedbackAt = a.dueAt
			return
		}
	}
}

// arrive takes the unit that arrives now.
func (e *Engine) arrive() {
	s := &e.sources[e.next.Source]
	if e.countsSlips && e.startAt == never && s.held < e.processes && e.slots.firstOpen(max(s.releasedAt+1, e.freeFrom)) <= e.now {
		e.slips++
	}
	u := s.offer(e.next)
	e.next = e.Arrivals.Next()
	e.admit(s, u)
	e.updateCandidate(s, e.now+1)
}

// scheduleStart finds the first open slot in which the transmitter is free, and a source may start or has a timer.
func (e *Engine) scheduleStart() {
	if e.startAt = min(e.scheduler.firstChance(), e.timers.least()); e.startAt != never {
		e.startAt = e.slots.firstOpen(max(e.startAt, e.freeFrom, e.now+1))
	}
}
