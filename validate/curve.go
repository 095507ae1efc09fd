package validate

import (
	"errors"
	"fmt"
	"math"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
)

// A Curve is the simulated distribution of one metric.
type Curve struct {
	tally           *sim.Tally
	metric          link.Metric
	samples, chunks float64
	sojourns        float64 // the expected number of sojourns in the bad state
	floor           float64 // see [sim.Basis]; above 0 only with importance splitting
	drift           float64 // see [sim.Basis]
	freedom         float64 // the degrees of freedom of the variances
	quantile        float64 // the quantile of Student's t for the confidence
	stored          *storedRows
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
	basis := tally.Basis(metric)
	freedom := max(1, basis.DegreesOfFreedom)
	return &Curve{
		tally: tally, metric: metric, samples: basis.Samples, chunks: float64(basis.Chunks), sojourns: basis.Spells, floor: basis.Floor, drift: basis.Drift,
		freedom: freedom, quantile: studentQuantile(confidence, freedom), stored: new(storedRows),
	}, nil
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

// Tail returns the interval for P(X ≥ threshold), with the threshold in channel uses (CUs). It
// reports false where [sim.Tally.Tail] does; use [Curve.Bracket] at such a threshold. A
// threshold that no sample has reached gets a positive upper limit.
func (c *Curve) Tail(threshold int64) (Interval, bool) {
	e, ok := c.tally.Tail(c.metric, threshold)
	if !ok {
		return Interval{}, false
	}
	return c.tailInterval(e), true
}

func (c *Curve) tailInterval(e sim.Estimate) Interval {
	if c.tally.Weighted() {
		i := c.weightedInterval(e)
		// With importance splitting, particles reach a threshold in clusters, and a run with
		// too few clusters also underestimates its variance. As in Wilson's interval, the
		// limit that allows more of the rarer outcome is moved outwards.
		if shift := c.quantile * c.quantile * e.Grain / 2; c.floor > 0 && e.Value < 0.5 {
			i.High += shift
		} else if c.floor > 0 {
			i.Low = max(0, i.Low-shift)
		}
		return Interval{i.Value, i.Low, min(1, i.High)}
	}

	// Work with the rarer outcome, hits or misses, counted in clusters. The factor 1 − p turns
	// the Poisson variance into the binomial variance.
	hits := c.hits(e)
	rarer := min(hits, c.samples-hits)
	cluster, _ := c.clusterSize(e, intervalPrior)
	cluster *= 1 - rarer/c.samples
	low, high := poissonLimits(rarer/cluster, c.quantile)
	low, high = low*cluster/c.samples, min(1, high*cluster/c.samples)
	if rarer < hits {
		low, high = 1-high, 1-low
	}
	return Interval{e.Value, low, high}
}

// hits returns an estimate's count, even one that is too large for an int64.
func (c *Curve) hits(e sim.Estimate) float64 {
	if e.Count == math.MaxInt64 {
		return e.Value * c.samples
	}
	return float64(e.Count)
}

// Mean returns the interval for the mean, in CUs. It reports false for an empty
// tally, and for a metric that has no mean.
func (c *Curve) Mean() (Interval, bool) {
	e, ok := c.tally.Mean(c.metric)
	if !ok {
		return Interval{}, false
	}
	if c.tally.Weighted() {
		return c.weightedInterval(e), true
	}
	// A short run is more likely to miss long busy cycles than to have too many,
	// so the interval is symmetric in the logarithm.
	const widest = 50 // keeps the limits finite
	ratio := math.Exp(min(c.quantile*c.standardError(e, meanPrior)/e.Value, widest))
	return Interval{e.Value, e.Value / ratio, e.Value * ratio}, true
}

// weightedInterval returns the interval for an estimate of the rare engine. With z the
// quantile, it allows for z² unseen increments. If the measured variance is 0, the half-width
// is then z² increments, which is about the Poisson limit for a count of 0.
func (c *Curve) weightedInterval(e sim.Estimate) Interval {
	half := c.quantile * c.standardError(e, c.quantile*c.quantile)
	return Interval{e.Value, max(0, e.Value-half), e.Value + half}
}

// poissonLimits returns Byar's limits for the mean of a Poisson count, which
// need not be whole, at z standard deviations. They rest on the cube root of a
// gamma variable of shape k being nearly normal, with mean 1 − 1/(9k) and
// variance 1/(9k) in units of ∛k.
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
