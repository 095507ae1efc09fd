package sim

import (
	"sort"

	"github.com/shortq/shortq/link"
)

// A sprinter does a jumper's work for runs of ordinary units, several times as fast and with the
// same samples. Such a unit is one packet, has a few attempts in one stay of the channel, and is
// far from the ends of the chunk. The sprinter looks ahead on the tape, so it can stop short of
// any other unit, and leave that to the jumper.
type sprinter struct {
	limits
	jumper *jumper
	dice   *dice
	census *census

	preempts      bool
	feedbackSteps int64
	gapWords      uint64 // the words that a gap takes: 1, or 0 if it is the period
	sizeWords     uint64 // likewise for a unit's size
	leadWords     uint64 // both
	single        uint64 // the largest word that stands for a size of 1
	good, bad     coinRun

	leg
	passages [legUnits + tapeSize]passage
	arrivals [trackSize + sureArrivals + 1]int64 // see dashBuffered
}

// legUnits are enough for one report to the census.
const legUnits = 128

// A leg is the bounds of one sprint, and what it has seen.
type leg struct {
	coins    *coinRun
	most     uint64 // units
	lastBusy int64  // the last step of a round that starts in this stay of the channel

	fresh     uint64 // units that did not wait
	delivered int
}

// newSprinter returns nil for a link that has few ordinary units, or none.
func newSprinter(l link.Link, tables *trafficTables, w *jumpWorker) *sprinter {
	if l.FalseACK > 0 || l.FalseNACK > 0 || l.Period%l.Step() != 0 || !w.census.renews {
		return nil
	}
	s := &sprinter{limits: w.jumper.limits, jumper: w.jumper, dice: w.dice, census: w.census}
	s.preempts, s.feedbackSteps = l.Policy == link.Preempt, s.roundSteps-s.attemptSteps
	s.good, s.bad = newCoinRun(s.errorProbs...), newCoinRun(s.badErrorProb)
	if tables == nil {
		s.dice.main.repeat(l.Period / l.Step())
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
	j, c, d := s.jumper, s.census, s.dice
	coins := &s.good
	if d.isBad {
		coins = &s.bad
	}
	if coins.length == 0 {
		return true
	}
	s.leg = leg{coins: coins, lastBusy: never}
	if d.bursty {
		s.lastBusy = (d.until+d.stepCUs-1)/d.stepCUs + s.roundSteps - 1
	}
	j.goesOn()

	var total, served uint64
	for quiet := c.quietUntil(); !stopped && total < legUnits; total += served {
		if stopped = j.next.index >= quiet || j.waiting.size > trackSize/4; stopped {
			break
		}
		s.most = uint64(quiet - j.next.index)
		d.main.reserve()
		if s.places <= 1 {
			served, stopped = s.dash()
		} else {
			served, stopped = s.dashBuffered()
		}
	}
	s.report(total)
	return stopped
}

// deliver notes one. To count it here would hold up the loop.
func (s *sprinter) deliver(arrival, delay int64) {
	s.passages[s.delivered] = passage{arrival, delay}
	s.delivered++
}

// report tells the census what it would have learnt from the jumper.
func (s *sprinter) report(served uint64) {
	c := s.census
	c.started += int64(served)
	c.carried += int64(served)
	c.cycles += int64(s.fresh)
	if s.delivered > 0 {
		c.deliverAll(s.passages[:s.delivered])
	}
}
