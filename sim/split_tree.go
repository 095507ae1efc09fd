package sim

import (
	"context"
	"errors"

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

	questions int64 // asked in all trees so far
	// After each allowance of questions a tree makes half as many copies as before. One
	// that its guide misjudges then still ends, with heavier walkers and no bias.
	allowance int64
	limit     int64 // of the questions in one tree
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
	for events := int64(1); ; events++ {
		if events%checkEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if events > t.limit {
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
	no, yes := guide.Branch(w.Weight, chance, worth, t.luck.fraction(), thrift)
	if no.Count+yes.Count != 1 {
		t.postpone(w, false, no)
		t.postpone(w, true, yes)
		return false
	}
	if w.Yes, w.Weight = false, no.Weight; yes.Count == 1 {
		w.Yes, w.Weight = true, yes.Weight
	}
	t.answer(w, w.Yes)
	return true
}

func (t *tree) postpone(w *walker, yes bool, copies guide.Copies) {
	if copies.Count > 0 {
		w.Yes, w.Weight = yes, copies.Weight
		t.waiting = append(t.waiting, fork{*w, copies.Count})
	}
}
