package compare

import (
	"context"

	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
	"github.com/shortq/shortq/validate"
)

// AtThresholds returns a curve that is not tested, and whose Rows are at some thresholds only.
// Its Quantiles are at the given levels.
func AtThresholds(ctx context.Context, s *scenario.Scenario, p scenario.Point, metric link.Metric, tally *sim.Tally, thresholds []int64, levels ...float64) (Curve, error) {
	curve, err := validate.NewCurve(tally, metric, s.Confidence)
	if err != nil {
		return Curve{}, err
	}
	c := Simulated(p, metric, tally, s.Confidence, Unchecked)
	c.Shortfall = curve.Shortfall()
	if mean, ok := curve.Mean(); ok {
		c.Mean = mean
	}
	for _, threshold := range thresholds {
		c.Rows = append(c.Rows, SimulatedRow(tally, curve, metric, threshold))
	}
	c.addQuantiles(tally, curve, levels)
	_ = c.addExact(ctx, s, thresholds) // the rows show what is missing
	c.Requested = c.Rows
	return c, nil
}

// Unsimulated is AtThresholds with no tally.
func Unsimulated(ctx context.Context, s *scenario.Scenario, p scenario.Point, metric link.Metric, thresholds []int64, levels ...float64) Curve {
	c := Blank(p, metric, Unchecked)
	for _, threshold := range thresholds {
		c.Rows = append(c.Rows, BlankRow(threshold))
	}
	for _, level := range levels {
		c.Quantiles = append(c.Quantiles, c.QuantileAt(level))
	}
	_ = c.addExact(ctx, s, thresholds) // the rows show what is missing
	c.Requested = c.Rows
	return c
}
