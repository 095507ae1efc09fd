package compare

import (
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/theory"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
	"github.com/shortq/shortq/validate"
)

// AtThresholds returns a curve that is not tested, and whose Rows are at some thresholds only.
func AtThresholds(p scenario.Point, metric link.Metric, tally *sim.Tally, confidence float64, thresholds []int64) (Curve, error) {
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
	c.addForms()
	return c, nil
}

// Unsimulated is AtThresholds with no tally.
func Unsimulated(p scenario.Point, metric link.Metric, thresholds []int64) Curve {
	c := Blank(p, metric, Unchecked)
	for _, threshold := range thresholds {
		c.Rows = append(c.Rows, BlankRow(threshold))
	}
	c.addForms()
	return c
}

func (c *Curve) addForms() {
	forms := theory.For(c.Point.Link, c.Metric)
	c.ExactMean, c.ExactLoss, c.Requested = forms.Mean(), forms.Loss(), c.Rows
	for i, r := range c.Rows {
		c.Rows[i].Reference, c.Rows[i].Approximations = forms.Tail(r.Threshold), forms.Approximations(r.Threshold)
	}
}
