package joint

import (
	"github.com/shortq/shortq/analytic/internal/chain"
	"github.com/shortq/shortq/analytic/internal/markov"
	"github.com/shortq/shortq/analytic/internal/timed"
)

// A then takes one way in which a move can go on. It must not keep or change the groups.
type then func(s state, prob float64)

// A phase gives the transition of each source in a group, or nil if they stay as they are.
type phase func(g group) *timed.Transition

// apply takes every source through a phase, independently of the others, and visits all combinations of their outcomes.
func (b *builder) apply(s state, prob float64, p phase, next then) {
	transitions, changes := make([]*timed.Transition, len(s.groups)), false
	for i, g := range s.groups {
		if t := p(g); t != nil {
			b.earnFor(g, prob, t.Earned)
			transitions[i], changes = t, changes || len(t.Outcomes) > 1 || t.Outcomes[0].State != g.state
		}
	}
	if b.work += len(s.groups); !changes {
		next(s, prob)
		return
	}
	b.product(s, prob, func(i int, g group, visit split) {
		if g.isPicked = false; transitions[i] == nil {
			visit(1, g)
		} else if outcomes := transitions[i].Outcomes; len(outcomes) == 1 {
			g.state = outcomes[0].State
			visit(1, g)
		} else {
			b.divide(g, outcomes, nil, 1, visit)
		}
	}, next)
}

// earnFor adds the rewards of each source in a group. Only the watched source's losses count.
func (b *builder) earnFor(g group, prob float64, earned [markov.Rewards]float64) {
	for r, amount := range earned {
		if markov.Reward(r) != chain.Lost || g.role == b.watched {
			b.earned[r] += prob * float64(g.count) * amount
		}
	}
}

// A split takes one way in which a group can divide into parts.
type split func(prob float64, parts ...group)

// product visits all combinations of the ways in which the groups of a state divide.
func (b *builder) product(s state, prob float64, ways func(i int, g group, visit split), next then) {
	var extend func(i int, done []group, prob float64)
	extend = func(i int, done []group, prob float64) {
		switch b.work++; {
		case b.work > mostWork:
		case prob < b.rare:
			b.earned[chain.Omitted] += prob
		case i == len(s.groups):
			b.work += 2 * len(done) // for what follows
			next(state{done, s.next}, prob)
		default:
			ways(i, s.groups[i], func(share float64, parts ...group) { extend(i+1, append(done, parts...), prob*share) })
		}
	}
	extend(0, make([]group, 0, 2*len(s.groups)), prob)
}

// divide visits the ways to divide a group among some outcomes, with their multinomial probabilities. Some parts
// are split off already.
func (b *builder) divide(g group, outcomes []timed.Outcome, parts []group, prob float64, visit split) {
	rest := 0.0
	for _, o := range outcomes[1:] {
		rest += o.Prob
	}
	first, all := outcomes[0], outcomes[0].Prob+rest
	b.eachCount(g.count, first.Prob/all, rest/all, func(count int, share float64) {
		parts := parts
		if count > 0 {
			parts = append(parts, group{role: g.role, state: first.State, count: count})
		}
		if count == g.count {
			visit(prob*share, parts...)
		} else {
			b.divide(group{role: g.role, count: g.count - count}, outcomes[1:], parts, prob*share, visit)
		}
	})
}

// eachCount visits the binomial law of the successes in some trials, each of which succeeds with probability p and fails with q.
func (b *builder) eachCount(trials int, p, q float64, visit func(count int, prob float64)) {
	switch {
	case q == 0:
		visit(trials, 1)
	case trials == 1:
		visit(1, p)
		visit(0, q)
	default:
		law := chain.Binomial(int64(trials), p, q, b.rare)
		b.earned[chain.Omitted] += law.Omitted
		law.Each(int64(trials), func(count int64, prob float64) { visit(int(count), prob) })
	}
}
