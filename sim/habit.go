package sim

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/shortq/shortq/link"
)

// A habit is the number of attempts that a packet mostly takes on a good channel. With
// steady arrivals a link can be nearly deterministic, and its state then changes only
// when a packet breaks the habit.
type habit struct {
	attempts int64
	service  float64 // of a unit that keeps to it, in steps
	lasts    float64 // services, on average; +Inf if it is never broken
}

func (r *regime) habitOf(l link.Link) habit {
	const longest = 2000 // past the last listed error probability, no one length stands out
	errorProbs, limit := l.ErrorProbs(), unlimited(l).MaxAttempts
	var ends []float64 // the chance of each number of attempts
	undecoded, decoded := 1.0, 0.0
	for attempt := 1; attempt <= longest && undecoded+decoded > 1e-20; attempt++ {
		fails := errorProbs[min(attempt, len(errorProbs))-1]
		undecoded, decoded = undecoded*fails, decoded+undecoded*(1-fails)
		if int64(attempt) == limit {
			ends, undecoded, decoded = append(ends, undecoded+decoded), 0, 0
			break
		}
		ends = append(ends, undecoded*l.FalseACK+decoded*(1-l.FalseNACK))
		undecoded, decoded = undecoded*(1-l.FalseACK), decoded*l.FalseNACK
	}
	usual := floats.MaxIdx(ends)
	ends[usual] = undecoded + decoded
	return habit{
		attempts: int64(usual) + 1,
		service:  float64(usual+1) * r.pace.round * r.meanSize,
		lasts:    1 / (floats.Sum(ends) * r.meanSize),
	}
}

// longestHabit is the services beyond which a phase counts as fixed. It is then that of
// a link that starts empty, as it is where nothing can ever change it.
const longestHabit = 1 << 22

// allowForHabit returns the link's memory and crossing time, given what they would be
// if every service were a fresh draw.
func (r *regime) allowForHabit(l link.Link, s spells, memory, crossing float64) (float64, float64) {
	p, h := r.pace, r.habitOf(l)
	bursty := s.packetsApart > 0
	if bursty {
		h.lasts = min(h.lasts, s.packetsApart/r.meanSize)
	}
	if p.neverGains() {
		memory = 0 // what is full stays full
	}

	// Only a broken habit adds to the backlog. The wait for that is exponential.
	if p.overloaded() && h.service <= p.gap && (!bursty || p.neverGains()) {
		crossing = max(crossing, memories/2*h.lasts)
		if !p.neverGains() {
			memory = max(memory, h.lasts)
		}
		// A deadline can empty places that a full buffer then keeps from being refilled. Where
		// the queue comes to rest is settled only by further broken habits.
		if places, _ := l.Buffer.Limit(); places > 0 && l.Policy == link.FCFS && l.Deadline > 0 && !math.IsInf(h.lasts, 1) {
			if float64(l.Deadline/l.Step()) < 2*float64(places+2)*p.service {
				memory = max(memory, float64(places)*h.lasts)
			}
		}
	}

	// Only a broken habit moves the sender to the phases that the usual service skips.
	// Bulks, and units dropped for want of any buffer, can skip phases too.
	round := int64(p.round)
	skips := gcd(h.attempts*round, r.phaseSteps) > gcd(round, r.phaseSteps) ||
		l.Period%l.Step() != 0 && r.phaseSteps > 1 && (r.meanSize > 1 || p.room == 0)
	if skips && h.lasts < longestHabit {
		memory = max(memory, h.lasts)
	}
	r.keepsPhase = skips && h.lasts >= longestHabit && !math.IsInf(h.lasts, 1)

	// A pattern lasts until a broken habit has disturbed each place. Without that it runs
	// in a cycle, which may pass through every state.
	if r.patterned = keepsPattern(l, p); r.patterned {
		places, _ := l.Buffer.Limit()
		lasts := float64(places) * max(1, h.lasts)
		if math.IsInf(lasts, 1) {
			lasts = float64(r.phaseSteps) * math.Exp2(float64(min(places, 64)))
		}
		memory = max(memory, lasts)
	}
	return memory, crossing
}

// keepsPattern reports a full buffer of bulks in two sizes. The size of the one that is
// served decides when a place is next free, and so the size of the one that takes it.
// The buffer is then a shift register with feedback.
func keepsPattern(l link.Link, p pace) bool {
	places, _ := l.Buffer.Limit()
	twoSizes := l.Mode == link.Sync && l.Period > 0 && l.Period < l.Step() && l.Step()%l.Period != 0
	return twoSizes && l.Policy == link.FCFS && places > 0 && p.room == float64(places)*p.gap
}

// standstill returns the services for which a backlog stays as it is, on a link that just
// keeps up with steady arrivals while the habit lasts. It is 0 for any other.
func (r *regime) standstill(l link.Link) float64 {
	h := r.habitOf(l)
	if h.service < r.pace.gap*(1-1e-12) || math.IsInf(h.lasts, 1) || h.attempts == unlimited(l).MaxAttempts {
		return 0
	}
	return min(h.lasts, horizon)
}
