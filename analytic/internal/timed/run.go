package timed

import (
	"slices"

	"github.com/shortq/shortq/analytic/internal/chain"
	"github.com/shortq/shortq/analytic/internal/markov"
	"github.com/shortq/shortq/link"
)

// run lets the steps pass until the sender can next act, and ends the move.
func (b *builder) run(s state, prob float64) {
	b.forget(&s, prob)
	steps := b.stepsToRun(&s)
	b.advance(s, steps, prob, func(s state, prob float64) { b.move(s, steps, prob) })
}

// forget drops what no longer matters of the held units, which makes the chain smaller.
func (b *builder) forget(s *state, prob float64) {
	for i := 0; i < len(s.held); i++ {
		u := &s.held[i]
		isLastAttempt := u.attempts == b.mostAttempts || u.has(isDecoded) && b.link.FalseNACK == 0
		if !u.has(awaitsFeedback) || u.has(delivers) || u.packets > 1 || !isLastAttempt || b.ageThreshold > 0 || b.comparesACKs {
			continue
		}
		place, _ := slices.BinarySearch(s.leaving, u.timer)
		s.leaving = slices.Insert(s.leaving, place, u.timer)
		b.release(s, i, prob, chain.Lost)
		i--
	}
}

// stepsToRun returns the steps until the next event that the sender must see. Within them, it makes no
// difference to the chain when a unit arrives.
func (b *builder) stepsToRun(s *state) int64 {
	t, steps := &b.traffic, int64(longestMove)
	if len(s.leaving) > 0 {
		steps = min(steps, s.leaving[0])
	}
	for _, u := range s.held {
		switch {
		case u.has(delivers):
			steps = min(steps, s.busy)
		case u.has(awaitsFeedback):
			steps = min(steps, u.timer)
		default:
			steps = min(steps, b.untilOpen(s.place, max(1, s.busy)))
		}
	}
	firstArrival := t.quiet(s.due) + 1 - s.lag
	if s.busyProcesses() < b.processes {
		hasUnit := firstArrival
		if b.atWill() {
			hasUnit = b.untilNew(s)
		} else if len(s.waiting) > 0 {
			hasUnit = 0
		}
		steps = min(steps, b.untilOpen(s.place, max(1, s.busy, hasUnit)))
	}
	if b.isDated || b.atWill() {
		return steps
	}
	if b.link.Policy == link.Preempt && s.busyProcesses() > 0 {
		steps = min(steps, firstArrival)
	}
	if isFull := b.link.Policy == link.FCFS && s.waitingUnits() >= b.room(s); b.latestStart != unlimited && !isFull {
		steps = min(steps, firstArrival+b.slot-1-b.spareAge(s.place+firstArrival))
	}
	return min(steps, t.longestRun(s.due))
}

// longestMove is the most steps that a move of a [markov.Graph] can last.
const longestMove = 1<<31 - 1

// spareAge returns the steps by which a unit that arrives at a place in the cycle could be older, and still be
// in time for the same slots. A counted chain gives it that age, so that the units of one slot are alike.
func (b *builder) spareAge(place int64) int64 {
	if b.latestStart == unlimited || b.comparesAges {
		return 0
	}
	return (place + b.latestStart) % b.slot
}

// room returns the places for waiting units in a counted chain.
func (b *builder) room(s *state) int64 {
	if b.cutOff == 0 && s.busyProcesses() < b.processes {
		return 1
	}
	return b.cutOff
}

// advance visits the ways in which some steps can pass.
func (b *builder) advance(s state, steps int64, prob float64, next then) {
	b.passTime(s, steps, prob, func(s state, prob float64) {
		switch t := &b.traffic; {
		case b.isDated:
			s.lag += steps
			next(s, prob)
		case t.period > 0:
			t.periodicRun(s.due, steps, func(packets, due int64, share float64) {
				s := s.clone()
				s.due = due
				b.admit(&s, group{count: min(1, packets), packets: t.kept(packets)}, prob*share)
				next(s, prob*share)
			})
		case t.p > 0:
			b.admitBernoulli(s, steps, prob, next)
		default:
			next(s, prob)
		}
	})
}

