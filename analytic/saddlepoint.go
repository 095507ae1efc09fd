package analytic

import (
	"math"

	"github.com/shortq/shortq/link"
)

// Saddlepoint returns the paper's saddlepoint approximation of [Model.Tail].
// At and below the mean it approximates P(X < threshold) in the same way and
// returns the complement. It is good on a logarithmic scale only.
// It is NaN except for the delay and the peak age of the paper's link.
func (m *Model) Saddlepoint(metric link.Metric, threshold int64) float64 {
	if !m.inPaper(metric) {
		return math.NaN()
	}
	return m.paper.saddlepoint(metric, threshold)
}

func (m *paper) saddlepoint(metric link.Metric, threshold int64) float64 {
	excess := m.steps(threshold) - m.least(metric)
	if excess <= 0 {
		return 1
	}
	if metric != link.PeakAge && m.neverQueues() {
		return 0
	}
	value, ok := m.interpolatedSaddlepoint(metric, excess)
	if !ok {
		value, _ = m.searchedSaddlepoint(metric, float64(excess))
	}
	return value
}

// searchedSaddlepoint returns the approximation at some steps above the metric's least value.
func (m *paper) searchedSaddlepoint(metric link.Metric, excess float64) (float64, searchPath) {
	theta, kappa, path := m.saddle(metric, excess)
	// With B₀(y) = y·exp(y²/2)·Q(y), the paper's factor B₀(θσ)/(σ(1−e^−θ)) is scaledQ(θσ)
	// times θ/(1−e^−θ). The approximations of both tails tend to ½ at the mean.
	scale := math.Exp(math.Log(kappa.exp)-theta*excess) * scaledQ(math.Abs(theta)*math.Sqrt(max(0, kappa.d2)))
	scale /= jet{v: -theta}.exprel().v
	if theta < 0 {
		return max(0, 1-scale), path
	}
	return probability(scale), path
}

// saddle solves κ′(θ) = excess by Newton's method on 1/κ′, which is nearly
// straight towards a pole, and bisects whenever that leaves the bracket. A point
// past the radius of convergence counts as too high.
func (m *paper) saddle(metric link.Metric, excess float64) (theta float64, found cumulant, path searchPath) {
	low, high, x, k := -50.0, 700.0, 0.0, m.delayAtZero
	if metric == link.PeakAge {
		k = m.peakAtZero
	}
	found.exp = 1
	// Where κ′ grows like eˣ a step gains less than 1, so there must be enough of
	// them to cross the whole bracket.
	for range 1000 {
		if k.exists {
			theta, found = x, k
		}
		if k.exists && k.d1 < excess {
			low = x
		} else {
			high = x
		}
		miss, allowed := math.Abs(k.d1-excess), 1e-9*excess
		path.noteMiss(miss / allowed)
		if k.exists && miss <= allowed || high-low <= 1e-15*math.Abs(high) {
			break
		}
		path.add(x == low) // which side of the saddlepoint this step was on
		x += (1 - k.d1/excess) * k.d1 / k.d2
		bisects := !k.exists || !(x > low && x < high)
		if path.add(bisects); bisects {
			x = (low + high) / 2
		}
		k = m.cumulant(metric, x)
	}
	return theta, found, path
}

// A cumulant is the cumulant generating function κ(x) = ln E[exp(x·(X − least))] at some x. It
// holds exp(κ), κ′ and κ″. The search needs only the derivatives, so the logarithm is left for
// the end.
type cumulant struct {
	exp, d1, d2 float64
	exists      bool
}

func (m *paper) cumulant(metric link.Metric, x float64) cumulant {
	at := jet{x, 1, 0}
	service, g, ok := m.transforms(at)
	g = g.mul(service)
	if ok && metric == link.PeakAge {
		// Theorem 4, where p is the probability of a step with no arrival. The gap adds
		// a pole at s = 1/p, which is the nearest one in light traffic.
		logP := float64(m.link.Step()) * m.logQ
		if x+logP >= 0 {
			return cumulant{}
		}
		shifted := at.plus(logP)
		ownService, wait, _ := m.transforms(shifted)
		late := ownService.mul(wait).times(m.idleService)
		g = service.mul(g.add(late.mul(at.expm1()).div(shifted.expm1().times(-1))))
	}
	d1 := g.d1 / g.v
	d2 := g.d2/g.v - d1*d1
	return cumulant{g.v, d1, d2, ok && g.v > 0 && !math.IsInf(d2, 0) && d2 >= 0}
}

// transforms returns the two factors of Theorem 1 or 3 at s = eˣ. service generates the
// service time less one attempt, and wait generates the waiting time. It reports false beyond
// the radius of convergence.
func (m *paper) transforms(x jet) (service, wait jet, ok bool) {
	attempt := x.times(float64(m.least(link.Delay)))
	retries, grown := jet{v: 1}, math.Exp(attempt.v)
	if m.eps > 0 {
		retries = attempt.expm1Given(grown).times(-m.eps).plus(1 - m.eps) // 1 − εs^attempt
	}
	service = jet{v: 1 - m.eps}.div(retries)
	// work is (A(s)−1)/(s−1), where A generates the work that arrives in a step.
	var work jet
	if m.link.Mode == link.Async || m.n == 1 {
		work = attempt.exprelGiven(grown).div(x.exprel()).times(m.n * m.lambda).div(retries)
	} else {
		work = m.binomialSlope(x.expm1().div(retries).times(m.lambda)).times(m.n * m.lambda).div(retries)
		packet := service.mul(x.exp())
		service = service.mul(m.binomialSlope(packet.times(m.odds()))).times(1 / m.unitSlope)
	}
	free := work.times(-1).plus(1)
	return service, jet{v: m.idle}.div(free), retries.v > 0 && free.v > 0
}

// binomialSlope returns ((1+u)ⁿ − 1)/(nu).
func (m *paper) binomialSlope(u jet) jet {
	log := u.log1p()
	return log.times(m.n).exprel().div(log.exprel())
}

// scaledQ returns exp(y²/2)·Q(y), for y ≥ 0 and Q the Gaussian tail.
func scaledQ(y float64) float64 {
	if y < 30 {
		return math.Exp(y*y/2) * math.Erfc(y/math.Sqrt2) / 2
	}
	r := 1 / (y * y)
	return (1 - r*(1-3*r*(1-5*r))) / (y * math.Sqrt(2*math.Pi))
}
