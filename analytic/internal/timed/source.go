package timed

import (
	"slices"

	"github.com/shortq/shortq/analytic/internal/chain"
	"github.com/shortq/shortq/analytic/internal/markov"
	"github.com/shortq/shortq/link"
)

// This file offers the rules of a counted chain one phase at a time, for package joint. That package puts
// several sources side by side, and decides which of them start.

// A State is the number of one source's state in a [Table].
type State int32

// A Table numbers the states that some sources have met.
type Table struct {
	numbers map[string]State
	packed  []string
}

// NewTable returns an empty table.
func NewTable() *Table { return &Table{numbers: map[string]State{}} }

func (t *Table) number(s state) State {
	packed := s.pack()
	number, known := t.numbers[packed]
	if !known {
		number = State(len(t.packed))
		t.numbers[packed], t.packed = number, append(t.packed, packed)
	}
	return number
}

func (t *Table) state(number State) state { return unpack(t.packed[number]) }

// A Transition is what one phase makes of a state.
type Transition struct {
	Outcomes []Outcome // all different
	Earned   [markov.Rewards]float64
	// Delivers says that the phase begins with a delivery, and Passes that this ends the passage of a tagged unit.
	Delivers, Passes bool
}

// An Outcome is a state with its probability.
type Outcome struct {
	State State
	Prob  float64
}

// A View has what a scheduler may know of a state.
type View struct {
	Busy   int64 // the steps for which the source is still on the transmitter
	IsOpen bool  // an open slot begins with the next step
	// The source has a candidate of some age. That holds only after [Source.DropLate].
	HasCandidate bool
	CandidateAge int64
	SinceACK     int64
	// Ages has those that the scheduler compares.
	Ages           []int64
	HasTag, IsOver bool
}

// Options say how a [Source] is watched.
type Options struct {
	CutOff int64 // the places of the buffer
	Goal   Goal
	// Tags says that each new unit is tagged.
	Tags bool
}

// A Source has the rules of one source of a shared link. It remembers its transitions.
type Source struct {
	builder *builder
	table   *Table
	tags    flags
	known   map[call]*Transition
	views   map[State]*View
	steps   map[call]int64
}

type call struct {
	phase    phase
	state    State
	argument int64
}

type phase uint8

const (
	settling phase = iota
	dropping
	sending
	running
)

// NewSource returns a source of a link, from 1. Its transitions leave out outcomes whose probability is below rare.
func NewSource(l link.Link, source int, rare float64, table *Table, o Options) *Source {
	l.Source = source
	b := newBuilder(newModel(l, rare), false, o.CutOff)
	b.goal, b.comparesACKs = o.Goal, l.Scheduler == link.MaxAge
	if b.comparesAges = b.comparesACKs || l.Scheduler == link.Oldest; b.comparesAges {
		b.highestAge = unlimited
	}
	s := &Source{builder: b, table: table, known: map[call]*Transition{}, views: map[State]*View{}, steps: map[call]int64{}}
	if o.Tags {
		s.tags, b.newAtWill = isTagged, isTagged
	}
	return s
}

// Empty returns the state before the first step.
func (src *Source) Empty() State { return src.table.number(src.builder.emptyState()) }

// ExactAges returns the age up to which the source's own rules need ages. Of higher ones, they need only that they are higher.
func (src *Source) ExactAges() int64 { return src.builder.ruledAges() }

// Omitted returns the probability that each move meets a limit which the source has left out.
func (src *Source) Omitted() float64 { return src.builder.omitted }

func (src *Source) transition(c call, rules func(s state, next then)) *Transition {
	if t := src.known[c]; t != nil {
		return t
	}
	b, t := src.builder, new(Transition)
	b.beginMoves()
	rules(src.table.state(c.state), func(s state, prob float64) {
		number := src.table.number(s)
		if i := slices.IndexFunc(t.Outcomes, func(o Outcome) bool { return o.State == number }); i >= 0 {
			t.Outcomes[i].Prob += prob
		} else if prob > 0 {
			t.Outcomes = append(t.Outcomes, Outcome{number, prob})
		}
	})
	t.Earned, t.Delivers, t.Passes = b.earned, b.delay > 0, b.mark > 0
	src.known[c] = t
	return t
}

