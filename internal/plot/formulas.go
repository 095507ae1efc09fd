package plot

import (
	"context"

	"github.com/shortq/shortq/internal/chart"
	"github.com/shortq/shortq/internal/compare"
	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/scenario"
)

// DefaultX returns the key to draw a scenario's exact values against if the user names none.
// It returns nil, for CCDFs, if there are several thresholds and y is a tail or not given.
func DefaultX(s *scenario.Scenario, y chart.Quantity) *scenario.Key {
	if len(s.Thresholds) >= 2 && (y == "" || y == chart.Tail) {
		return nil
	}
	return s.Abscissa()
}

// OfFormulas returns the plot of the exact values at a sweep's stable points. The sweep gives
// the request its metrics, thresholds and target. A CCDF runs from the first threshold to the last.
func OfFormulas(ctx context.Context, r Request, sweep *scenario.Sweep) (*Plot, error) {
	r.Metrics, r.Thresholds, r.Target = sweep.Scenario.Metrics, sweep.Scenario.Thresholds, sweep.Scenario.Target
	r.Levels = sweep.Scenario.Quantiles
	if r.Quantity == chart.CCDF && len(r.Thresholds) < 2 {
		return nil, input.Errorf("--plot: needs a range of --thresholds, or a key with several values")
	}
	if err := r.ChooseQuantity(); err != nil {
		return nil, err
	}
	p, points := &Plot{request: r, folders: []string{""}}, sweep.StablePoints()
	if err := p.arrange([][]scenario.Point{points}, len(sweep.Points)-len(points)); err != nil {
		return nil, err
	}
	return p, p.forEach(ctx, func(s *chart.Subject) error {
		thresholds := s.Thresholds()
		if r.Quantity == chart.CCDF {
			thresholds = chart.Thresholds(s.Point, r.Thresholds[0], r.Thresholds[len(r.Thresholds)-1])
		}
		s.Curve = new(compare.Unsimulated(ctx, &sweep.Scenario, s.Point, s.Metric, thresholds, s.Levels()...))
		return nil
	})
}
