package splitting

import (
	"context"
	"errors"
	"math"

	"github.com/shortq/shortq/sim/internal/importance"
	"github.com/shortq/shortq/sim/internal/model"
	"github.com/shortq/shortq/sim/internal/random"
)

// A controller takes the scores of a tree, and gives the importance of each outcome of a decision.
// The pilot run is one controller, and a worker is the other.
type controller interface {
	scorer
	importance(p *particle, bin uint64, prob importance.Pair) importance.Pair
	end(p *particle)
}

// A tree follows one particle and all its copies to their ends, depth first.
type tree struct {
	process
	aggregation *aggregation
	controller  controller
	pending     []pendingCopies

	// These count in all trees so far. An event is a decision whose outcome may be certain.
	events, decisions int64
	// After each allowance of decisions, a tree makes half as many copies as before. A tree that the
	// importance function misjudges then still ends, with heavier particles and no bias.
	allowance     int64
	mostEvents    int64   // in one tree
	leastSurvival float64 // see [importance.Limits]
}

// pendingCopies are copies of a particle whose outcome is chosen, but not yet applied.
type pendingCopies struct {
	particle
	count int
}

var errEndless = errors.New("engine rare has followed one excursion of the link for a billion events, " +
	"and it has not returned to a typical state; use engine event")

func newTree(r *rules, a *aggregation, c controller) *tree {
	return &tree{process: process{rules: r, scorer: c}, aggregation: a, controller: c}
}

// grow follows a particle whose buffer is in t.admitted.
func (t *tree) grow(ctx context.Context, p particle) error {
	t.pending = t.pending[:0]
	damping, nextHalving := 1.0, t.decisions+t.allowance
	for end := t.events + t.mostEvents; ; {
		if t.events++; t.events%model.CheckEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if t.events > end {
			return errEndless
		}
		if t.decisions > nextHalving {
			damping, nextHalving = damping/2, nextHalving+t.allowance
		}
		if t.decide(&p, damping) {
			continue
		}
		if len(t.pending) == 0 {
			return nil
		}
		last := &t.pending[len(t.pending)-1]
		p = last.particle
		if last.count--; last.count == 0 {
			t.pending = t.pending[:len(t.pending)-1]
		}
		t.apply(&p, p.Yes)
	}
}

// decide makes a particle's decision. It reports false if the particle has ended, has lost the
// roulette, or has been replaced by pending copies.
func (t *tree) decide(p *particle, damping float64) bool {
	if p.decision == ended {
		t.controller.end(p)
		return false
	}
	prob := t.prob(p)
	if prob.No == 0 || prob.Yes == 0 {
		t.apply(p, prob.No == 0)
		return true
	}
	t.decisions++
	wanted := t.controller.importance(p, t.aggregation.binOf(&t.process, p), prob)
	limits := importance.Limits{Damping: damping, LeastSurvival: t.leastSurvival}
	no, yes := importance.Branch(p.Weight, prob, wanted, random.Fraction(t.stream.Uint64()), limits)
	switch {
	case no.Count+yes.Count != 1:
		t.postpone(p, false, no, prob.No)
		t.postpone(p, true, yes, prob.Yes)
		return false
	case yes.Count == 1:
		p.choose(true, yes.Weight, prob.Yes)
	default:
		p.choose(false, no.Weight, prob.No)
	}
	t.apply(p, p.Yes)
	return true
}

func (t *tree) postpone(p *particle, yes bool, copies importance.Copies, prob float64) {
	if copies.Count > 0 {
		t.pending = append(t.pending, pendingCopies{*p, copies.Count})
		t.pending[len(t.pending)-1].choose(yes, copies.Weight, prob)
	}
}

// choose gives a particle an outcome of some probability, and its new weight.
func (p *particle) choose(yes bool, weight, prob float64) {
	p.Yes, p.Weight = yes, weight
	// The decisions on an arrival and on a success repeat until it comes. So only a far lower
	// probability makes those outcomes unlikely.
	if awaited := p.decision == arrives && yes || p.decision == fails && !yes; prob < unlikely && (!awaited || prob < unlikely*unlikely) {
		p.surprisal -= math.Ilogb(prob)
	}
}
