package event

import (
	"sort"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/collect"
	"github.com/shortq/shortq/sim/internal/integer"
	"github.com/shortq/shortq/sim/internal/model"
)

// fastFields are the fields of a link that the fast paths model.
var fastFields = []string{
	"mode", "arrival_prob", "blocklength", "error_prob", "period", "policy", "buffer", "deadline", "max_attempts",
	"feedback_delay", "false_ack", "false_nack", "retry_error_probs", "bad_error_prob", "good_time", "bad_time",
}

// hasFastPath reports whether the fast paths model the link. They also need a period of whole steps,
// and chunks that end at a regeneration.
func (e *Engine) hasFastPath() bool {
	return len(e.link.Beyond(fastFields...)) == 0 && e.link.Period%e.link.Step() == 0 && e.plan.Regenerative
}

// hasFewSimpleUnits reports whether the link takes a [directPath] rather than a [fastPath].
func (e *Engine) hasFewSimpleUnits() bool {
	// At these limits the two paths are about as quick. The second must stay below longStreak, since a fastPath
	// takes one word for each false NACK, and a sampler draws a long streak of them at once.
	const fewestGapsPerCycle, mostFalseNACK = 3, min(0.25, longStreak/2)
	l, gapCUs := e.link, e.plan.Diffusion.Gap*e.plan.Diffusion.StepCUs
	changesOften := l.BadTime != 0 && l.GoodTime+l.BadTime < fewestGapsPerCycle*gapCUs
	return changesOften || l.FalseNACK > mostFalseNACK || l.ErrorProb*(1-l.FalseACK) >= longStreak
}

// A fastPath does a server's work for runs of simple units, with the same samples. A simple unit is
// one packet, has a few attempts within one sojourn of the channel, gets no false NACK, and is
// far from the ends of the chunk. The fast path looks ahead at the prefetched words, so it can stop
// short of any other unit and leave that to the server.
//
// A branch that goes either way at random costs as much as all the rest of a unit. So the loops look
// at more words than they need, and work out by arithmetic how many they have used.
//
// A unit's residence is the steps from its arrival until the sender is done with it.
type fastPath struct {
	model.Limits
	server    *server
	sampler   *sampler
	skipper   *skipper // nil unless the channel is bursty
	prefetch  *prefetcher
	collector *collect.Collector

	// gap|notPreempted is the longest residence that the next arrival allows. The mask is Never, or 0
	// if arrivals preempt.
	notPreempted     int64
	feedbackSteps    int64
	longestResidence int64  // of a hinted unit, by the deadline
	gapWords         uint64 // the words that a gap takes: 1, or 0 if it is the period
	sizeWords        uint64 // the words that a unit's size takes: 1, or 0 if it is always one packet
	leadWords        uint64 // their sum
	lastSingle       uint64 // the largest word that stands for a size of 1
	good, bad        attemptThresholds
	feedback         feedbackRule

	// These hold for one sojourn of the channel.
	thresholds *attemptThresholds
	mostHinted uint64 // the attempts up to which a hint means a delivery
	lastBusy   int64  // the last step of a round that starts in the sojourn

	// These make up the next batch for the collector.
	foundEmpty uint64
	lastIndex  int64
	delivered  int
	deliveries [batchSize + prefetchSize]collect.Delivery

	arrivals [mostTracked + 4]int64 // see serveBuffered, which writes four ahead
}

// batchSize is the number of units after which the collector hears of them.
const batchSize = 128

func newFastPath(e *Engine, w *Worker) *fastPath {
	f := &fastPath{Limits: w.server.Limits, server: w.server, sampler: w.sampler, skipper: newSkipper(w.sampler), prefetch: &w.sampler.main, collector: w.collector}
	f.feedbackSteps = f.RoundSteps - f.AttemptSteps
	f.feedback = newFeedbackRule(w.sampler, f.RoundSteps)
	f.longestResidence = min(f.Deadline, model.Horizon) + f.feedbackSteps - f.feedback.spareSteps
	if f.Policy != link.Preempt {
		f.notPreempted = model.Never
	}
	f.good, f.bad = newAttemptThresholds(w.sampler, w.sampler.ErrorProbs...), newAttemptThresholds(w.sampler, w.sampler.BadErrorProb)
	f.prefetch.thresholds = &f.good
	if e.bernoulli == nil {
		f.prefetch.fixGap(e.link.Period / e.link.Step())
		return f
	}
	f.gapWords, f.leadWords = 1, 1
	if e.bernoulli.sizes != nil {
		singles := sort.Search(1<<30, func(i int) bool { return e.bernoulli.sizeOf(uint64(i)<<34) > 1 })
		f.sizeWords, f.leadWords, f.lastSingle = 1, 2, uint64(max(singles, 1)-1)<<34
	}
	return f
}

// serveSome serves up to about a batch of units. It has the server serve a unit that is not simple.
func (f *fastPath) serveSome() {
	if stopped := f.serveBatch(); stopped {
		f.server.serveNext()
	}
}

