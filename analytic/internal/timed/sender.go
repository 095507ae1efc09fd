package timed

import (
	"slices"

	"github.com/shortq/shortq/analytic/internal/chain"
	"github.com/shortq/shortq/analytic/internal/markov"
	"github.com/shortq/shortq/link"
)

// A then takes one way in which a move can go on. It may change the state.
type then func(s state, prob float64)

// act settles a state, and then starts an attempt if it can.
func (b *builder) act(s state, next then) {
	b.settle(s, func(s state, prob float64) {
		switch {
		case s.busy > 0 || b.untilOpen(s.place, 0) > 0:
			next(s, prob)
		case b.own.Until(s.place, 0) > 0:
			b.dropLate(&s, prob)
			next(s, prob)
		default:
			b.start(s, prob, next)
		}
	})
}

// settle ends the attempt and takes the feedback that are due in a state.
func (b *builder) settle(s state, next then) {
	if s.busy == 0 {
		b.deliver(&s)
	}
	if len(s.leaving) > 0 && s.leaving[0] == 0 {
		s.leaving = s.leaving[1:]
	}
	b.hearFeedback(s, func(s state, prob float64) {
		if b.link.Policy == link.Preempt {
			b.preempt(&s, prob)
		}
		next(s, prob)
	})
}

// preempt ends the service of the held unit if another waits. Otherwise, a held unit that has nothing to remember
// goes back to wait. Any arrival displaces it either way, and the chain gets smaller.
func (b *builder) preempt(s *state, prob float64) {
	switch {
	case len(s.waiting) > 0:
		for len(s.held) > 0 {
			b.release(s, 0, prob, chain.Lost)
		}
		s.leaving, s.busy = nil, 0
	case len(s.held) == 1 && s.held[0].flags&^isTagged == 0 && s.held[0].attempts == 0 && !b.traffic.bulks:
		s.waiting, s.held = []group{{count: 1, age: s.held[0].age, flags: s.held[0].flags}}, nil
		if b.traffic.period > 0 {
			s.waiting[0].packets = 1
		}
	}
}

// deliver completes the unit whose attempt has just ended, if that has decoded its last packet.
func (b *builder) deliver(s *state) {
	i := slices.IndexFunc(s.held, func(u unit) bool { return u.has(delivers) })
	if i < 0 {
		return
	}
	u := &s.held[i]
	b.noteDelivery(s, i)
	for older := range s.held[:i] {
		if o := &s.held[older]; !o.has(hasFate) && (b.isDated || u.has(isTagged)) {
			o.flags |= isStale
		}
	}
	u.flags = u.flags&^(delivers|isStale|isTagged) | hasFate
}

// hearFeedback takes the ACK or NACK that is due, if any.
func (b *builder) hearFeedback(s state, next then) {
	i := slices.IndexFunc(s.held, func(u unit) bool { return u.has(awaitsFeedback) && u.timer == 0 })
	if i < 0 {
		next(s, 1)
		return
	}
	s.held[i].flags &^= awaitsFeedback
	ack, nack := b.link.FalseACK, 1-b.link.FalseACK
	if s.held[i].has(isDecoded) {
		ack, nack = 1-b.link.FalseNACK, b.link.FalseNACK
	}
	if ack > 0 {
		acknowledged := s.clone()
		acknowledged.sinceACK, acknowledged.lacksACK = min(s.sinceACK, s.held[i].age), false
		b.finishPacket(&acknowledged, i, ack)
		next(acknowledged, ack)
	}
	if nack > 0 {
		if s.held[i].attempts == b.mostAttempts {
			b.finishPacket(&s, i, nack)
		}
		next(s, nack)
	}
}

// finishPacket turns a process to the next packet of its unit, or frees it.
func (b *builder) finishPacket(s *state, i int, prob float64) {
	u := &s.held[i]
	if !u.has(isDecoded) {
		b.lose(s, &u.flags, prob, chain.Lost)
	}
	u.flags, u.attempts = u.flags&^isDecoded, 0
	if u.packets--; u.packets == 0 {
		s.held = slices.Delete(s.held, i, i+1)
	}
}

// release frees a process before its unit is finished.
func (b *builder) release(s *state, i int, prob float64, cause markov.Reward) {
	b.lose(s, &s.held[i].flags, prob, cause)
	s.held = slices.Delete(s.held, i, i+1)
}

// lose counts a unit as lost, unless it has its fate already. prob may also be a mean number of units.
func (b *builder) lose(s *state, f *flags, prob float64, cause markov.Reward) {
	if !f.has(hasFate) {
		b.earn(cause, prob)
	}
	s.isOver = s.isOver || f.has(isTagged)
	*f = *f&^isStale | hasFate
}

// expiry returns why a unit of some age may not start: the deadline, or only the chain's cut-off.
func (b *builder) expiry(age int64) (cause markov.Reward, expired bool) {
	if age > b.latestStart {
		return chain.Lost, true
	}
	return chain.CutOff, b.isDated && age > b.cutOff
}

