package splitting

import (
	"math"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/integer"
	"github.com/shortq/shortq/sim/internal/model"
	"github.com/shortq/shortq/sim/internal/plan"
)

// An aggregation sorts the states of particles into the bins of the aggregated chain. The states in
// one bin should have about the same importance. A poor choice of bins costs precision, and never
// brings a bias. But a rare state that shares a bin with common ones can go unseen. The estimate is
// then usually too low, with a narrow interval.
//
// A unit's staleness is the steps from the arrival of the last delivered unit to its own arrival. Its
// peak age is its delay plus its staleness.
type aggregation struct {
	wait, staleness, undrawn binning
	levels                   binning // of the delays and peak ages that particles score
	// The mean and the standard deviation of a unit's service, in rounds.
	serviceRounds, serviceDeviation float64
	layerBits                       int // or noLayers, where each state has a bin of its own

	heldMayFail    bool  // a unit can be lost after it has started
	usualStaleness int64 // few units are staler, so only the excess tells states apart
	// heldWaitMatters says that the held unit's wait tells when places will be freed or taken.
	heldWaitMatters bool
	// losesRuns says that many units in a row are usually lost. A bin of the staleness then spans many
	// starts. In the bin where the entrance states end, the few particles that go on must be told from the
	// many that end at their next start. They would otherwise lose the roulette before they leave the bin.
	losesRuns bool
}

// longRun is the spread of the staleness, in starts, from which a link loses long runs of units.
const longRun = 32

// newAggregation fits its binnings to some starts from the steady state.
func newAggregation(l link.Link, r *rules, d plan.Diffusion, starts []savedStart) aggregation {
	_, wait := quantiles(starts, stepsWaited, 4)
	fresh, stale := quantiles(starts, staleness, 4)
	scale, scatter := int64(d.TailScale()/4), stale-fresh
	a := aggregation{
		undrawn:       binning{unit: max(1, r.RoundSteps/4), round: r.RoundSteps, scarce: r.scarce},
		staleness:     binning{unit: max(r.idleInterval, scatter/2, 2*scale)},
		serviceRounds: d.Service / d.Round, serviceDeviation: math.Sqrt(d.ServiceVariance) / d.Round,
		layerBits:       thinLayer,
		heldMayFail:     l.Deadline > 0 || l.MaxAttempts > 0 || l.FalseACK > 0,
		heldWaitMatters: l.Deadline > 0 || l.Period > 0,
	}
	// A queue in the buffer keeps the sender supplied through all but the longest gaps.
	gapsMatter := !r.tags || l.Policy == link.Replace
	if l.Period > 0 {
		a.staleness.unit = max(int64(d.Gap), r.RoundSteps/2, scatter/2)
	} else if gapsMatter && r.RoundSteps > 4*r.idleInterval && scatter < 2*r.RoundSteps {
		a.undrawn.gap = r.idleInterval << integer.Bit(r.tags) // or tagged units would have too many bins
		a.staleness = a.undrawn
	}
	betweenStarts := max(d.Gap, d.Service)
	if l.Policy == link.Preempt {
		betweenStarts = d.Gap
	}
	a.losesRuns = l.CanLose() && float64(scatter) > longRun*betweenStarts
	_, a.usualStaleness = quantiles(starts, staleness, 16)
	a.levels = a.undrawn
	a.levels.centre = wait / r.RoundSteps * r.RoundSteps
	a.wait = a.levels
	a.wait.unit = max(a.wait.unit, scale)
	if scale > r.RoundSteps/2 {
		a.wait.round = 0
	}
	return a
}

// No bin holds the whole state. A very unlikely outcome may leave a trace that the bin does not show.
// Its light particle would then be judged with the heavy ones there, and lose the roulette with all
// that it could have found. So bins come in layers, by the surprisal of a particle's history.
const (
	unlikely = 1.0 / 64 // the probability below which an outcome adds to the surprisal
	// The bits of surprisal in a layer. Thick layers serve where thin ones would make too many bins.
	thinLayer, thickLayer = 7, 40
	// noLayers stands for a bin for each state, which hides no trace.
	noLayers = 0
	// longRelaxation is the relaxation time, in services, from which a path to a long delay has many
	// unlikely outcomes.
	longRelaxation = 64
)

// layerings returns the values of layerBits for the pilot run to try, from the finest bins on.
func (a *aggregation) layerings(r *rules, d plan.Diffusion) []int {
	switch {
	case a.wantsWholeStates(r):
		return []int{noLayers, thinLayer, thickLayer}
	case !r.isPeriodic && !r.tags && d.RelaxationTime() > longRelaxation:
		// Thin layers would scatter the paths over more bins than the pilot run can learn. Without a
		// limited buffer, a bin shows nearly the whole state anyway.
		return []int{thickLayer}
	}
	return []int{thinLayer, thickLayer}
}

// A subject describes the unit that a particle will score next: the tagged unit, the held unit, or
// else the next unit to arrive.
type subject struct {
	ahead     int64 // the units before it
	spare     int64 // the free places, before a new unit pushes the oldest out
	quiet     int64 // the mean gaps since the newest unit in the buffer arrived, if another may replace it
	wait      int64 // so far and to come
	staleness int64 // as it will be at the unit's delivery
}