// serveBatch reports whether it has stopped before a unit that needs the server.
func (f *fastPath) serveBatch() (stopped bool) {
	s := f.server
	if f.drawSojourn(); !f.enterSojourn() {
		return true
	}
	s.goesOn()
	var total, served uint64
	for limit := f.collector.BatchLimit(); !stopped && total < batchSize; total += served {
		if stopped = s.next.Index >= limit || s.waiting.size > mostTracked/4; stopped {
			break
		}
		f.prefetch.refill()
		if most := uint64(limit - s.next.Index); f.Places <= 1 {
			served, stopped = f.serveInOrder(most)
		} else {
			served, stopped = f.serveBuffered(most)
		}
		if stopped && f.drawSojourn() {
			stopped = !f.enterSojourn()
		}
	}
	if total > 0 {
		f.collector.AddBatch(collect.Batch{Started: int64(total), FoundEmpty: int64(f.foundEmpty), LastIndex: f.lastIndex, Deliveries: f.deliveries[:f.delivered]})
		f.foundEmpty, f.delivered = 0, 0
	}
	return stopped
}

// drawSojourn draws the channel's next sojourn, and reports true, if that is the first thing the
// server would do. It is so if the next unit is in time, starts after the current sojourn, and has a
// settled gap.
func (f *fastPath) drawSojourn() bool {
	s, channel := f.server, f.sampler
	if !channel.Bursty {
		return false
	}
	arrival := s.next.Arrival
	if s.waiting.size > 0 {
		arrival = s.waiting.at(0).Arrival
	}
	before := max(s.busyUntil, arrival) // the step before the unit starts
	if before*channel.stepCUs < channel.sojournEnd || before-arrival+f.AttemptSteps > f.Deadline {
		return false
	}
	if f.prefetch.refill(); f.prefetch.gaps[f.prefetch.next] >= unsettled {
		return false
	}
	f.skipper.skipTo(before*channel.stepCUs + 1)
	return true
}

// enterSojourn prepares for the channel's current sojourn, and reports whether it has simple units.
func (f *fastPath) enterSojourn() bool {
	channel := f.sampler
	f.thresholds, f.mostHinted, f.lastBusy = &f.good, min(f.good.length, uint64(f.MaxAttempts)-f.feedback.nackWords), model.Never
	if channel.isBad {
		f.thresholds, f.mostHinted = &f.bad, 0
	}
	if channel.Bursty {
		f.lastBusy = (channel.sojournEnd+channel.stepCUs-1)/channel.stepCUs + f.RoundSteps - 1
	}
	return f.thresholds.length > 0
}

// A fastUnit is the unit whose turn it is.
type fastUnit struct {
	arrival, gap int64  // the gap to the next unit, or 0 if serveBuffered has that already
	backlog      int64  // the steps for which the unit waits, if positive
	first        uint64 // the word of its first attempt
}

// isSimple reports whether a unit is simple, as far as its gap, its size and the channel go.
func (f *fastPath) isSimple(u fastUnit, residence int64) bool {
	return u.gap < unsettled && u.arrival+residence <= f.lastBusy && (f.sizeWords == 0 || f.prefetch.words[u.first-1] <= f.lastSingle)
}

// tryServe serves any simple unit, and returns its words from the first attempt on and its residence.
// For any other unit it does nothing, and returns −1 words.
func (f *fastPath) tryServe(u fastUnit) (words, residence int64, delivers bool) {
	attempts, wait := int64(f.prefetch.hints[u.first]), max(u.backlog, 0)
	if attempts == 0 || f.sampler.isBad {
		attempts = int64(f.thresholds.attempts(f.prefetch.words[u.first:]))
	}
	residence = wait + attempts*f.RoundSteps
	if attempts > int64(f.thresholds.length) || !f.isSimple(u, residence) || wait+f.AttemptSteps > f.Deadline {
		return -1, 0, false
	}
	longestDelay := min(f.Deadline, u.gap|f.notPreempted)
	words, delivers = attempts, residence-f.feedbackSteps <= longestDelay && attempts <= f.MaxAttempts
	switch {
	case !delivers:
		attempts = min(f.MaxAttempts, (min(longestDelay, model.Horizon)-wait+f.feedbackSteps)/f.RoundSteps)
		words = attempts
	case f.feedback.words == 0: // the feedback is always right
	case f.hasFalseACK(u, uint64(attempts)):
		words, delivers = attempts+1, false
	case residence+f.AttemptSteps > longestDelay || attempts == f.MaxAttempts: // a false NACK would change nothing
		words += int64(f.feedback.ackWords)
	case f.hasFalseNACK(u, uint64(attempts)):
		return -1, 0, false
	default:
		words += int64(f.feedback.words)
	}
	if delivers {
		f.deliver(u.arrival, residence)
	}
	f.foundEmpty += integer.Bit(wait == 0)
	return words, min(wait+attempts*f.RoundSteps, u.gap|f.notPreempted), delivers
}

// deliver adds a delivery to the batch. To count it here would hold up the loop.
func (f *fastPath) deliver(arrival, residence int64) {
	f.deliveries[f.delivered] = collect.Delivery{Arrival: arrival, Delay: residence - f.feedbackSteps}
	f.delivered++
}

// remove takes some served units off the server's buffer, and then off the units to come.
func (f *fastPath) remove(served int) {
	s := f.server
	for ; served > 0 && s.waiting.size > 0; served-- {
		f.lastIndex = s.waiting.pop().Index
	}
	if served > 0 {
		s.next.Index += int64(served)
		f.lastIndex = s.next.Index - 1
	}
}
