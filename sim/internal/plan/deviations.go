package plan

import (
	"math"

	"github.com/shortq/shortq/link"
)

// The diffusion approximation takes a queue to move in small steps. A rare and long service, such as
// one whose retries nearly all fail, moves it in one leap, and can then be far slower to forget.

// farSlower is the factor from which a longer relaxation time takes the place of the diffusion's.
const farSlower = 4

// relaxationByDeviations returns the relaxation time in services that such leaps cause, given the
// crossing time of the diffusion approximation.
func (p *Plan) relaxationByDeviations(crossing float64) float64 {
	d := p.Diffusion
	var slowest float64
	if d.room < math.Inf(1) && p.link.Policy != link.Preempt { // a limited buffer hides long services from the diffusion
		slowest = p.longServices()
	}
	if d.regular || p.Regenerative { // for regular arrivals, see allowForDeterminism
		return slowest
	}

	// Between two deviations the queue moves only as the usual service moves it.
	usual, between := p.usualService(), d
	between.Service = usual.steps
	between.variance = d.variance - d.ServiceVariance + (p.MeanSize-1)*math.Pow(usual.steps/p.MeanSize, 2)
	if settling := min(usual.run, between.crossingTime()); settling > farSlower*crossing {
		return max(slowest, settling)
	}
	return slowest
}

// longServices returns the second moment of a service over its squared mean, as far as it comes from
// packets that reach the last error probability of the list. About so many mean services fit in the one
// that is in progress at a random time. It returns 0 if those packets take very little of the time.
func (p *Plan) longServices() float64 {
	const leastShare = 1e-3
	l, d := p.link, p.Diffusion
	errorProbs := l.ErrorProbs()
	last, reach := len(errorProbs)-1, 1.0
	for _, fails := range errorProbs[:last] {
		reach *= fails * (1 - l.FalseACK)
	}
	streak := 1 / (1 - errorProbs[last]*(1-l.FalseACK)) // the further attempts of such a packet
	if limit := l.AttemptLimit(); limit > 0 {
		streak = max(0, min(streak, float64(limit)-float64(last)))
	}
	services := streak * d.Round / d.Service
	if share := reach * p.MeanSize * services; share >= leastShare {
		return 2 * share * services
	}
	return 0
}

// isTooShortFor reports that the planned warm-up would leave a bias on a link with some relaxation time.
func (p *Plan) isTooShortFor(relaxation float64) bool {
	const enough = 6 // relaxation times leave 0.2% of the initial state's effect
	d := p.Diffusion
	return float64(p.WarmUp) < enough*relaxation*max(1, d.Service/d.Gap)
}
