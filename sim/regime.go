package sim

import (
	"math"

	"github.com/shortq/shortq/link"
)

// A regime says how the chunks of a link are made independent, free of start-up
// bias, and sure to end.
//
// Most links renew. A chunk then runs from a unit that finds the link empty to
// another that does, with the channel in the same state and periodic arrivals in
// the same phase, and there is no bias at all.
//
// An overloaded link may never be empty again. Each of its chunks warms up for many
// times the link's memory, and then counts a fixed number of units.
type regime struct {
	renews     bool
	homeIsBad  bool  // the channel's state at a renewal
	phaseSteps int64 // after which periodic arrivals repeat within their steps

	badShare float64 // of time, and so the chance that a warm-up starts there
	warmUp   int64   // units
	// spread is the range of a random addition to the warm-up. Without it, every chunk
	// of a link that runs in cycles would cut them at the same place.
	spread int64
	// rest is the steps for which the sender is held up at first, if a large buffer
	// would otherwise take long to fill.
	rest      int64
	patterned bool // see keepsPattern
	// keepsPhase says that the phase is taken as fixed, though a broken habit would change it.
	keepsPhase bool

	overhead float64 // the units that a chunk simulates and does not count
	meanSize float64 // packets per unit
	pace     pace
	guess    guess
}

const (
	// memories make a warm-up, which leaves e⁻¹⁶, or 1e-7, of how it began.
	memories = 16
	// slowFill is the number of services beyond which a rest is quicker than filling up.
	slowFill = 4096
)

// newRegime plans for a valid link. canRest says whether the engine can hold its sender up.
func newRegime(l link.Link, canRest bool) regime {
	r := regime{phaseSteps: phaseStepsOf(l), pace: paceOf(l, math.Inf(1))}
	_, _, r.meanSize = unitsOf(l)
	memory, crossing := r.pace.memory(), r.pace.crossing()
	var s spells
	if l.BadTime != 0 {
		s = spellsOf(l, r.pace)
		r.homeIsBad, r.badShare = s.homeIsBad, l.BadTime/(l.GoodTime+l.BadTime)
		memory, crossing = s.memory(r.pace), max(crossing, s.crossing())
	}

	// Without a buffer every unit that is served finds the link empty, but those of
	// one phase within the frame may all be dropped.
	places, limited := l.Buffer.Limit()
	bufferless := limited && places == 0 || l.Policy == link.Preempt
	skipsPhases := limited && places == 0 && l.Period > 0 && l.Period%l.Step() != 0
	r.renews = (bufferless || !r.pace.overloaded()) && !skipsPhases
	switch {
	case !r.renews:
		if r.pace.steady {
			memory, crossing = r.allowForHabit(l, s, memory, crossing)
		}
		r.planWarmUp(l, memory, crossing, canRest)
		memory = max(memory, r.turnover(l))
	case r.pace.neverGains():
		memory = 0
	case r.pace.steady && r.pace.room > 0:
		memory = max(memory, r.standstill(l))
	}
	r.guess = newGuess(r.pace, memory, s)
	return r
}

// turnover returns the services for which a unit waits in a full buffer of limited size.
func (r *regime) turnover(l link.Link) float64 {
	places, _ := l.Buffer.Limit()
	waiting := min(float64(places), r.pace.room/r.pace.gap)
	if l.Policy == link.Replace {
		return math.Ceil(waiting / max(1, r.pace.service/r.pace.gap)) // arrivals move it up too
	}
	return waiting
}

func (r *regime) planWarmUp(l link.Link, memory, crossing float64, canRest bool) {
	p, turnover := r.pace, r.turnover(l)
	places, limited := l.Buffer.Limit()
	crowd, deadline := max(1, p.service/p.gap), float64(l.Deadline/l.Step())

	// Where both the places and the deadline turn units away, a pattern of admissions
	// repeats after each deadline, and fades only by diffusion.
	if limited && l.Policy == link.FCFS && 2*deadline > float64(places)*p.gap && deadline < 2*float64(places)*p.service {
		memory = max(memory, turnover*turnover/4)
	}
	services, units := memories*(memory+2), 0.0
	switch {
	case !canRest || crossing <= slowFill:
		services += 2 * crossing
	case limited && p.room == float64(places)*p.gap:
		// Twice the time to fill the buffer. Whole rounds keep the sender in phase.
		r.rest = int64(math.Ceil(2*p.room/p.round) * p.round)
		if l.Deadline > 0 && l.Policy == link.FCFS { // or the units that fill it would all expire
			r.rest = min(r.rest, (l.Deadline-int64(l.Blocklength))/l.Round()*int64(p.round))
		}
		units = float64(r.rest) / p.gap
	default:
		r.rest = int64(math.Ceil(deadline/p.round) * p.round)
	}
	units += services * crowd

	// The sender's rounds and the arrivals are back in phase after this many units, or
	// would be if those came like clockwork.
	cycle := max(1, math.Round(p.round/p.gap))
	if round := int64(p.round); l.Period > 0 {
		cycle = float64(round/gcd(round, r.phaseSteps)) * math.Round(float64(r.phaseSteps)/p.gap)
	}
	spread := cycle * math.Ceil(coarse(256*crowd)/cycle)
	if r.patterned {
		spread = max(spread, coarse(units)) // many times any cycle of the pattern
	}
	r.overhead = coarse(units) + spread + turnover*crowd
	r.warmUp, r.spread = int64(min(coarse(units), horizon)), int64(min(spread, horizon))
}

// schedule returns sizes of chunks beside which their overhead is bearable, given
// the packets in a chunk that is long enough for any other purpose.
func (r *regime) schedule(largest float64) schedule {
	overhead := r.overhead * r.meanSize
	most := min(mostCUs/(r.pace.gap*r.pace.stepCUs)*r.meanSize, 1<<44)
	return schedule{
		first: int64(coarse(max(smallestChunk, overhead/4))),
		limit: int64(coarse(min(most, max(largest, 16*overhead)))),
	}
}

// coarse rounds up to a power of two, so that processors that round differently
// agree on what the samples depend on. The margin keeps round numbers off the edges.
func coarse(x float64) float64 { return math.Exp2(math.Ceil(math.Log2(x) - 1e-6)) }

func phaseStepsOf(l link.Link) int64 { return max(1, l.Period/gcd(l.Period, l.Step())) }

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
