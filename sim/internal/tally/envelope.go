package tally

import (
	"math"

	"github.com/shortq/shortq/link"
)

// An Envelope bounds the weight that one path of exponential tilting gives a tail. It sets the
// fixed-point scale that turns weights into a tally's integers. It also says how much a path that
// has yet to occur could matter. It knows the delay, the peak age and the age. Package tilt
// explains the paths.
type Envelope struct {
	LeastService float64 // in steps
	GapRate      float64 // P(gap > j) = exp(−GapRate·j)
	Theta        float64 // the tilt of the random walk
	FirstWeight  float64 // the largest weight of the walk's first service
	LastWeight   float64 // the largest weight of a peak age's last service
	Spread       float64 // 1 − exp(−θ·E[tilted service]), which is how far weights differ
}

// resolution is the fixed-point unit as a share of the envelope.
const resolution = 1.0 / (1 << 24)

// Least returns the value that a metric is sure to reach.
func (e *Envelope) Least(m link.Metric) float64 {
	switch m {
	case link.PeakAge:
		return e.LeastService + e.LeastService
	case link.Age:
		return e.LeastService + 1
	}
	return e.LeastService
}

// Stratum returns the width of the strata in which long gaps are sampled.
func (e *Envelope) Stratum() float64 { return math.Ceil(1/e.GapRate) + 1 }

// height returns the envelope at a value, with the walk's part and the gap's part scaled.
func (e *Envelope) height(m link.Metric, steps, walkScale, gapScale float64) float64 {
	if m == link.Age {
		m = link.PeakAge // whose envelope bounds the age too
	}
	beyond := steps - e.Least(m)
	walk := walkScale * e.FirstWeight * math.Exp(-e.Theta*max(0, beyond))
	if m == link.Delay {
		return walk
	}
	gap := math.Exp(-e.GapRate * (beyond + e.LeastService - 1))
	return e.LastWeight * (gapScale*gap + walk*(1-gap))
}

// Unit returns the weight that a count of 1 stands for in the tail at a value.
func (e *Envelope) Unit(m link.Metric, steps uint64) float64 {
	if float64(steps) <= e.Least(m) {
		return resolution
	}
	return resolution * max(1e-300, e.height(m, float64(steps), 1, 1))
}

// increment returns how far the weights of two paths can differ in the tail at a value.
func (e *Envelope) increment(m link.Metric, steps uint64) float64 {
	if float64(steps) <= e.Least(m) {
		return 0
	}
	// A gap that just reaches the value, in place of one that just misses it, changes the weight
	// by the probability of a whole stratum.
	jump := math.Exp(e.GapRate*(e.Stratum()-1)) - math.Exp(-e.GapRate)
	return e.height(m, float64(steps), e.Spread, jump)
}

// area sums the envelope over all values beyond the least one.
func (e *Envelope) area(m link.Metric, walkScale float64) float64 {
	walk := walkScale * e.FirstWeight / math.Expm1(e.Theta)
	if m == link.Delay {
		return walk
	}
	walk += walkScale * e.FirstWeight * (e.Least(link.PeakAge) - e.Least(m))
	return e.LastWeight * (walk + 1/math.Expm1(e.GapRate))
}

// MeanUnit returns the steps that a count of 1 stands for in the sum of a metric's values.
func (e *Envelope) MeanUnit(m link.Metric) float64 {
	return resolution * (e.Least(m) + e.area(m, 1))
}

func (e *Envelope) meanIncrement(m link.Metric) float64 { return e.area(m, e.Spread) }

// FallsBelow returns a delay or a peak age from which the envelope, and so the tail, is below a
// probability.
func (e *Envelope) FallsBelow(m link.Metric, prob float64) uint64 {
	beyond := math.Log(e.FirstWeight/prob) / e.Theta
	if m == link.PeakAge {
		beyond = math.Log(2*e.FirstWeight*e.LastWeight/prob) / min(e.Theta, e.GapRate)
	}
	return uint64(min(e.Least(m)+beyond+2, 1<<52))
}
