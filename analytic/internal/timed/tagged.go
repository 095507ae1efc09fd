package timed

import (
	"context"
	"slices"

	"github.com/shortq/shortq/analytic/internal/markov"
	"github.com/shortq/shortq/link"
)

// A goal says when the passage of a tagged unit ends. The passage begins with the unit's arrival.
type goal int

const (
	noTag goal = iota
	untilDelivery
	untilFreshDelivery // its own, and only if no newer unit was delivered before
	untilNextDelivery  // the next fresh one, after its own fresh delivery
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
	case overtakesTagged && b.goal != untilDelivery:
		s.isOver = true
	case u.has(isTagged) && b.goal == untilNextDelivery:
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
	case b.goal != untilNextDelivery:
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
func (c *timedChain) followTagged(ctx context.Context, visits []float64, g goal) (markov.Passage, float64, error) {
	b, arrivals := newBuilder(c.builder.model, false, c.builder.cutOff), newMasses[string]()
	if err := b.tagArrivals(ctx, c.states, visits, arrivals); err != nil {
		return markov.Passage{}, 0, err
	}
	b.explorer, b.goal, b.newAtWill = markov.NewExplorer[string](), g, 0
	p := markov.Passage{Round: b.round}
	for i, packed := range arrivals.keys {
		p.Starts = append(p.Starts, markov.Start{State: b.explorer.Number(packed), Mass: arrivals.values[i]})
	}
	var err error
	p.Graph, err = b.explore(ctx, func() {})
	return p, 0, err
}

// masses adds up a mass for each key. It keeps the keys in the order in which they came, so sums round alike in every run.
type masses[K comparable] struct {
	index  map[K]int
	keys   []K
	values []float64
}

func newMasses[K comparable]() *masses[K] { return &masses[K]{index: map[K]int{}} }

func (m *masses[K]) add(key K, mass float64) {
	i, known := m.index[key]
	if !known {
		i = len(m.keys)
		m.index[key], m.keys, m.values = i, append(m.keys, key), append(m.values, 0)
	}
	m.values[i] += mass
}

// A partMove is a state within a move, with the steps that are left of it.
type partMove struct {
	packed string
	steps  int64
}

// tagArrivals finds the state just after each arrival that is admitted, with that unit tagged. A unit may arrive in
// any step of a move, so it goes through the moves one step at a time.
func (b *builder) tagArrivals(ctx context.Context, states []string, visits []float64, arrivals *masses[string]) error {
	parts := newMasses[partMove]()
	b.newAtWill = isTagged
	for i, packed := range states {
		if visits[i] == 0 {
			continue
		}
		b.settle(unpack(packed), func(s state, prob float64) {
			if last := len(s.held) - 1; last >= 0 && s.held[last].has(isTagged) {
				arrivals.add(s.pack(), visits[i]*prob)
			} else if b.forget(&s, prob); !b.atWill() {
				parts.add(partMove{s.pack(), b.stepsToRun(&s)}, visits[i]*prob)
			}
		})
	}
	for work := 0; len(parts.keys) > 0; {
		if work += len(parts.keys); work > mostMoves || len(arrivals.keys) > mostStates {
			return markov.LimitError{Limit: mostStates, Of: "states"}
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		later := newMasses[partMove]()
		for i, part := range parts.keys {
			b.tagStep(part, parts.values[i], arrivals, later)
		}
		parts = later
	}
	return nil
}

// tagStep takes the first step of a part of a move in which a unit can arrive.
func (b *builder) tagStep(part partMove, mass float64, arrivals *masses[string], later *masses[partMove]) {
	s := unpack(part.packed)
	quiet := b.traffic.quiet(s.due)
	if quiet >= part.steps || b.link.Policy == link.FCFS && s.waitingUnits() >= b.room(&s) {
		return
	}
	s.due -= quiet * b.traffic.stepCUs
	b.passTime(s, quiet+1, mass, func(s state, mass float64) {
		b.eachUnitOfStep(s, mass, func(s state, g group, mass float64) {
			if g.count > 0 {
				tagged := s.clone()
				b.admit(&tagged, group{count: 1, packets: g.packets, flags: isTagged}, mass)
				arrivals.add(tagged.pack(), mass)
			}
			if b.admit(&s, g, mass); part.steps > quiet+1 {
				later.add(partMove{s.pack(), part.steps - quiet - 1}, mass)
			}
		})
	})
}