// dropLate drops the held units that await no feedback and are too late. It returns the oldest that remains and
// awaits none. Failing that it returns −1, and a free process drops such units from the head of the buffer.
func (b *builder) dropLate(s *state, prob float64) (ready int) {
	for i := 0; i < len(s.held); {
		switch cause, expired := b.expiry(s.held[i].age); {
		case s.held[i].has(awaitsFeedback):
			i++
		case expired:
			if cause == chain.CutOff && s.held[i].has(hasFate) {
				b.earn(cause, prob) // the link would go on sending it
			}
			b.release(s, i, prob, cause)
		default:
			return i
		}
	}
	for s.busyProcesses() < b.processes && len(s.waiting) > 0 && s.waiting[0].age > b.latestStart {
		b.removeOldest(s, s.waiting[0].count, prob, chain.Lost)
	}
	return -1
}

// untilNew returns the steps until a unit may be made at will.
func (b *builder) untilNew(s *state) int64 {
	if s.lacksACK {
		return 0
	}
	return max(0, b.ageThreshold-s.sinceACK)
}

// start begins an attempt, if there is a unit for which it is not too late.
func (b *builder) start(s state, prob float64, next then) {
	switch ready := b.dropLate(&s, prob); {
	case ready >= 0:
		b.send(s, ready, prob, next)
	case s.busyProcesses() == b.processes:
		next(s, prob)
	case b.atWill() && b.untilNew(&s) == 0:
		b.hold(s, group{packets: 1, flags: b.newAtWill}, prob, next)
	case b.isDated:
		b.drawOldest(s, prob, next)
	default:
		b.takeOldest(s, prob, next)
	}
}

// takeOldest starts the oldest waiting unit, if there is one.
func (b *builder) takeOldest(s state, prob float64, next then) {
	if len(s.waiting) == 0 {
		next(s, prob)
		return
	}
	oldest := s.waiting[0]
	if s.waiting[0].count--; oldest.count == 1 {
		s.waiting = s.waiting[1:]
	}
	b.hold(s, oldest, prob, next)
}

// removeOldest loses some waiting units.
func (b *builder) removeOldest(s *state, units int64, prob float64, cause markov.Reward) {
	for units > 0 {
		g := &s.waiting[0]
		removed, f := min(units, g.count), g.flags
		b.lose(s, &f, prob*float64(removed), cause)
		if g.count, units = g.count-removed, units-removed; g.count == 0 {
			s.waiting = s.waiting[1:]
		}
	}
}

// drawOldest is takeOldest for a dated chain. It draws the oldest step that may have a unit. If that gives
// none to start, a move of no time leads on to the next step.
func (b *builder) drawOldest(s state, prob float64, next then) {
	t := &b.traffic
	quiet := min(s.lag, t.quiet(s.due))
	if s.lag, s.due = s.lag-quiet, s.due-quiet*t.stepCUs; s.lag == 0 {
		next(s, prob)
		return
	}
	s.lag--
	b.eachUnitOfStep(s, prob, func(s state, u group, prob float64) {
		u.age = s.lag
		cause, expired := b.expiry(u.age)
		if u.count == 1 && !expired {
			b.hold(s, u, prob, next)
			return
		}
		b.earn(cause, prob*float64(u.count))
		b.move(s, 0, prob)
	})
}

// hold gives a unit to a free process, and sends its first packet.
func (b *builder) hold(s state, g group, prob float64, next then) {
	with := func(packets int64, share float64) {
		s := s.clone()
		s.held = append(s.held, unit{age: g.age, packets: packets, flags: g.flags})
		b.send(s, len(s.held)-1, prob*share, next)
	}
	if g.packets > 0 {
		with(g.packets, 1)
		return
	}
	b.earn(chain.Omitted, prob*b.traffic.sizes.Omitted)
	b.traffic.sizes.Each(unlimited, with)
}

// send starts an attempt, and draws its outcome.
func (b *builder) send(s state, i int, prob float64, next then) {
	u := &s.held[i]
	fails := b.errorProbs[min(u.attempts, int64(len(b.errorProbs)-1))]
	if s.bad {
		fails = b.link.BadErrorProb
	}
	if b.collides {
		fails = 1
	}
	if u.attempts++; b.mostAttempts == unlimited {
		u.attempts = min(u.attempts, int64(len(b.errorProbs)-1))
	}
	s.busy, u.timer, u.flags = b.attempt, b.round, u.flags|awaitsFeedback
	if u.has(isDecoded) {
		next(s, prob)
		return
	}
	if fails > 0 {
		next(s.clone(), prob*fails)
	}
	if u.flags |= isDecoded; u.packets == 1 && !u.has(hasFate) {
		u.flags |= delivers
	}
	if b.link.FalseNACK == 0 {
		u.attempts = 0 // the packet needs no further attempt
	}
	if fails < 1 {
		next(s, prob*(1-fails))
	}
}
