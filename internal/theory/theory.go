// Package theory is the one place where commands ask for exact values. They come from a closed
// form, or else from the link's Markov chain. A link or a metric need not have either.
package theory

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/shortq/shortq/analytic"
	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/link"
)

// Methods are the ways of finding exact values that a user allows. The zero value allows all.
type Methods struct{ skipsSolver bool }

// Of returns the methods that a scenario allows.
func Of(s *scenario.Scenario) Methods { return Methods{skipsSolver: s.Solver == scenario.Off} }

// Exact has the exact values of one link and metric. Where there are none, every
// value of the metric is NaN.
type Exact struct {
	// Missing says why there are none, or is nil.
	Missing  error
	model    *analytic.Model
	metric   link.Metric
	step     int64
	lossless bool
	hasLoss  bool // the model gives the loss with no further solving
}

// For returns what is known of a link's metric. It may take seconds to solve the link's Markov
// chain. If ctx ends before that, the values are missing for [ErrOutOfTime].
func (m Methods) For(ctx context.Context, l link.Link, metric link.Metric) Exact {
	e := Exact{metric: metric, step: l.Step(), lossless: !l.CanLose()}
	if e.model, e.Missing = analytic.New(l); e.Missing == nil {
		e.hasLoss, e.Missing = true, e.model.Covers(metric)
	}
	switch {
	case !e.Unsupported():
	case m.skipsSolver:
		e.Missing = fmt.Errorf("%s, and the solver is off: %w", prose.Cause(e.Missing), errors.ErrUnsupported)
	default:
		e.solve(ctx, l)
	}
	return e
}

func (e *Exact) solve(ctx context.Context, l link.Link) {
	model, err := solutions.of(l)
	if err != nil {
		e.Missing = err
		return
	}
	e.model = model.Model
	if e.Missing = model.solve(ctx, link.Delay); e.Missing == nil {
		e.hasLoss, e.Missing = true, model.solve(ctx, e.metric)
	}
	if e.Missing != nil && errors.Is(e.Missing, ctx.Err()) {
		e.Missing = ErrOutOfTime
	}
}

// Unsupported reports values that are missing because no method reaches them, and not
// because the link is unstable.
func (e Exact) Unsupported() bool { return errors.Is(e.Missing, errors.ErrUnsupported) }

// A Method says where exact values come from, in the words of the column exact_method. It is "" if
// there are none.
type Method analytic.Method

// Method returns the method of the metric's values.
func (e Exact) Method() Method {
	if e.Missing != nil {
		return ""
	}
	return Method(e.model.Method(e.metric))
}

// Negligible is the probability below which a Markov chain gives no value, unless that is 0.
const Negligible = 1e-38

// Tolerant returns a limit on a probability, raised by the error of floats. An exact tail that equals the
// limit, as 0.1⁵ does 1e-5, is then within it.
func Tolerant(limit float64) float64 { return limit * (1 + 1e-12) }

// IsChain reports the solver's method.
func (m Method) IsChain() bool { return m == Method(analytic.MarkovChain) }

// IsNegligible reports a tail or a loss that is missing only because it is below [Negligible].
func (m Method) IsNegligible(value float64) bool {
	return m.IsChain() && math.IsNaN(value)
}

// WhyNaN says why the method may give no value for a tail.
func (m Method) WhyNaN() string {
	if m.IsChain() {
		return fmt.Sprintf("the value is below %g, which is as deep as the solver goes", Negligible)
	}
	return "the closed form's series would be too long to evaluate to six digits"
}

// Loss returns the link's loss, which may be known even if the metric is not.
func (e Exact) Loss() float64 {
	switch {
	case e.lossless:
		return 0
	case !e.hasLoss:
		return math.NaN()
	}
	return e.model.Loss()
}

// Tail returns P(X ≥ threshold), or NaN: see [Method.WhyNaN]. It may also be NaN once ctx has ended.
func (e Exact) Tail(ctx context.Context, threshold int64) float64 {
	if e.Missing != nil {
		return math.NaN()
	}
	return e.model.TailContext(ctx, e.metric, threshold)
}

// Mean returns the mean in CUs.
func (e Exact) Mean() float64 {
	if e.Missing != nil {
		return math.NaN()
	}
	return e.model.Mean(e.metric)
}

// Approximations are the paper's stand-ins for a tail, or NaN where they do not apply.
type Approximations struct{ Saddlepoint, NetCalc, NetCalcBulk float64 }

// NoApproximations returns approximations that are all NaN.
func NoApproximations() Approximations {
	return Approximations{Saddlepoint: math.NaN(), NetCalc: math.NaN(), NetCalcBulk: math.NaN()}
}

// Approximations returns the approximations at a threshold.
func (e Exact) Approximations(threshold int64) Approximations {
	a := NoApproximations()
	if e.Missing != nil {
		return a
	}
	a.Saddlepoint = e.model.Saddlepoint(e.metric, threshold)
	if e.metric == link.Delay {
		if printed, bulk, ok := e.model.NetCalc(threshold); ok {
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
