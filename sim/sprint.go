package sim

import (
	"sort"

	"github.com/shortq/shortq/link"
)

// A sprinter does a jumper's work for runs of ordinary units, several times as fast and with the
// same samples. Such a unit is one packet, has a few attempts in one stay of the channel, and is
// far from the ends of the chunk. The sprinter looks ahead on the tape, so it can stop short of
// any other unit, and leave that to the jumper.
//
// A branch that goes either way at random costs as much as all the rest of a unit. So the loops
// look at more words than they need, and work out by arithmetic how many they have used.
type sprinter struct {
	limits
	jumper *jumper
	dice   *dice
	tape   *tape
	census *census

	unhurried     int64 // never, or 0 if the next unit preempts
	feedbackSteps int64
	longestStay   int64  // of a unit that meets the deadline
	gapWords      uint64 // the words that a gap takes: 1, or 0 if it is the period
	sizeWords     uint64 // likewise for a unit's size
	leadWords     uint64 // both
	single        uint64 // the largest word that stands for a size of 1
	good, bad     coinRun

	// These hold for one stay of the channel.
	coins      *coinRun
	mostHinted uint64 // the attempts up to which the tape's hints deliver a packet
	lastBusy   int64  // the last step of a round that starts in it

	// The census has yet to hear of these.
	fresh     uint64 // units that did not wait
	delivered int
	passages  [reportEvery + tapeSize]passage

	arrivals [trackSize + 4]int64 // see dashBuffered, which writes four ahead
}

const reportEvery = 128 // units

// newSprinter returns nil for a link that has few ordinary units, or none.
func newSprinter(l link.Link, tables *trafficTables, w *jumpWorker) *sprinter {
	if l.FalseACK > 0 || l.FalseNACK > 0 || l.Period%l.Step() != 0 || !w.census.renews {
		return nil
	}
	s := &sprinter{limits: w.jumper.limits, jumper: w.jumper, dice: w.dice, tape: &w.dice.main, census: w.census}
	s.feedbackSteps = s.roundSteps - s.attemptSteps
	s.longestStay = min(s.deadline, horizon) + s.feedbackSteps
	if l.Policy != link.Preempt {
		s.unhurried = never
	}
	s.good, s.bad = newCoinRun(s.errorProbs...), newCoinRun(s.badErrorProb)
	s.tape.coins = &s.good
	if tables == nil {
		s.tape.repeat(l.Period / l.Step())
		return s
	}
	s.gapWords, s.leadWords = 1, 1
	if tables.sizes != nil {
		singles := sort.Search(1<<30, func(i int) bool { return tables.sizeOf(uint64(i)<<34) > 1 })
		s.sizeWords, s.leadWords, s.single = 1, 2, uint64(max(singles, 1)-1)<<34
	}
	return s
}

// sprint serves some units. It reports whether the next needs the jumper.
func (s *sprinter) sprint() (stopped bool) {
	j, c := s.jumper, s.census
	if s.turnChannel(); !s.enterStay() {
		return true
	}
	j.goesOn()
	var total, served uint64
	for quiet := c.quietUntil(); !stopped && total < reportEvery; total += served {
		if stopped = j.next.index >= quiet || j.waiting.size > trackSize/4; stopped {
			break
		}
		s.tape.reserve()
		if most := uint64(quiet - j.next.index); s.places <= 1 {
			served, stopped = s.dash(most)
		} else {
			served, stopped = s.dashBuffered(most)
		}
		if stopped && s.turnChannel() {
			stopped = !s.enterStay()
		}
	}

	c.started += int64(total)
	c.carried += int64(total)
	c.cycles += int64(s.fresh)
	if s.delivered > 0 {
		c.deliverAll(s.passages[:s.delivered])
	}
	s.fresh, s.delivered = 0, 0
	return stopped
}

// turnChannel draws the channel's next stay, and reports true, if the jumper would begin
// with that: if the next unit is in time, starts after this stay, and has a settled gap.
func (s *sprinter) turnChannel() bool {
	j, d := s.jumper, s.dice
	if !d.bursty {
		return false
	}
	arrival := j.next.arrival
	if j.waiting.size > 0 {
		arrival = j.waiting.at(0).arrival
	}
	before := max(j.busyUntil, arrival)
	if before*d.stepCUs < d.until || before-arrival+s.attemptSteps > s.deadline {
		return false
	}
	if s.tape.reserve(); s.tape.gaps[s.tape.next] >= unsettled {
		return false
	}
	d.catchUp(before*d.stepCUs + 1)
	return true
}

// enterStay prepares for the channel's current one, and reports whether it has ordinary units.
func (s *sprinter) enterStay() bool {
	d := s.dice
	s.coins, s.mostHinted, s.lastBusy = &s.good, min(s.good.length, uint64(s.maxAttempts)), never
	if d.isBad {
		s.coins, s.mostHinted = &s.bad, 0
	}
	if d.bursty {
		s.lastBusy = (d.until+d.stepCUs-1)/d.stepCUs + s.roundSteps - 1
	}
	return s.coins.length > 0
}

// isOrdinary reports whether a unit is ordinary, as far as its gap, its size and the channel go.
func (s *sprinter) isOrdinary(u runner, stay int64) bool {
	return u.gap < unsettled && u.arrival+stay <= s.lastBusy && (s.sizeWords == 0 || s.tape.words[u.first-1] <= s.single)
}

// try serves any ordinary unit, and returns its attempts and the steps for which it stays in the
// link. For another unit, the attempts are −1.
func (s *sprinter) try(u runner) (attempts, stay int64, delivers bool) {
	attempts, wait := int64(s.tape.hints[u.first]), max(u.backlog, 0)
	if attempts == 0 || s.dice.isBad {
		attempts = int64(s.coins.attempts(s.tape.words[u.first:]))
	}
	stay = wait + attempts*s.roundSteps
	if attempts > int64(s.coins.length) || !s.isOrdinary(u, stay) || wait+s.attemptSteps > s.deadline {
		return -1, 0, false
	}
	patience := min(s.deadline, u.gap|s.unhurried)
	if delivers = stay-s.feedbackSteps <= patience && attempts <= s.maxAttempts; delivers {
		s.deliver(u.arrival, stay)
	} else {
		attempts = min(s.maxAttempts, (min(patience, horizon)-wait+s.feedbackSteps)/s.roundSteps)
	}
	s.fresh += flag(wait == 0)
	return attempts, min(wait+attempts*s.roundSteps, u.gap|s.unhurried), delivers
}

// deliver notes a delivery. To count it here would hold up the loop.
func (s *sprinter) deliver(arrival, stay int64) {
	s.passages[s.delivered] = passage{arrival, stay - s.feedbackSteps}
	s.delivered++
}

// pass takes the units that have been served off the jumper's buffer, and then off those to come.
func (s *sprinter) pass(served int) {
	j := s.jumper
	for ; served > 0 && j.waiting.size > 0; served-- {
		s.census.latest = j.waiting.pop().index
	}
	if served > 0 {
		j.next.index += int64(served)
		s.census.latest = j.next.index - 1
	}
}
