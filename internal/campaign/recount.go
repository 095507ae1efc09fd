package campaign

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/shortq/shortq/internal/arithmetic"
	"github.com/shortq/shortq/internal/input"
	"github.com/shortq/shortq/internal/scenario"
	"github.com/shortq/shortq/internal/store"
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim"
)

// The age is counted only on request. If stored data lacks it, its chunks are
// simulated again, in order, and only their ages are kept. The result is that of a
// run that asked for it from the start.

func lacksAge(s *scenario.Scenario, part *store.Part) bool {
	return slices.Contains(s.Metrics, link.Age) && part.Tally.Lacks(link.Age) > 0
}

func (g *goal) lacksAge(part *store.Part) bool { return lacksAge(g.scenario, part) }

// keepAge goes on counting the age if a part has it, since chunks without it would
// cost the part its own.
func (g *goal) keepAge(parts ...*store.Part) (err error) {
	hasAge := func(part *store.Part) bool { return part.Tally.Chunks() > part.Tally.Lacks(link.Age) }
	if !slices.Contains(g.config.Metrics, link.Age) && slices.ContainsFunc(parts, hasAge) {
		g.config.Metrics = append(slices.Clone(g.config.Metrics), link.Age)
		g.simulator, err = sim.New(g.config)
	}
	return err
}

// refuseRecount stops a shard, which can write only its own chunks.
func refuseRecount(s *scenario.Scenario, parts []*store.Part) error {
	if slices.ContainsFunc(parts, func(part *store.Part) bool { return lacksAge(s, part) }) {
		return input.Errorf("the stored data of %s has not counted the age, and a shard cannot add it; "+
			"run the scenario once without --shard, or use another --out", parts[0].Point)
	}
	return nil
}

// recount adds the age to some more chunks of an undivided part, until about a given time.
func (r *runner) recount(ctx context.Context, t *task, g *goal, part *store.Part, until time.Time) error {
	again := &store.Part{Tally: new(sim.Tally)}
	again.Next = part.Next - part.Tally.Lacks(link.Age)
	err := r.advance(ctx, t, g.simulator, again, part.Next, until)
	part.Seconds, part.Arithmetic = part.Seconds+again.Seconds, arithmetic.Union(part.Arithmetic, again.Arithmetic...)
	return errors.Join(err, part.Tally.Recount(link.Age, again.Tally))
}
