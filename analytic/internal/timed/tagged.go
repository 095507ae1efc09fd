package timed

import (
	"context"
	"slices"

	"github.com/shortq/shortq/analytic/internal/chain"
	"github.com/shortq/shortq/analytic/internal/markov"
	"github.com/shortq/shortq/link"
)

// A Goal says when the passage of a tagged unit ends. The passage begins with the unit's arrival.
type Goal int

// The goals. The zero Goal is for a chain with no tagged unit.
const (
	noTag Goal = iota
	UntilDelivery
	UntilFreshDelivery // its own, and only if no newer unit was delivered before
	UntilNextDelivery  // the next fresh one, after its own fresh delivery
)

// noteDelivery takes the delivery of a held unit. It marks the state's moves if a passage ends with it.
func (b *builder) noteDelivery(s *state, i int) {
	u := s.held[i]
	isFresh := !u.has(isStale)
	b.delay = max(1, u.age)
	switch overtakesTagged := slices.ContainsFunc(s.held[:i], func(u unit) bool { return u.has(isTagged) }); {
	case b.goal == noTag:
		if b.isDated && isFresh {
			b.mark = u.age
		}
	case overtakesTagged && b.goal != UntilDelivery:
		s.isOver = true
	case u.has(isTagged) && b.goal == UntilNextDelivery:
		s.pastTagged = true
	case u.has(isTagged), s.pastTagged && isFresh:
		b.mark, s.isOver = 1, true
	}
}

// stillNeeded returns how many more arrivals can matter to the passage of a tagged unit. With one process and
// the policy fcfs, no later unit holds it up. The next delivery is then that of the next unit, unless a unit can be lost in service.
func (b *builder) stillNeeded(s *state) int64 {
	deliversAll := b.mostAttempts == unlimited && b.latestStart == unlimited && b.link.FalseACK == 0
	switch {
	case b.goal == noTag || b.processes > 1 || b.link.Policy != link.FCFS:
		return unlimited
	case b.goal != UntilNextDelivery:
		return 0
	case !deliversAll:
		return unlimited
	}
	if last := len(s.waiting) - 1; last >= 0 && !s.waiting[last].has(isTagged) || last < 0 && s.pastTagged && len(s.held) > 0 && !s.held[0].has(hasFate) {
		return 0
	}
	return 1
}

// followTagged returns the passage of a tagged unit through a counted chain.
func (c *timedChain) followTagged(ctx context.Context, visits []float64, g Goal) (markov.Passage, float64, error) {
	b, arrivals := newBuilder(c.builder.model, false, c.builder.cutOff), chain.NewMasses[string]()
	if err := b.tagArrivals(ctx, c.states, visits, arrivals); err != nil {
		return markov.Passage{}, 0, err
	}
	b.explorer, b.goal, b.newAtWill = markov.NewExplorer[string](), g, 0
	p := markov.Passage{Round: b.round}
	for packed, mass := range arrivals.All() {
		p.Starts = append(p.Starts, markov.Start{State: b.explorer.Number(packed), Mass: mass})
	}
	var err error
	p.Graph, err = b.explore(ctx, func() {})
	return p, 0, err
}

// A partMove is a state within a move, with the steps that are left of it.
type partMove struct {
	packed string
	steps  int64
}

// tagArrivals finds the state just after each arrival that is admitted, with that unit tagged. A unit may arrive in
// any step of a move, so it goes through the moves one step at a time.
func (b *builder) tagArrivals(ctx context.Context, states []string, visits []float64, arrivals *chain.Masses[string]) error {
	parts := chain.NewMasses[partMove]()
	b.newAtWill = isTagged
	for i, packed := range states {
		if visits[i] == 0 {
			continue
		}
		b.act(unpack(packed), func(s state, prob float64) {
			if last := len(s.held) - 1; last >= 0 && s.held[last].has(isTagged) {
				arrivals.Add(s.pack(), visits[i]*prob)
			} else if b.forget(&s, prob); !b.atWill() {
				parts.Add(partMove{s.pack(), b.stepsToRun(&s)}, visits[i]*prob)
			}
		})
	}
	for work := 0; parts.Len() > 0; {
		if work += parts.Len(); work > mostMoves || arrivals.Len() > mostStates {
			return markov.LimitError{Limit: mostStates, Of: "states"}
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		later := chain.NewMasses[partMove]()
		for part, mass := range parts.All() {
			b.tagStep(part, mass, arrivals, later)
		}
		parts = later
	}
	return nil
}

// tagStep takes the first step of a part of a move in which a unit can arrive.
func (b *builder) tagStep(part partMove, mass float64, arrivals *chain.Masses[string], later *chain.Masses[partMove]) {
	s := unpack(part.packed)
	quiet := b.traffic.quiet(s.due)
	if quiet >= part.steps || b.link.Policy == link.FCFS && s.waitingUnits() >= b.room(&s) {
		return
	}
	b.runToArrival(s, quiet+1, mass, func(s state, g group, mass float64) {
		if g.count > 0 {
			tagged := s.clone()
			b.admit(&tagged, group{count: 1, packets: g.packets, flags: isTagged}, mass)
			arrivals.Add(tagged.pack(), mass)
		}
		if b.admit(&s, g, mass); part.steps > quiet+1 {
			later.Add(partMove{s.pack(), part.steps - quiet - 1}, mass)
		}
	})
}
