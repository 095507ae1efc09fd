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

// newScheduler returns nil for a single source that may use every open slot.
func newScheduler(l link.Link, e *Engine) scheduler {
	sources := len(e.sources)
	if sources == 1 && l.Scheduler == link.Oldest {
		return nil
	}
	switch l.Scheduler {
	case link.RoundRobin, link.Oldest:
	case link.MaxAge:
		return newMaxAge(model.Weights(l))
	case link.Random:
		return &byWeight{weights: model.Weights(l), tree: newSumTree(sources), choices: e.Choices}
	case link.TDMA:
		return newTDMA(sources, &e.slots)
	case link.ALOHA:
		return newALOHA(e, l.AccessProb)
	}
	return newRanked(sources, l.Scheduler)
}

// A lastPick is the source that a scheduler has picked last, for one that picks at most one.
type lastPick [1]int

func (l *lastPick) note(source int) []int {
	l[0] = source
	return l[:]
}

// atOnceIf is firstChance for a scheduler that uses every slot for which there is a candidate.
func atOnceIf(hasCandidate bool) int64 {
	if hasCandidate {
		return 0
	}
	return never
}

// ranked picks the candidate with the least key. Ties go by cyclic order. It serves the schedulers
// oldest and round_robin, and max_age with equal weights.
type ranked struct {
	lastPick
	tree             minTree
	byArrival, byACK bool
}

func newRanked(sources int, kind link.Scheduler) *ranked {
	return &ranked{lastPick: lastPick{-1}, tree: newMinTree(sources), byArrival: kind == link.Oldest, byACK: kind == link.MaxAge}
}

func (r *ranked) update(s *source, _ int64) {
	var key int64
	if r.byACK {
		key = s.newestACK
	} else if r.byArrival {
		key = min(s.candidate, r.tree.highest())
	}
	if s.candidate == none {
		key = never
	}
	r.tree.set(s.index, key)
}

func (r *ranked) firstChance() int64 { return atOnceIf(!r.tree.isEmpty()) }

func (r *ranked) pick(int64) []int {
	if r.tree.isEmpty() {
		return nil
	}
	return r.note(r.tree.firstAfter(r.lastPick[0]))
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
