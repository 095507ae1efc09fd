package campaign

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/parallel"
	"github.com/shortq/shortq/internal/prose"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/sim"
)

// CheckSupport refuses a sweep with a setting or a metric that its engine would ignore. A link with several sources
// or with doppler whose steady state is out of reach is skipped instead, with a warning, as long as some stable point remains.
//
// That takes a pilot run for some links, so progress is told the share of the points that are checked.
func CheckSupport(ctx context.Context, sweep *scenario.Sweep, workers int, progress func(share float64)) (warnings []string, err error) {
	s := &sweep.Scenario
	var kept []scenario.Point
	var firstSkipped error
	done, skippedBefore := 0, len(sweep.Skipped)
	err = parallel.Ordered(ctx, workers, slices.Values(sweep.Points), func(_ context.Context, p scenario.Point) (refusal, _ error) {
		if s.Engine == sim.Rare && p.Stable() {
			return s.Config(p, nil).Validate(), nil // which checks the depth too
		}
		return s.Engine.Supports(p.Link, s.Metrics...), nil
	}, func(refusal error) error {
		p := sweep.Points[done]
		done++
		if progress(float64(done) / float64(len(sweep.Points))); refusal == nil {
			p.Index = len(kept) + 1
			kept = append(kept, p)
			return nil
		}
		fault := input.Errorf("point %d (%v): %s", p.Index, p, prose.Cause(refusal))
		if !p.IsShared() && !p.HasDoppler() || s.Engine == sim.Rare || !errors.Is(refusal, errors.ErrUnsupported) {
			return fault
		}
		if firstSkipped == nil {
			firstSkipped = fault
		}
		sweep.Skip(fmt.Sprintf("%v: %s", p, prose.Cause(refusal)))
		return nil
	})
	if err != nil {
		return nil, err
	}
	if firstSkipped != nil && !slices.ContainsFunc(kept, scenario.Point.Stable) {
		return nil, firstSkipped
	}
	sweep.Points = kept
	for _, skipped := range sweep.Skipped[skippedBefore:] {
		warnings = append(warnings, "skipping "+skipped)
	}
	return warnings, nil
}
