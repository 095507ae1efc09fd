package nextevent

import (
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/model"
)

// A scheduler chooses among the sources that have a candidate. It never visits them all.
type scheduler interface {
	// update takes a source's candidate, which holds for the starts from a step on. It may be the same as before.
	update(s *source, from int64)
	// firstChance returns a step before which no source will be picked, or never.
	firstChance() int64
	// pick returns the sources that start now, in rising order. The slice is valid until the next call.
	pick(now int64) []int
}

func newScheduler(l link.Link, e *Engine) scheduler {
	sources := len(e.sources)
	switch l.Scheduler {
	case link.RoundRobin:
		return newRanked(sources, func(*source) int64 { return 0 })
	case link.MaxAge:
		return newMaxAge(model.Weights(l))
	case link.Random:
		return &byWeight{weights: model.Weights(l), tree: newSumTree(sources), choices: e.Choices}
	case link.TDMA:
		return newTDMA(sources, &e.slots)
	case link.ALOHA:
		return newALOHA(e, l.AccessProb)
	case link.Oldest:
	}
	return newRanked(sources, func(s *source) int64 { return s.candidate })
}

// A lastPick is the source that a scheduler has picked last, for one that picks at most one.
type lastPick struct {
	picked [1]int
	next   int // the first source in cyclic order, or one past the last
}

func (l *lastPick) note(source int) []int {
	l.picked[0], l.next = source, source+1
	return l.picked[:]
}

// atOnceIf is firstChance for a scheduler that uses every slot for which there is a candidate.
func atOnceIf(hasCandidate bool) int64 {
	if hasCandidate {
		return 0
	}
	return never
}

// ranked picks the candidate with the least key. Ties go by cyclic order.
type ranked struct {
	lastPick
	tree  minTree
	keyOf func(*source) int64
}

func newRanked(sources int, keyOf func(*source) int64) *ranked {
	return &ranked{tree: newMinTree(sources), keyOf: keyOf}
}

func (r *ranked) update(s *source, _ int64) {
	key := int64(never)
	if s.candidate != none {
		key = r.keyOf(s)
	}
	r.tree.set(s.index, key)
}

func (r *ranked) firstChance() int64 { return atOnceIf(r.tree.least() != never) }

func (r *ranked) pick(int64) []int {
	if r.tree.least() == never {
		return nil
	}
	return r.note(r.tree.firstFrom(r.next))
}

// byWeight picks a candidate at random, in proportion to the weights.
type byWeight struct {
	lastPick
	weights []float64
	tree    sumTree
	choices Choices
}

func (w *byWeight) update(s *source, _ int64) {
	weight := 0.0
	if s.candidate != none {
		weight = w.weights[s.index]
	}
	w.tree.set(s.index, weight)
}

func (w *byWeight) firstChance() int64 { return atOnceIf(w.tree.total() > 0) }

func (w *byWeight) pick(int64) []int {
	if w.tree.total() == 0 {
		return nil
	}
	return w.note(w.tree.find(w.choices.Fraction()))
}
