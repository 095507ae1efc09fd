package sim

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/collect"
	"github.com/shortq/shortq/sim/internal/nextevent"
	"github.com/shortq/shortq/sim/internal/plan"
	"github.com/shortq/shortq/sim/internal/tick"
	"github.com/shortq/shortq/sim/internal/window"
)

// isTimed reports whether a link sets a field that the tuned engines and their plan do not know, such
// as a slot or several sources. Such a link gets the next-event engine, and a plan from a pilot run.
func isTimed(l link.Link) bool {
	return !l.IsBasic() && len(l.Beyond(timedFields()...)) < len(l.Beyond(plan.Fields...))
}

// timedFields returns the fields that the plan from a pilot run allows for. The pilot is a run of the next-event engine.
func timedFields() []string { return slices.Concat(plan.Fields, nextevent.Fields) }

// timedPlan returns the plan of a valid link that is timed. It is the same for every seed and engine.
func timedPlan(l link.Link) (*window.Plan, error) {
	return nextevent.Plan(l, streamKey(l, "pilot", 0, 0))
}

// checkTimedReach is [Engine.checkReach] for a timed link.
func (e Engine) checkTimedReach(l link.Link) error {
	p, err := timedPlan(l)
	if err == nil && e == Tick && p.OverheadCUs() > tick.MostWarmUpCUs {
		return fmt.Errorf("would play %.1g CUs before each chunk; use engine event: %w", p.OverheadCUs(), errors.ErrUnsupported)
	}
	return err
}

// prepareTimed sets up a simulator for a timed link.
func (s *Simulator) prepareTimed(c Config, options collect.Options) error {
	l, engine := c.Link, cmp.Or(c.Engine, Event)
	p, err := timedPlan(l)
	if err != nil {
		return err
	}
	s.layout.Key, s.layout.Prior = streamKey(l, string(engine), 0, c.Seed), p.Prior
	if engine == Tick {
		s.schedule, s.newWorker = tick.WindowSchedule(p), func() worker { return tick.NewWindowWorker(l, p, options) }
		return nil
	}
	sampler := nextevent.NewSampler(l)
	s.schedule, s.newWorker = nextevent.Schedule(p), func() worker { return sampler.NewWorker(p, options) }
	return nil
}
