// Package theory is the one place where commands ask for a closed form. A link or
// a metric need not have one.
package theory

import (
	"context"
	"errors"
	"math"

	"github.com/shortq/shortq/analytic"
	"github.com/shortq/shortq/link"
)

// Forms are the closed forms of one link and metric. Where there are none, every
// value of the metric is NaN.
type Forms struct {
	// Missing says why there are none, or is nil.
	Missing  error
	model    *analytic.Model
	metric   link.Metric
	lossless bool
}

// For returns what is known of a link's metric.
func For(l link.Link, metric link.Metric) Forms {
	model, err := analytic.New(l)
	if err == nil {
		err = model.Covers(metric)
	}
	return Forms{Missing: err, model: model, metric: metric, lossless: !l.CanLose()}
}

// Unsupported reports forms that are missing for lack of a theorem, and not
// because the link is unstable.
func (f Forms) Unsupported() bool { return errors.Is(f.Missing, errors.ErrUnsupported) }

// OutOfReach is the reason for a value that is NaN although there is a closed form.
const OutOfReach = "the closed form's series would be too long to evaluate to six digits"

// Loss returns the link's, which may be known even if the metric is not.
func (f Forms) Loss() float64 {
	switch {
	case f.lossless:
		return 0
	case f.model == nil:
		return math.NaN()
	}
	return f.model.Loss()
}

// Tail returns P(X ≥ threshold), or NaN if that is [OutOfReach]. It may also be NaN once ctx has ended.
func (f Forms) Tail(ctx context.Context, threshold int64) float64 {
	if f.Missing != nil {
		return math.NaN()
	}
	return f.model.TailContext(ctx, f.metric, threshold)
}

// Mean returns the mean in CUs.
func (f Forms) Mean() float64 {
	if f.Missing != nil {
		return math.NaN()
	}
	return f.model.Mean(f.metric)
}

// Approximations are the paper's stand-ins for a tail, or NaN where they do not apply.
type Approximations struct{ Saddlepoint, NetCalc, NetCalcBulk float64 }

// NoApproximations returns approximations that are all NaN.
func NoApproximations() Approximations {
	return Approximations{Saddlepoint: math.NaN(), NetCalc: math.NaN(), NetCalcBulk: math.NaN()}
}

// Approximations returns the approximations at a threshold.
func (f Forms) Approximations(threshold int64) Approximations {
	a := NoApproximations()
	if f.Missing != nil {
		return a
	}
	a.Saddlepoint = f.model.Saddlepoint(f.metric, threshold)
	if f.metric == link.Delay {
		if printed, bulk, ok := f.model.NetCalc(threshold); ok {
			a.NetCalc, a.NetCalcBulk = printed, bulk
		}
	}
	return a
}

// Arrivals returns the arrival probabilities at which P(X ≥ threshold) ≤ target,
// and the same by the network-calculus bound where that applies.
func Arrivals(l link.Link, metric link.Metric, threshold int64, target float64) (exact, netCalc analytic.Arrivals, err error) {
	exact, err = analytic.FeasibleArrivals(l, metric, threshold, target)
	if err != nil || metric != link.Delay || l.Mode != link.Sync {
		return exact, netCalc, err
	}
	if netCalc, err = analytic.NetCalcArrivals(l, threshold, target); errors.Is(err, errors.ErrUnsupported) {
		err = nil
	}
	return exact, netCalc, err
}
