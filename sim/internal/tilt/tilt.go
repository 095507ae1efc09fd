package tilt

import (
	"math"

	"github.com/shortq/shortq/sim/internal/basic"
)

// tiltService returns the inputs under which a service time s is exp(θs)/E[exp(θS)] times as
// likely, and ln E[exp(θS)]. Tilted attempts stay geometric, and tilted sizes stay binomial. The
// logarithm is +Inf if there is no such distribution.
func tiltService(in basic.Inputs, theta float64) (tilted basic.Inputs, logMGF float64) {
	perAttempt := theta * float64(in.AttemptSteps)
	tilted = in
	if tilted.ErrorProb = math.Exp(math.Log(in.ErrorProb) + perAttempt); tilted.ErrorProb >= 1 {
		return in, math.Inf(1)
	}
	perPacket := math.Log1p(-in.ErrorProb) + perAttempt - math.Log1p(-tilted.ErrorProb)
	if in.Trials == 1 {
		return tilted, perPacket
	}
	tilted.ArrivalOdds *= math.Exp(perPacket)
	nonEmpty := func(odds float64) float64 { return math.Expm1(float64(in.Trials) * math.Log1p(odds)) }
	return tilted, math.Log(nonEmpty(tilted.ArrivalOdds) / nonEmpty(in.ArrivalOdds))
}

// tiltWalk is tiltService with the gaps shortened by the same θ. It also returns
// ln E[exp(θ(service − gap))].
func tiltWalk(in basic.Inputs, theta float64) (tilted basic.Inputs, logService, logStep float64) {
	tilted, logService = tiltService(in, theta)
	tilted.GapRate += theta
	logGap := math.Log(math.Expm1(-in.GapRate)/math.Expm1(-tilted.GapRate)) - theta
	return tilted, logService, logService + logGap
}

// bestTheta returns the θ > 0 with E[exp(θ(service − gap))] = 1, the Cramér–Lundberg root. It returns
// a smaller θ if a single tilted service would otherwise overshoot a tail of exp(−logDepth). That
// happens in light traffic, where nearly every path would then miss every threshold.
func bestTheta(in basic.Inputs, logDepth float64) float64 {
	low, high := 0.0, 700/float64(in.AttemptSteps)
	for range 128 {
		theta := (low + high) / 2
		tilted, _, logStep := tiltWalk(in, theta)
		service, _ := tilted.ServiceMoments()
		if logStep <= 0 && theta*(service-float64(in.AttemptSteps)) <= max(logDepth/2, 4*theta) {
			low = theta
		} else {
			high = theta
		}
	}
	return max(low, 1e-18)
}
