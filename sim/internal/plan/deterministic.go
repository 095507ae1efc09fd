package plan

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/integer"
	"github.com/shortq/shortq/sim/internal/model"
)

// With regular arrivals, a link can be nearly deterministic: almost every packet takes the same
// number of attempts. Its state then changes only at a deviation, which is a packet that takes
// another number. The diffusion approximation then underestimates the relaxation time by far.

// A usualService is the service of a unit whose packets all take the most likely number of
// attempts on a good channel.
type usualService struct {
	attempts int64
	steps    float64
	run      float64 // the mean services from one deviation to the next; +Inf if there is none
}

func (p *Plan) usualService() usualService {
	const longest = 2000 // past the last listed error probability, no one number of attempts stands out
	l := p.link
	errorProbs, limit := l.ErrorProbs(), l.AttemptLimit()
	var probs []float64 // of each number of attempts
	undecoded, decoded := 1.0, 0.0
	for attempt := 1; attempt <= longest && undecoded+decoded > 1e-20; attempt++ {
		fails := errorProbs[min(attempt, len(errorProbs))-1]
		undecoded, decoded = undecoded*fails, decoded+undecoded*(1-fails)
		if int64(attempt) == limit {
			probs, undecoded, decoded = append(probs, undecoded+decoded), 0, 0
			break
		}
		probs = append(probs, undecoded*l.FalseACK+decoded*(1-l.FalseNACK))
		undecoded, decoded = undecoded*(1-l.FalseACK), decoded*l.FalseNACK
	}
	likeliest := floats.MaxIdx(probs)
	probs[likeliest] = undecoded + decoded // so that the sum is the probability of a deviation
	return usualService{
		attempts: int64(likeliest) + 1,
		steps:    float64(likeliest+1) * p.Diffusion.Round * p.MeanSize,
		run:      1 / (floats.Sum(probs) * p.MeanSize),
	}
}

// longestRun is the services between deviations beyond which a phase counts as fixed. The phase
// is then that of a link that starts empty, as it is where nothing can ever change it.
const longestRun = 1 << 22

// allowForDeterminism returns the link's relaxation time and crossing time, given what they are
// in the diffusion approximation.
func (p *Plan) allowForDeterminism(s sojourns, relaxation, crossing float64) (float64, float64) {
	l, d, usual := p.link, p.Diffusion, p.usualService()
	places, _ := l.Buffer.Limit()
	bursty := s.packetsPerCycle > 0
	if bursty {
		usual.run = min(usual.run, s.packetsPerCycle/p.MeanSize)
	}
	if d.NeverCatchesUp() {
		relaxation = 0 // a full buffer stays full
	}

	// Here only a deviation adds to the backlog. The wait for one is exponential.
	if d.Overloaded() && usual.steps <= d.Gap && (!bursty || d.NeverCatchesUp()) {
		crossing = max(crossing, relaxationTimes/2*usual.run)
		if !d.NeverCatchesUp() {
			relaxation = max(relaxation, usual.run)
		}
		// A deadline can empty places that a full buffer then keeps from being refilled. Only further
		// deviations settle how long the queue is in the end.
		if places > 0 && l.Policy == link.FCFS && l.Deadline > 0 && !math.IsInf(usual.run, 1) {
			if float64(l.Deadline/l.Step()) < 2*float64(places+2)*d.Service {
				relaxation = max(relaxation, float64(places)*usual.run)
			}
		}
	}

	// Only a deviation moves the sender to the phases that the usual service skips. Bulks can skip
	// phases too, and so can units that are dropped for want of any buffer.
	round := int64(d.Round)
	skips := integer.GCD(usual.attempts*round, p.PhaseSteps) > integer.GCD(round, p.PhaseSteps) ||
		l.Period%l.Step() != 0 && p.PhaseSteps > 1 && (p.MeanSize > 1 || d.room == 0)
	if skips && usual.run < longestRun {
		relaxation = max(relaxation, usual.run)
	}
	p.KeepsPhase = skips && usual.run >= longestRun && !math.IsInf(usual.run, 1)

	// A pattern of bulks lasts until a deviation has disturbed each place. With no deviations it runs
	// in a cycle, which may pass through every state.
	if p.patterned = keepsPattern(l, d); p.patterned {
		lasts := float64(places) * max(1, usual.run)
		if math.IsInf(lasts, 1) {
			lasts = float64(p.PhaseSteps) * math.Exp2(float64(min(places, 64)))
		}
		relaxation = max(relaxation, lasts)
	}
	return relaxation, crossing
}

// keepsPattern reports a full buffer of bulks in two sizes. The size of the bulk in service decides
// when a place is next free, and so the size of the bulk that takes it. The buffer is then a shift
// register with feedback.
func keepsPattern(l link.Link, d Diffusion) bool {
	places, _ := l.Buffer.Limit()
	twoSizes := l.Mode == link.Sync && l.Period > 0 && l.Period < l.Step() && l.Step()%l.Period != 0
	return twoSizes && l.Policy == link.FCFS && places > 0 && d.room == float64(places)*d.Gap
}

// standstill returns the services for which a backlog stays as it is, on a link whose usual service
// just keeps up with regular arrivals. It is 0 for any other link.
func (p *Plan) standstill() float64 {
	usual := p.usualService()
	if usual.steps < p.Diffusion.Gap*(1-1e-12) || math.IsInf(usual.run, 1) || usual.attempts == p.link.AttemptLimit() {
		return 0
	}
	return min(usual.run, model.Horizon)
}

// packetsPerDeviation returns the [tally.Prior]'s field of that name. It is 0 unless the usual service
// makes no queue, one deviation delays several units, and a run that is long enough to be reliable may
// still meet few deviations.
func (p *Plan) packetsPerDeviation() float64 {
	const several = 4
	d, cluster := p.Diffusion, p.Prior.ClusterSize
	if !p.Regenerative || min(cluster, d.Round/d.drift()) < several {
		return 0
	}
	usual, shortestGap := p.usualService(), 1.0
	if d.regular {
		shortestGap = d.Gap
	}
	if usual.steps > shortestGap || usual.run < several*cluster || math.IsInf(usual.run, 1) {
		return 0
	}
	return usual.run * p.MeanSize
}
