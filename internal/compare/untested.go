package compare

import (
	"context"

	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/theory"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
	"github.com/shortq/shortq/validate"
)

// AtThresholds returns a curve that is not tested, and whose Rows are at some thresholds only.
func AtThresholds(ctx context.Context, p scenario.Point, metric link.Metric, tally *sim.Tally, confidence float64, thresholds []int64) (Curve, error) {
	curve, err := validate.NewCurve(tally, metric, confidence)
	if err != nil {
		return Curve{}, err
	}
	c := Simulated(p, metric, tally, confidence, Unchecked)
	c.Shortfall = curve.Shortfall()
	if mean, ok := curve.Mean(); ok {
		c.Mean = mean
	}
	for _, threshold := range thresholds {
		c.Rows = append(c.Rows, SimulatedRow(tally, curve, metric, threshold))
	}
	c.addForms(ctx, thresholds)
	return c, nil
}

// Unsimulated is AtThresholds with no tally.
func Unsimulated(ctx context.Context, p scenario.Point, metric link.Metric, thresholds []int64) Curve {
	c := Blank(p, metric, Unchecked)
	for _, threshold := range thresholds {
		c.Rows = append(c.Rows, BlankRow(threshold))
	}
	c.addForms(ctx, thresholds)
	return c
}

// addForms gives the rows, which are at the thresholds, their exact values.
func (c *Curve) addForms(ctx context.Context, thresholds []int64) {
	forms := theory.Evaluate(ctx, c.Point.Link, c.Metric, thresholds)
	c.ExactMean, c.ExactLoss, c.Requested = forms.Mean, forms.Loss, c.Rows
	for i := range c.Rows {
		c.Rows[i].Reference, c.Rows[i].Approximations = forms.Tails[i], forms.Approximations[i]
	}
}
