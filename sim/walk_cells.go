package sim

import (
	"math"

	"github.com/shortq/shortq/link"
)

// A survey sorts walkers into cells, within which their prospects should be alike. A poor
// choice of cells costs precision, and never brings a bias.
type survey struct {
	wait, staleness, unasked ruler
	levels                   ruler // for what they score
	// The mean and the standard deviation of a unit's service, in rounds.
	serviceRounds, serviceScatter float64
	layerBits                     int
	// heldMayFail says that a unit can be lost after it has started.
	heldMayFail bool
	usualStale  int64 // few units are staler, so only the excess is news
	// timesHeld says that the held unit's wait tells when places will be freed or taken.
	timesHeld bool
}

// newSurvey fits its rulers to some starts from the steady state.
func newSurvey(l link.Link, r *rules, p pace, roots []root) survey {
	_, wait := quantiles(roots, stepsWaited, 4)
	fresh, stale := quantiles(roots, stepsStale, 4)
	stride, scatter := int64(p.stride()/4), stale-fresh
	s := survey{
		unasked:       ruler{unit: max(1, r.roundSteps/4), round: r.roundSteps, scarce: r.scarce},
		staleness:     ruler{unit: max(r.idleStretch, scatter/2, 2*stride)},
		serviceRounds: p.service / p.round, serviceScatter: math.Sqrt(p.jitter) / p.round,
		layerBits:   thinLayer,
		heldMayFail: l.Deadline > 0 || l.MaxAttempts > 0 || l.FalseACK > 0,
		timesHeld:   l.Deadline > 0 || l.Period > 0,
	}
	// A queue in the buffer keeps the sender supplied through all but the longest gaps.
	feelsGaps := !r.watches || l.Policy == link.Replace
	if l.Period > 0 {
		s.staleness.unit = max(int64(p.gap), r.roundSteps/2, scatter/2)
	} else if feelsGaps && r.roundSteps > 4*r.idleStretch && scatter < 2*r.roundSteps {
		s.unasked.gap = r.idleStretch << flag(r.watches) // or watchers would have too many cells
		s.staleness = s.unasked
	}
	_, s.usualStale = quantiles(roots, stepsStale, 16)
	s.levels = s.unasked
	s.levels.centre = wait / r.roundSteps * r.roundSteps
	s.wait = s.levels
	s.wait.unit = max(s.wait.unit, stride)
	if stride > r.roundSteps/2 {
		s.wait.round = 0
	}
	return s
}

// No cell holds the whole state. If a very unlikely answer has left a trace that the cell does
// not show, its light walker would be judged with the heavy ones there, and be dropped with
// all that it could have found. So cells come in layers, by the surprise in a walker's history.
const (
	unlikely = 1.0 / 64 // the chance below which an answer is a surprise
	// The bits of surprise in a layer. Thick ones serve where thin ones would overfill a chart.
	thinLayer, thickLayer = 7, 40
)

// A focus describes the unit that a walker is about: the watched one, the held one, or else
// the next to arrive.
type focus struct {
	ahead     int64 // units
	spare     int64 // places, before a new unit pushes the oldest out
	quiet     int64 // gaps since the newest in the buffer arrived, if another may replace it
	wait      int64 // so far and to come
	staleness int64 // how much older the delivery before its own will be
}

// cell returns the key of a walker's.
func (s *survey) cell(k *walk, w *walker) uint64 {
	var f focus
	switch {
	case k.watches && (!w.holds || !k.scoresHeld(w)):
		f = s.inBuffer(k, w)
	case w.holds:
		f = focus{wait: w.step - 1 - w.arrival, staleness: w.arrival - w.previous}
	default:
		f = focus{wait: k.unasked(w), staleness: w.known - w.previous}
	}
	var unasked int64
	if (w.question == arrives || w.question == isWatched) && (w.holds || k.watches) {
		unasked = s.unasked.bin(k.unasked(w))
	}
	key := uint64((w.surprise+s.layerBits-1)/s.layerBits)<<5 | uint64(w.question)<<2 | flag(w.watched > 0)<<1 | flag(w.bad)
	for _, part := range [...]int64{k.senderCell(w), k.phaseCell(w), unasked, f.quiet, coarsen(f.ahead, 6), coarsen(f.spare, 3), s.wait.bin(f.wait), s.staleness.bin(f.staleness)} {
		key = mix(key, part)
	}
	return key
}

