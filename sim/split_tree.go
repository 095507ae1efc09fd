package sim

import (
	"context"
	"errors"
	"math"

	"github.com/shortq/shortq/sim/internal/guide"
)

// An adviser says what each answer to a walker's question is worth.
type adviser interface {
	scorer
	advise(w *walker, cell uint64, chance guide.Pair) guide.Pair
	end(w *walker)
}

// A tree follows one walker and all its copies to their ends.
type tree struct {
	walk
	survey  *survey
	adviser adviser
	waiting []fork

	// In all trees so far. An event is a question that need not be left to chance.
	events, questions int64
	// After each allowance of questions a tree makes half as many copies as before. One
	// that its guide misjudges then still ends, with heavier walkers and no bias.
	allowance int64
	limit     int64   // of the events in one tree
	mercy     float64 // see [guide.Temper]
}

// A fork is some copies of a walker that have yet to be given their answer.
type fork struct {
	walker
	copies int
}

var errEndless = errors.New("engine rare has followed one excursion of the link for a billion events, " +
	"and it has not returned to an ordinary state; use engine event")

func newTree(r *rules, s *survey, a adviser) *tree {
	return &tree{walk: walk{rules: r, scorer: a}, survey: s, adviser: a}
}

// grow takes a root whose units are in t.admitted.
func (t *tree) grow(ctx context.Context, w walker) error {
	t.waiting = t.waiting[:0]
	thrift, nextThrift := 1.0, t.questions+t.allowance
	for end := t.events + t.limit; ; {
		if t.events++; t.events%checkEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if t.events > end {
			return errEndless
		}
		if t.questions > nextThrift {
			thrift, nextThrift = thrift/2, nextThrift+t.allowance
		}
		if t.step(&w, thrift) {
			continue
		}
		if len(t.waiting) == 0 {
			return nil
		}
		last := &t.waiting[len(t.waiting)-1]
		w = last.walker
		if last.copies--; last.copies == 0 {
			t.waiting = t.waiting[:len(t.waiting)-1]
		}
		t.answer(&w, w.Yes)
	}
}

// step answers a walker's question, and reports whether it goes on.
func (t *tree) step(w *walker, thrift float64) bool {
	if w.question == ended {
		t.adviser.end(w)
		return false
	}
	chance := t.chance(w)
	if chance.No == 0 || chance.Yes == 0 {
		t.answer(w, chance.No == 0)
		return true
	}
	t.questions++
	worth := t.adviser.advise(w, t.survey.cell(&t.walk, w), chance)
	no, yes := guide.Branch(w.Weight, chance, worth, t.luck.fraction(), guide.Temper{Thrift: thrift, Mercy: t.mercy})
	switch {
	case no.Count+yes.Count != 1:
		t.postpone(w, false, no, chance.No)
		t.postpone(w, true, yes, chance.Yes)
		return false
	case yes.Count == 1:
		w.choose(true, yes.Weight, chance.Yes)
	default:
		w.choose(false, no.Weight, chance.No)
	}
	t.answer(w, w.Yes)
	return true
}

func (t *tree) postpone(w *walker, yes bool, copies guide.Copies, chance float64) {
	if copies.Count > 0 {
		t.waiting = append(t.waiting, fork{*w, copies.Count})
		t.waiting[len(t.waiting)-1].choose(yes, copies.Weight, chance)
	}
}

func (w *walker) choose(yes bool, weight, chance float64) {
	w.Yes, w.Weight = yes, weight
	// Arrivals and successes are asked for until they come, so a low chance is no news there.
	if awaited := w.question == arrives && yes || w.question == fails && !yes; chance < unlikely && (!awaited || chance < unlikely*unlikely) {
		w.surprise -= math.Ilogb(chance)
	}
}
