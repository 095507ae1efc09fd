package validate

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
)

// A Curve is the simulated distribution of one metric.
type Curve struct {
	tally    *sim.Tally
	metric   link.Metric
	samples  float64
	freedom  float64 // of the variances
	quantile float64 // of Student's t, for the confidence
}

// NewCurve returns a metric's curve, with intervals of the given confidence.
// The tally must not change while the curve is in use.
func NewCurve(tally *sim.Tally, metric link.Metric, confidence float64) (*Curve, error) {
	if tally == nil {
		return nil, errors.New("the tally is nil")
	}
	if err := metric.Validate(); err != nil {
		return nil, err
	}
	if !(confidence > 0 && confidence < 1) {
		return nil, fmt.Errorf("confidence is %g: want above 0 and below 1", confidence)
	}
	c := &Curve{tally: tally, metric: metric, samples: float64(tally.Samples()), freedom: max(1, tally.DegreesOfFreedom())}
	c.quantile = -distuv.StudentsT{Sigma: 1, Nu: c.freedom}.Quantile((1 - confidence) / 2)
	return c, nil
}

// An Interval is an estimate with its confidence limits.
type Interval struct{ Value, Low, High float64 }

// RelativeHalfWidth returns half of the interval's width as a share of the
// estimate, or +Inf if the estimate is 0.
func (i Interval) RelativeHalfWidth() float64 {
	if i.Value <= 0 {
		return math.Inf(1)
	}
	return (i.High - i.Low) / (2 * i.Value)
}

// Tail returns the interval for P(X ≥ threshold), with the threshold in CUs. It
// reports false where [sim.Tally.Tail] does. A threshold that no sample has
// reached gets a positive upper limit.
func (c *Curve) Tail(threshold int64) (Interval, bool) {
	e, ok := c.tally.Tail(c.metric, threshold)
	if !ok {
		return Interval{}, false
	}
	if c.tally.Weighted() {
		i := c.normalInterval(e, c.quantile*c.quantile)
		return Interval{i.Value, i.Low, min(1, i.High)}, true
	}

	// Work with the rarer outcome, hits or misses, counted in clumps.
	rarer := min(float64(e.Count), c.samples-float64(e.Count))
	clump, _ := c.clumpSize(e, intervalPrior)
	clump *= 1 - rarer/c.samples
	low, high := poissonLimits(rarer/clump, c.quantile)
	low, high = low*clump/c.samples, min(1, high*clump/c.samples)
	if rarer < float64(e.Count) {
		low, high = 1-high, 1-low
	}
	return Interval{e.Value, low, high}, true
}

// Mean returns the interval for the mean, in CUs. It reports false for an empty tally.
func (c *Curve) Mean() (Interval, bool) {
	e, ok := c.tally.Mean(c.metric)
	if !ok {
		return Interval{}, false
	}
	if c.tally.Weighted() {
		return c.normalInterval(e, c.quantile*c.quantile), true
	}
	// A short run is more likely to miss long busy cycles than to have too many,
	// so the interval is symmetric in the logarithm.
	ratio := math.Exp(min(c.quantile*c.standardError(e, meanPrior)/e.Value, 50))
	return Interval{e.Value, e.Value / ratio, e.Value * ratio}, true
}

// Weights, in clumps, of the engine's guess at a clump's size against what the
// data show. A test leans on the guess for longer, since it works at far smaller
// error rates than an interval does.
const (
	intervalPrior = 4
	testPrior     = 20
	meanPrior     = 10
)

// clumpSize returns the ratio of a count's variance to the binomial one, and the
// number of clumps behind that figure. The measured ratio tends to be too small
// when a row has only caught small clumps, so it is drawn up towards the guess.
func (c *Curve) clumpSize(e sim.Estimate, prior float64) (size, clumps float64) {
	guess := e.Grain * c.samples
	binomial := float64(e.Count) * (1 - e.Value)
	if binomial == 0 {
		return guess, prior
	}
	measured := e.Variance * c.samples * c.samples / binomial
	clumps = binomial / max(measured, 1)
	if c.tally.Chunks() < 8 {
		clumps = 0 // so few chunks say little about their scatter
	}
	return max(measured, (clumps*measured+prior*guess)/(clumps+prior)), clumps + prior
}

// standardError adds some grains to the measured variance, for the events that
// are too rare to have been seen, and a floor for the rounding of weights.
func (c *Curve) standardError(e sim.Estimate, grains float64) float64 {
	variance := e.Variance + grains*e.Grain*e.Grain
	if c.tally.Weighted() {
		variance += 1e-18 * e.Value * e.Value
	}
	return math.Sqrt(variance)
}

func (c *Curve) normalInterval(e sim.Estimate, grains float64) Interval {
	half := c.quantile * c.standardError(e, grains)
	return Interval{e.Value, max(0, e.Value-half), e.Value + half}
}

// poissonLimits returns Byar's limits for the mean of a Poisson count, which
// need not be whole, at z standard deviations.
func poissonLimits(count, z float64) (low, high float64) {
	limit := func(k, z float64) float64 {
		root := max(0, 1-1/(9*k)+z/(3*math.Sqrt(k)))
		return k * root * root * root
	}
	if count > 0 {
		low = limit(count, -z)
	}
	return low, limit(count+1, z)
}
