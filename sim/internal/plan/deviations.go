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
	// The service in progress at a random time is so long that about this many mean ones would fit in it.
	// A limited buffer does not shorten that.
	var slowest float64
	if d.room < math.Inf(1) && p.link.Policy != link.Preempt {
		slowest = 2 * d.ServiceVariance / (d.Service * d.Service)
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

// isTooShortFor reports that the planned warm-up would leave a bias on a link with some relaxation time.
func (p *Plan) isTooShortFor(relaxation float64) bool {
	const enough = 6 // relaxation times leave 0.2% of the initial state's effect
	d := p.Diffusion
	return float64(p.WarmUp) < enough*relaxation*max(1, d.Service/d.Gap)
}