// phaseCell says where in its frame the next periodic packet comes, which sets the gaps and the
// bulks that follow.
func (k *walk) phaseCell(w *walker) int64 {
	c := k.clock
	if c.period == 0 || c.stepCUs == 1 {
		return 0
	}
	return (c.packetsUpTo(w.known) + 1) * c.period % c.stepCUs * 8 / c.stepCUs
}

func (k *walk) senderCell(w *walker) int64 {
	if !w.holds {
		return 0
	}
	attempts := w.attempts + 1
	if k.maxAttempts == never {
		attempts = min(attempts, int64(len(k.errorProbs)))
	}
	return coarsen(attempts, 6)<<16 | coarsen(w.sent, 4)<<4 | int64(flag(w.isLast)<<3|flag(w.decoded)<<2|flag(w.spoiled)<<1|1)
}

// inBuffer is the focus of a walker whose unit waits there, or will.
func (s *survey) inBuffer(k *walk, w *walker) focus {
	place, arrival := w.tail, w.known
	if w.watched > 0 {
		place, arrival = w.watched, k.admitted[w.watched]
	} else if w.question == isWatched {
		place-- // the unit that has just arrived
	}
	f := focus{ahead: int64(place-w.head) + int64(flag(w.holds))}

	// To the gap before the unit, add those before others that are lost, or may yet be.
	before := w.previous
	if w.holds {
		before = w.arrival
	}
	doomed := w.head - 1
	if k.policy == link.Replace && w.tail-w.head == k.places && place > w.head {
		doomed++
		if w.watched == 0 && w.question != isWatched && s.wait.gap == 0 {
			f.quiet = min(3, (arrival-k.admitted[place-1])/k.idleStretch)
		}
	}
	f.staleness = arrival - k.admitted[place-1] + k.admitted[doomed] - before
	if w.holds && s.heldMayFail {
		f.staleness += max(0, w.arrival-w.previous-s.usualStale)
	}

	if s.staleness.gap > 0 {
		f.staleness += w.step - 1 - arrival // which leaves whole rounds, and the gaps that count
	}

	if w.watched > 0 {
		f.wait = w.step - 1 - arrival + int64(math.Round(float64(f.ahead)*s.serviceRounds))*k.roundSteps
		if k.policy == link.Replace {
			f.spare = int64(k.places - (w.tail - w.head))
		}
	} else if w.holds && s.timesHeld {
		f.wait = w.step - 1 - w.arrival
	}
	if f.ahead >= 4 && k.clock.period == 0 && s.wait.gap == 0 {
		return s.blur(f, k.roundSteps, w.watched > 0)
	}
	return f
}

// blur rounds the focus on a unit with many services to come, whose scatter hides the detail.
func (s *survey) blur(f focus, round int64, watched bool) focus {
	scatter := math.Sqrt(float64(f.ahead)) * s.serviceScatter
	f.wait -= f.wait % (round * int64(max(1, scatter/4)))
	f.staleness -= f.staleness % (round * int64(max(1, min(scatter, 4*s.serviceScatter))))
	if watched {
		f.ahead = coarsen(f.ahead, 4) // its wait says the rest
	}
	return f
}

// mix adds a part to a key. A collision joins two cells or postures, which brings no bias.
func mix(key uint64, part int64) uint64 { return (key+1)*0x9e3779b97f4a7c15 + uint64(part) }

// flag returns 1 for true and 0 for false. It compiles to no branch.
func flag(b bool) uint64 {
	if b {
		return 1
	}
	return 0
}