// passTime moves the clocks and the channel on by some steps.
func (b *builder) passTime(s state, steps int64, prob float64, next then) {
	s.place, s.busy, s.sinceACK = (s.place+steps)%b.own.Cycle, max(0, s.busy-steps), s.sinceACK+steps
	if !b.comparesACKs {
		s.sinceACK = min(s.sinceACK, b.ageThreshold)
	}
	for i := range s.held {
		u := &s.held[i]
		u.age, u.timer = min(u.age+steps, b.highestAge), max(0, u.timer-steps)
	}
	for i := range s.leaving {
		s.leaving[i] -= steps
	}
	for i := range s.waiting {
		s.waiting[i].age = min(s.waiting[i].age+steps, b.highestAge)
	}
	from := int16(chain.Good)
	if s.bad {
		from = chain.Bad
	}
	after := b.channel.After(from, steps)
	toGood, toBad := after[chain.Good], after[chain.Bad]
	if toBad > 0 {
		bad := s.clone()
		bad.bad = true
		next(bad, prob*toBad)
	}
	if s.bad = false; toGood > 0 {
		next(s, prob*toGood)
	}
}

// admitBernoulli draws the number of units that form in some steps. From a certain number on, all but their
// loss is the same.
func (b *builder) admitBernoulli(s state, steps int64, prob float64, next then) {
	units, known := b.unitsIn[steps]
	if !known {
		units = chain.Binomial(steps, b.traffic.p, b.traffic.q, b.rare)
		b.unitsIn[steps] = units
	}
	most := b.room(&s)
	if b.link.Policy == link.FCFS {
		most = max(0, most-s.waitingUnits())
	}
	most = min(most, b.stillNeeded(&s))
	b.earn(chain.Omitted, prob*units.Omitted)
	b.earn(b.overflow(), prob*units.MeanAbove(most))
	units.Each(most, func(count int64, share float64) {
		s := s.clone()
		b.admit(&s, group{count: count}, prob*share)
		next(s, prob*share)
	})
}

// overflow returns why a unit finds no place: the link's buffer, or only the chain's cut-off.
func (b *builder) overflow() markov.Reward {
	if b.cutOff < b.places {
		return chain.CutOff
	}
	return chain.Lost
}

// admit offers some units that have just formed.
func (b *builder) admit(s *state, g group, prob float64) {
	g.count = min(g.count, b.stillNeeded(s))
	excess := max(0, s.waitingUnits()+g.count-b.room(s))
	if b.link.Policy == link.FCFS && excess > 0 {
		excess = min(excess, g.count)
		f := g.flags
		b.lose(s, &f, prob*float64(excess), b.overflow())
		g.count, excess = g.count-excess, 0
	}
	if g.age = min(b.spareAge(s.place), b.highestAge); g.count > 0 {
		s.waiting = append(s.waiting, g)
	}
	b.removeOldest(s, excess, prob, b.overflow())
}

// runToArrival lets some steps pass, in only the last of which a unit can form. It visits that unit as eachUnitOfStep does.
func (b *builder) runToArrival(s state, steps int64, prob float64, visit func(state, group, float64)) {
	if b.traffic.period > 0 {
		s.due -= (steps - 1) * b.traffic.stepCUs
	}
	b.passTime(s, steps, prob, func(s state, prob float64) { b.eachUnitOfStep(s, prob, visit) })
}

// eachUnitOfStep visits the units that may form in one step: a group of one, or of none.
func (b *builder) eachUnitOfStep(s state, prob float64, visit func(state, group, float64)) {
	t := &b.traffic
	if t.period == 0 {
		visit(s.clone(), group{count: 1}, prob*t.p)
		visit(s, group{}, prob*t.q)
		return
	}
	t.periodicRun(s.due, 1, func(packets, due int64, share float64) {
		s := s.clone()
		s.due = due
		visit(s, group{count: min(1, packets), packets: t.kept(packets)}, prob*share)
	})
}