// binOf returns the key of the bin that holds a particle's state.
func (a *aggregation) binOf(m *process, p *particle) uint64 {
	if a.layerBits == noLayers {
		return m.wholeStateOf(p)
	}
	var s subject
	switch {
	case m.tags && (!p.holds || !m.scoresHeld(p)):
		s = a.subjectInBuffer(m, p)
	case p.holds:
		s = subject{wait: p.step - 1 - p.arrival, staleness: p.arrival - p.lastDelivered}
	default:
		s = subject{wait: m.undrawn(p), staleness: p.drawnUpTo - p.lastDelivered}
	}
	var undrawn int64
	if (p.decision == arrives || p.decision == isTagged) && (p.holds || m.tags) {
		undrawn = a.undrawn.bin(m.undrawn(p))
	}
	layer := uint64((p.surprisal + a.layerBits - 1) / a.layerBits)
	key := layer<<5 | uint64(p.decision)<<2 | integer.Bit(p.tagged > 0)<<1 | integer.Bit(p.bad)
	for _, part := range [...]int64{
		m.senderBin(p), m.phaseBin(p), undrawn, s.quiet, logBin(s.ahead, 6), logBin(s.spare, 3), a.wait.bin(s.wait), a.staleness.bin(s.staleness),
	} {
		key = mix(key, part)
	}
	if a.losesRuns {
		key = mix(key, int64(integer.Bit(p.passedStart)))
	}
	return key
}

// phaseBin says where in its frame the next periodic packet comes. That sets the gaps and the bulks
// that follow.
func (m *process) phaseBin(p *particle) int64 {
	if !m.isPeriodic || m.stepCUs == 1 {
		return 0
	}
	return m.periodic.Phase(p.drawnUpTo, 8)
}

// senderBin says how far the sender has come with the held unit.
func (m *process) senderBin(p *particle) int64 {
	if !p.holds {
		return 0
	}
	attempts := p.attempts + 1
	if m.MaxAttempts == model.Never {
		attempts = min(attempts, int64(len(m.ErrorProbs)))
	}
	flags := integer.Bit(p.isLast)<<3 | integer.Bit(p.decoded)<<2 | integer.Bit(p.incomplete)<<1 | 1
	return logBin(attempts, 6)<<16 | logBin(p.sent, 4)<<4 | int64(flags)
}

// subjectInBuffer describes a unit that waits in a limited buffer, or will.
func (a *aggregation) subjectInBuffer(m *process, p *particle) subject {
	place, arrival := p.tail, p.drawnUpTo
	if p.tagged > 0 {
		place, arrival = p.tagged, m.admitted[p.tagged]
	} else if p.decision == isTagged {
		place-- // the unit that has just arrived
	}
	s := subject{ahead: int64(place-p.head) + int64(integer.Bit(p.holds))}

	// The staleness is the gap before the unit, plus the gaps before other units that are lost, or
	// may yet be.
	before := p.lastDelivered
	if p.holds {
		before = p.arrival
	}
	lastLost := p.head - 1
	if m.Policy == link.Replace && p.tail-p.head == m.Places && place > p.head {
		lastLost++
		if p.tagged == 0 && p.decision != isTagged && a.wait.gap == 0 {
			s.quiet = min(3, (arrival-m.admitted[place-1])/m.idleInterval)
		}
	}
	s.staleness = arrival - m.admitted[place-1] + m.admitted[lastLost] - before
	if p.holds && a.heldMayFail {
		s.staleness += max(0, p.arrival-p.lastDelivered-a.usualStaleness)
	}
	if a.staleness.gap > 0 {
		s.staleness += p.step - 1 - arrival // the sum is then whole rounds, plus the gaps that count
	}

	if p.tagged > 0 {
		s.wait = p.step - 1 - arrival + int64(math.Round(float64(s.ahead)*a.serviceRounds))*m.RoundSteps
		if m.Policy == link.Replace {
			s.spare = int64(m.Places - (p.tail - p.head))
		}
	} else if p.holds && a.heldWaitMatters {
		s.wait = p.step - 1 - p.arrival
	}
	if s.ahead >= 4 && !m.isPeriodic && a.wait.gap == 0 {
		return a.roundOff(s, m.RoundSteps, p.tagged > 0)
	}
	return s
}

// roundOff drops the detail of a unit with many services ahead of it. Their variance hides that detail.
func (a *aggregation) roundOff(s subject, round int64, tagged bool) subject {
	deviation := math.Sqrt(float64(s.ahead)) * a.serviceDeviation
	s.wait -= s.wait % (round * int64(max(1, deviation/4)))
	s.staleness -= s.staleness % (round * int64(max(1, min(deviation, 4*a.serviceDeviation))))
	if tagged {
		s.ahead = logBin(s.ahead, 4) // its wait says the rest
	}
	return s
}

// mix adds a part to a hash. A collision joins two bins or two start states, which brings no bias.
func mix(key uint64, part int64) uint64 { return (key+1)*0x9e3779b97f4a7c15 + uint64(part) }
