package rules

import (
	"context"
	"math"

	"github.com/shortq/shortq/analytic/internal/markov"
	"github.com/shortq/shortq/link"
)

// A Formulation is one way to state a link as a chain, for a range of cut-offs.
type Formulation struct {
	// First is a cut-off to begin with, and Last is the highest.
	First, Last int64
	// Plateau, if it is not 0, is where the link itself limits its queue: its buffer, its deadline, or the age
	// at which a unit is pushed out. On an overloaded link, any lower cut-off drops many units.
	Plateau int64

	model model
	build func(context.Context, model, int64) (*Chain, error)
}

// Build returns the chain for a cut-off.
func (f Formulation) Build(ctx context.Context, cutOff int64) (*Chain, error) {
	if f.model.traffic.largestSize() > math.MaxInt16 {
		return nil, markov.LimitError{Limit: math.MaxInt16, Of: "packets in a bulk"}
	}
	return f.build(ctx, f.model, cutOff)
}

// Formulations returns the ways to state a valid link, in the order in which to try them. The chains
// leave out outcomes whose probability is below rare.
func Formulations(l link.Link, rare float64) []Formulation {
	m := newModel(l, rare)
	periodic, limited := m.traffic.periodic(), m.places != unlimited
	countable := m.oldest == unlimited && (!m.traffic.hasTwoSizes() || m.policy == link.FCFS && m.places <= mostSizes)
	// The held unit's age says all about the queue, if no later unit can be dropped before it is the oldest.
	ageSuffices := !limited || periodic && m.policy == link.Replace
	backlog := m.dated(buildBacklog, m.oldest)
	switch {
	case m.policy == link.Preempt:
		return []Formulation{m.dated(buildPreemption, m.oldest)}
	case ageSuffices && !countable:
		return []Formulation{backlog}
	case periodic && !limited: // counts would need as many states
		return []Formulation{backlog}
	case ageSuffices && !periodic && m.round >= longRound:
		return []Formulation{m.counted(), backlog}
	case ageSuffices:
		return []Formulation{backlog, m.counted()}
	}

	whole := m.dated(buildListed, m.oldest)
	if countable {
		whole = m.counted()
	}
	// In light periodic traffic, the buffer may be far larger than any queue that matters. Up to this
	// age of the held unit it cannot overflow, and a backlog is the smaller chain.
	if t := &m.traffic; periodic {
		if neverFull := max(m.places, m.places*t.period/t.stepCUs) - m.round + 1; neverFull >= firstRounds*m.round {
			return []Formulation{m.dated(buildBacklog, min(neverFull, m.oldest)), whole}
		}
	}
	return []Formulation{whole}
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

func (m model) dated(build func(context.Context, model, int64) (*Chain, error), oldest int64) Formulation {
	f := Formulation{Last: min(oldest, highestCutOff), model: m, build: build}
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

func (m model) counted() Formulation {
	f := Formulation{First: min(firstPlaces, m.places), Last: min(m.places, highestCutOff), model: m, build: buildCounted}
	if f.Last == m.places {
		f.Plateau = f.Last
	}
	if f.Last <= smallPlaces && !m.traffic.periodic() {
		f.First = f.Last
	}
	return f
}