// Settle ends the attempt and takes the feedback that are due.
func (src *Source) Settle(from State) *Transition {
	return src.transition(call{settling, from, 0}, src.builder.settle)
}

// DropLate drops the source's candidate for as long as that is too late.
func (src *Source) DropLate(from State) *Transition {
	return src.transition(call{dropping, from, 0}, func(s state, next then) {
		src.builder.dropLate(&s, 1)
		next(s, 1)
	})
}

// Send starts an attempt for the source's candidate.
func (src *Source) Send(from State, collides bool) *Transition {
	c := call{phase: sending, state: from}
	if collides {
		c.argument = 1
	}
	return src.transition(c, func(s state, next then) {
		src.builder.collides = collides
		src.builder.start(s, 1, next)
	})
}

// StepsToRun returns the steps until the source can next act or get a unit. The transmitter is busy for some steps.
func (src *Source) StepsToRun(from State, busy int64) int64 {
	c := call{running, from, busy}
	steps, known := src.steps[c]
	if !known {
		s := src.table.state(from)
		src.builder.forget(&s, 0)
		s.busy = busy
		steps = min(src.builder.stepsToRun(&s), src.builder.traffic.quiet(s.due)+1)
		src.steps[c] = steps
	}
	return steps
}

// Run lets some steps pass, but no more than [Source.StepsToRun]. With settles, it then does what [Source.Settle] does.
func (src *Source) Run(from State, steps int64, settles bool) *Transition {
	b, c := src.builder, call{running, from, steps}
	if settles {
		c.argument = -steps
	}
	return src.transition(c, func(s state, next then) {
		b.forget(&s, 1)
		b.runToArrival(s, steps, 1, func(s state, g group, prob float64) {
			g.flags = src.tags
			if b.admit(&s, g, prob); !settles {
				next(s, prob)
				return
			}
			b.settle(s, func(s state, share float64) { next(s, prob*share) })
		})
	})
}

// View returns what a scheduler may know of a state.
func (src *Source) View(of State) *View {
	if v := src.views[of]; v != nil {
		return v
	}
	b, s := src.builder, src.table.state(of)
	v := &View{Busy: s.busy, IsOpen: b.untilOpen(s.place, 0) == 0, SinceACK: s.sinceACK, IsOver: s.isOver}
	switch ready := slices.IndexFunc(s.held, func(u unit) bool { return !u.has(awaitsFeedback) }); {
	case ready >= 0:
		v.HasCandidate, v.CandidateAge = true, s.held[ready].age
	case s.busyProcesses() == b.processes:
	case len(s.waiting) > 0:
		v.HasCandidate, v.CandidateAge = true, s.waiting[0].age
	default:
		v.HasCandidate = b.atWill() && b.untilNew(&s) == 0
	}
	v.HasTag = slices.ContainsFunc(s.held, func(u unit) bool { return u.has(isTagged) }) ||
		slices.ContainsFunc(s.waiting, func(g group) bool { return g.has(isTagged) })
	b.eachComparedAge(&s, func(age *int64) { v.Ages = append(v.Ages, *age) })
	src.views[of] = v
	return v
}

// WithAges returns a state in which each of [View.Ages] is replaced.
func (src *Source) WithAges(from State, replace func(age int64) int64) State {
	s := src.table.state(from)
	src.builder.eachComparedAge(&s, func(age *int64) { *age = replace(*age) })
	return src.table.number(s)
}

func (b *builder) eachComparedAge(s *state, visit func(age *int64)) {
	if !b.comparesAges {
		return
	}
	for i := range s.held {
		visit(&s.held[i].age)
	}
	for i := range s.waiting {
		visit(&s.waiting[i].age)
	}
	if b.comparesACKs {
		visit(&s.sinceACK)
	}
}

// Places returns the cut-offs to try for the buffers of a link that chooses a Source.
func Places(l link.Link) chain.Formulation { return placesOf(newModel(l, 0)) }
