package sim

import (
	"context"

	"github.com/shortq/shortq/sim/internal/guide"
)

// A splitWorker is the rare engine for any link.
//
// The starts of units that find the link in an ordinary posture cut its history into
// excursions. Every tail is a ratio of two means over those: of the samples beyond the
// threshold, and of all samples. The event engine supplies such starts from the steady
// state, in independent chunks. From each, a tree of weighted walkers explores the next
// excursion, and all the rare turns that it could take.
//
// walk*.go has the link as walkers see it, split_pilot.go learns where to send them, and
// split_scores.go adds up what they find.
type splitWorker struct {
	plan   *splitPlan
	layout *layout
	*scores

	// These wait for the pilot.
	course  *course
	tree    *tree
	nursery *nursery
	ctx     context.Context // of the current chunk
}

func newSplitWorker(p *splitPlan, l *layout) *splitWorker {
	return &splitWorker{plan: p, layout: l, scores: newScores(l.grid, l.floor, p.link.CanLose())}
}

func (s *splitWorker) simulate(ctx context.Context, packets uint64, main, spare stream) (chunk, error) {
	if s.tree == nil {
		course, err := s.plan.course(ctx, s.layout.key)
		if err != nil {
			return chunk{}, err
		}
		s.course, s.tree = course, newTree(&course.rules, &course.survey, s)
		s.tree.allowance, s.tree.limit = int64(s.plan.effort)<<14, 1<<30
		s.tree.mercy = 0.75
		s.nursery = newNursery(s.plan, &s.tree.walk, s.plant)
	}
	s.ctx, s.tree.luck = ctx, spare.fork()
	c, err := s.nursery.run(ctx, packets, main, spare)
	if err != nil {
		return chunk{}, err
	}
	c.cycles, c.frontier = min(c.cycles, s.hits), s.course.frontier
	c.curves = s.drain(c.curves[delayIndex].samples)
	return c, nil
}

func (s *splitWorker) plant(w walker) error {
	if !s.tree.ordinary.include(s.tree.postureOf(&w)) {
		return nil
	}
	return s.tree.grow(s.ctx, w)
}

func (s *splitWorker) advise(w *walker, cell uint64, chance guide.Pair) guide.Pair {
	return s.course.guide.Worth(cell, w.Weight, chance)
}

func (s *splitWorker) end(*walker) {}
