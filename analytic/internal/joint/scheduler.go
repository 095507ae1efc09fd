package joint

import (
	"slices"

	"github.com/shortq/shortq/analytic/internal/timed"
	"github.com/shortq/shortq/link"
)

// pick visits the ways in which the scheduler can mark the sources that start.
func (b *builder) pick(s state, prob float64, next then) {
	var candidates []int // their groups
	for i, g := range s.groups {
		if b.view(g).HasCandidate {
			candidates = append(candidates, i)
		}
	}
	switch {
	case len(candidates) == 0:
		next(s, prob)
	case b.link.Scheduler == link.ALOHA:
		b.pickEach(s, prob, next)
	case b.link.Scheduler == link.Random:
		b.pickByWeight(s, candidates, prob, next)
	default:
		best := b.best(s, candidates)
		s = withPicked(s, best)
		s.next = (s.groups[best].role + 1) % len(b.roles)
		next(s, prob)
	}
}

// pickEach lets each candidate start with the access probability.
func (b *builder) pickEach(s state, prob float64, next then) {
	b.product(s, prob, func(_ int, g group, visit split) {
		if !b.view(g).HasCandidate {
			visit(1, g)
			return
		}
		b.eachCount(g.count, b.link.AccessProb, 1-b.link.AccessProb, func(count int, share float64) { visit(share, pickSome(g, count)...) })
	}, next)
}

func (b *builder) pickByWeight(s state, candidates []int, prob float64, next then) {
	weightOf := func(i int) float64 { return float64(s.groups[i].count) * b.roles[s.groups[i].role].weight }
	total := 0.0
	for _, i := range candidates {
		total += weightOf(i)
	}
	for _, i := range candidates {
		next(withPicked(s, i), prob*weightOf(i)/total)
	}
}

// best returns the candidate with the highest priority, and among those the first in cyclic order. Each group is one source.
func (b *builder) best(s state, candidates []int) int {
	// Weighted ages that differ only by rounding tie.
	const tie = 1 - 1e-15
	highest := 0.0
	for _, i := range candidates {
		highest = max(highest, b.priority(s.groups[i]))
	}
	tied := slices.DeleteFunc(candidates, func(i int) bool { return b.priority(s.groups[i]) < tie*highest })
	return tied[max(0, slices.IndexFunc(tied, func(i int) bool { return s.groups[i].role >= s.next }))]
}

func (b *builder) priority(g group) float64 {
	switch v := b.view(g); b.link.Scheduler {
	case link.Oldest:
		return float64(v.CandidateAge)
	case link.MaxAge:
		return b.roles[g.role].weight * float64(v.SinceACK)
	}
	return 0
}

// withPicked returns a state in which one source of a group is picked. That source takes the group's place.
func withPicked(s state, i int) state {
	s.groups = slices.Concat(s.groups[:i], pickSome(s.groups[i], 1), s.groups[i+1:])
	return s
}

// pickSome divides a group into some picked sources and the others. It leaves out a part that is empty.
func pickSome(g group, count int) []group {
	picked := g
	picked.isPicked, picked.count, g.count = true, count, g.count-count
	return slices.DeleteFunc([]group{picked, g}, func(part group) bool { return part.count == 0 })
}

// send starts the attempts of the picked sources.
func (b *builder) send(s state, prob float64, next then) {
	picked := 0
	for _, g := range s.groups {
		if g.isPicked {
			picked += g.count
		}
	}
	b.apply(s, prob, func(g group) *timed.Transition {
		if !g.isPicked {
			return nil
		}
		return b.roles[g.role].Send(g.state, picked > 1)
	}, next)
}
