package rules

import (
	"context"
	"math"

	"github.com/shortq/shortq/analytic/internal/chain"
	"github.com/shortq/shortq/analytic/internal/markov"
	"github.com/shortq/shortq/link"
)

// formulation returns one way to state the link, with no cut-offs yet.
func (m model) formulation(build buildFunc) chain.Formulation {
	return chain.Formulation{Build: func(ctx context.Context, cutOff int64) (chain.Chain, error) {
		if m.traffic.largestSize() > math.MaxInt16 {
			return nil, markov.LimitError{Limit: math.MaxInt16, Of: "packets in a bulk"}
		}
		return build(ctx, m, cutOff)
	}}
}

type buildFunc func(context.Context, model, int64) (*roundChain, error)

// Formulations returns the ways to state a valid link, in the order in which to try them. The chains
// leave out outcomes whose probability is below rare.
func Formulations(l link.Link, rare float64) []chain.Formulation {
	m := newModel(l, rare)
	periodic, limited := m.traffic.periodic(), m.places != unlimited
	countable := m.oldest == unlimited && (!m.traffic.hasTwoSizes() || m.policy == link.FCFS && m.places <= mostSizes)
	// The held unit's age says all about the queue, if no later unit can be dropped before it is the oldest.
	ageSuffices := !limited || periodic && m.policy == link.Replace
	backlog := m.dated(buildBacklog, m.oldest)
	switch {
	case m.policy == link.Preempt:
		return []chain.Formulation{m.dated(buildPreemption, m.oldest)}
	case ageSuffices && !countable:
		return []chain.Formulation{backlog}
	case periodic && !limited: // counts would need as many states
		return []chain.Formulation{backlog}
	case ageSuffices && !periodic && m.round >= longRound:
		return []chain.Formulation{m.counted(), backlog}
	case ageSuffices:
		return []chain.Formulation{backlog, m.counted()}
	}

	whole := m.dated(buildListed, m.oldest)
	if countable {
		whole = m.counted()
	}
	// In light periodic traffic, the buffer may be far larger than any queue that matters. Up to this
	// age of the held unit it cannot overflow, and a backlog is the smaller chain.
	if t := &m.traffic; periodic {
		if neverFull := max(m.places, m.places*t.period/t.stepCUs) - m.round + 1; neverFull >= firstRounds*m.round {
			return []chain.Formulation{m.dated(buildBacklog, min(neverFull, m.oldest)), whole}
		}
	}
	return []chain.Formulation{whole}
}

const (
	// longRound is the number of steps in a round from which on a chain of ages is larger than a
	// chain of counts, even with its tagged unit.
	longRound = 8
	// firstRounds and firstPlaces are the first cut-offs, of an age and of a count.
	firstRounds, firstPlaces = 8, 8
	// A limit up to smallRounds or smallPlaces is taken as it is, with no lower cut-off before it.
	smallRounds, smallPlaces = 32, 200
	// highestCutOff leaves room to add a round or a period to an age of 32 bits.
	highestCutOff = 1 << 30
)

func (m model) dated(build buildFunc, oldest int64) chain.Formulation {
	f := m.formulation(build)
	f.Last = min(oldest, highestCutOff)
	f.First = min(firstRounds*m.round, f.Last)
	if f.Last == m.oldest {
		if f.Plateau = f.Last; f.Last <= smallRounds*m.round && m.places == unlimited {
			f.First = f.Last
		}
	}
	if t := &m.traffic; t.periodic() && m.policy == link.Replace {
		f.Plateau = min(f.Last, f.First+max(m.places, m.places*t.period/t.stepCUs))
	}
	return f
}

func (m model) counted() chain.Formulation {
	f := m.formulation(buildCounted)
	f.First, f.Last = min(firstPlaces, m.places), min(m.places, highestCutOff)
	if f.Last == m.places {
		f.Plateau = f.Last
	}
	if f.Last <= smallPlaces && !m.traffic.periodic() {
		f.First = f.Last
	}
	return f
}
