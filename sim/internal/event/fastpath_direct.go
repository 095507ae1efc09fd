package event

import (
	"math"

	"github.com/shortq/shortq/sim/internal/collect"
	"github.com/shortq/shortq/sim/internal/integer"
	"github.com/shortq/shortq/sim/internal/model"
	"github.com/shortq/shortq/sim/internal/random"
)

// A directPath is the fast path for links on which many units are not simple. It serves one
// unit after another as the server does, and uses the server's buffer. It gains from thresholds that
// are worked out beforehand, from a [skipper] for the channel, and from batches for the collector.
type directPath struct {
	server         *server
	sampler        *sampler
	skipper        *skipper // nil unless the channel is bursty
	collector      *collect.Collector
	lastStep       int64
	singleArrivals bool // units are single packets, and their gaps are prefetched

	good       []attemptRule // for a packet's attempts; the last one repeats
	bad        attemptRule
	deliveries [batchSize]collect.Delivery
}

// An attemptRule says how a sampler decides an attempt with some error probability.
type attemptRule struct {
	oneWord        bool   // whether a word decides on the NACK, or else a geometric variate on a streak of them
	nack, falseACK uint64 // Bernoulli thresholds
	// A streak is not empty if its variate comes from a uniform number below sureNACK.
	sureNACK float64
}

func newAttemptRule(s *sampler, errorProb float64) attemptRule {
	prob := s.nackProb(errorProb)
	r := attemptRule{oneWord: prob < longStreak, nack: random.Threshold(prob), falseACK: s.falseACKThreshold(errorProb)}
	if random.Inverts(-math.Log(prob)) {
		r.sureNACK = prob - 1e-9 // the margin is for the rounding of logarithms
	}
	return r
}

func newDirectPath(e *Engine, w *Worker) *directPath {
	s := w.sampler
	d := &directPath{
		server: w.server, sampler: s, skipper: newSkipper(s), collector: w.collector, lastStep: w.lastStep,
		singleArrivals: e.bernoulli != nil && e.bernoulli.sizes == nil, bad: newAttemptRule(s, s.BadErrorProb),
	}
	for _, prob := range s.ErrorProbs {
		d.good = append(d.good, newAttemptRule(s, prob))
	}
	return d
}

// serveSome serves up to a batch of units. It passes a bulk, or a unit near an end of the chunk, on to
// the server, and ends there.
func (d *directPath) serveSome() {
	s, limit := d.server, d.collector.BatchLimit()
	batch := collect.Batch{Deliveries: d.deliveries[:0]}
	for batch.Started < batchSize && s.goesOn() {
		u := d.take()
		before := max(s.busyUntil, u.Arrival) // the step before the unit starts
		if u.Packets != 1 || u.Index >= limit || before-u.Arrival >= longestBatchedWait {
			d.collector.AddBatch(batch)
			s.serveTaken(u)
			return
		}
		attempts, decodedIn := d.send(before+1, min(s.attemptsInTime(u.Arrival, before+1), s.MaxAttempts))
		if decodedIn > 0 {
			delay := before - u.Arrival + (decodedIn-1)*s.RoundSteps + s.AttemptSteps
			batch.Deliveries = append(batch.Deliveries, collect.Delivery{Arrival: u.Arrival, Delay: delay})
		}
		batch.Started++
		batch.FoundEmpty += int64(integer.Bit(before == u.Arrival))
		batch.LastIndex = u.Index
		if s.release(before + attempts*s.RoundSteps); s.hasReached(d.lastStep) {
			break
		}
	}
	d.collector.AddBatch(batch)
}

// take returns the server's next unit, with its size. In the commonest case it makes no call.
func (d *directPath) take() model.Unit {
	s, p := d.server, &d.sampler.main
	u := s.next
	if d.singleArrivals && s.waiting.size == 0 && u.Arrival > s.lastExpired() && p.next < prefetchSize && p.gaps[p.next] < unsettled {
		u.Packets, s.next.Index, s.next.Arrival = 1, u.Index+1, u.Arrival+int64(p.gaps[p.next])
		p.next++
		return u
	}
	u = s.take()
	u.Packets = s.traffic.Size(u.Arrival)
	return u
}

// longestBatchedWait keeps the sum of a batch's delays from overflowing. The rest of those delays
// are services that do not overlap, and so fit the horizon.
const longestBatchedWait = model.Horizon / batchSize

// send is the server's, one attempt at a time. It leaves the rest of a packet to the server when it
// meets a long streak.
func (d *directPath) send(step, most int64) (attempts, decodedIn int64) {
	s := d.sampler
	for cu := (step-1)*s.stepCUs + 1; ; cu += s.roundCUs {
		if s.Bursty && cu > s.sojournEnd {
			d.skipper.skipTo(cu)
		}
		if most <= 0 {
			return 0, 0 // the unit is preempted at once, but has seen the channel
		}
		rule := &d.good[min(int(attempts), len(d.good)-1)]
		if s.isBad {
			rule = &d.bad
		}
		if !rule.oneWord {
			if !d.server.goesOn() || !d.takeLastNACK(cu, rule) {
				return d.server.send(step, attempts, most)
			}
		} else if s.main.Uint64() >= rule.nack {
			attempts++
			if s.FalseACK != 0 && s.main.Uint64() < rule.falseACK {
				return attempts, 0
			}
			return attempts + s.falseNACKs(step+(attempts-1)*d.server.RoundSteps, most-attempts), attempts
		}
		if attempts++; attempts == most {
			return attempts, 0
		}
	}
}

// takeLastNACK uses the words of a streak that begins in a CU, and reports true, if that streak is sure
// to be one NACK. It is so if the first attempt is the last of its sojourn, and clearly fails.
func (d *directPath) takeLastNACK(cu int64, rule *attemptRule) bool {
	s, p := d.sampler, &d.sampler.main
	if !s.Bursty || cu+s.roundCUs <= s.sojournEnd || p.next+2 > prefetchSize {
		return false
	}
	if first := p.words[p.next]; first == 0 || random.UniformOf(first, p.words[p.next+1]) >= rule.sureNACK {
		return false
	}
	p.next += 2
	return true
}
