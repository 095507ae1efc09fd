package basic

import (
	"math"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/model"
)

// Inputs are the distributions that drive the queue, with times in steps. The gaps between units
// are geometric. The packets in a unit are binomial, given that there are any. The attempts for
// each packet are geometric.
type Inputs struct {
	GapRate      float64 // P(gap > j) = exp(−GapRate·j)
	Trials       int     // the CUs whose arrivals form one unit
	ArrivalOdds  float64 // λ/(1−λ)
	ErrorProb    float64
	AttemptSteps uint64
}

// InputsOf returns the inputs of a basic link.
func InputsOf(l link.Link) Inputs {
	trials := 1
	if l.Mode == link.Sync {
		trials = l.Blocklength
	}
	return Inputs{
		GapRate:      model.GapRate(l),
		Trials:       trials,
		ArrivalOdds:  l.ArrivalProb / (1 - l.ArrivalProb),
		ErrorProb:    l.ErrorProb,
		AttemptSteps: uint64(int64(l.Blocklength) / l.Step()),
	}
}

// sizeProbs returns the probabilities of 1, 2, … packets in a unit, up to the largest size or to
// where they underflow.
func (in Inputs) sizeProbs() []float64 {
	if in.Trials == 1 {
		return []float64{1}
	}
	n := float64(in.Trials)
	var probs []float64
	prob := n * in.ArrivalOdds / math.Expm1(n*math.Log1p(in.ArrivalOdds))
	for k := 1.0; prob > 1e-300; k++ {
		probs = append(probs, prob)
		prob *= (n - k) / (k + 1) * in.ArrivalOdds
	}
	return probs
}

// SizeMoments returns the mean and the variance of the packets in a unit.
func (in Inputs) SizeMoments() (mean, variance float64) {
	if in.Trials == 1 {
		return 1, 0
	}
	n := float64(in.Trials)
	perFrame := n * in.ArrivalOdds / (1 + in.ArrivalOdds)
	mean = perFrame / -math.Expm1(-n*math.Log1p(in.ArrivalOdds))
	return mean, max(0, mean*(1/(1+in.ArrivalOdds)+perFrame-mean))
}

// ServiceMoments returns the mean and the variance of a unit's service time.
func (in Inputs) ServiceMoments() (mean, variance float64) {
	size, sizeVariance := in.SizeMoments()
	packet := float64(in.AttemptSteps) / (1 - in.ErrorProb)
	return size * packet, (size*in.ErrorProb + sizeVariance) * packet * packet
}

// GapMoments returns the mean and the variance of the gap between units.
func (in Inputs) GapMoments() (mean, variance float64) {
	mean = -1 / math.Expm1(-in.GapRate)
	return mean, mean * (mean - 1)
}

// ClusterSize returns the typical number of samples that a busy cycle puts above a high threshold,
// given that it puts any there. A random walk whose steps have mean −μ and variance σ² stays near a
// level for about 2σ²/μ² steps.
func (in Inputs) ClusterSize() float64 {
	service, serviceVariance := in.ServiceMoments()
	gap, gapVariance := in.GapMoments()
	drift := max(gap-service, 1e-15*gap)
	return max(1, 2*(serviceVariance+gapVariance)/(drift*drift)-1)
}
