package timed

import (
	"context"
	"math"
	"slices"

	"github.com/shortq/shortq/analytic/internal/chain"
	"github.com/shortq/shortq/analytic/internal/rules"
	"github.com/shortq/shortq/link"
)

// Fields are the fields of a link that these rules model. The solver adds the propagation delay itself.
var Fields = slices.Concat(rules.Fields, []string{"slot", "slot_pattern", "jitter", "traffic", "age_threshold", "processes"})

// unlimited is the value of a limit that is not set.
const unlimited = math.MaxInt64 / 4

// A model is a link's parameters in steps.
type model struct {
	link           link.Link
	attempt, round int64
	processes      int
	places         int64
	latestStart    int64 // the highest age at which a unit may still start an attempt
	mostAttempts   int64
	errorProbs     []float64
	ageThreshold   int64

	slot int64
	open []bool

	traffic traffic
	// rare is the probability below which an outcome is left out, and omitted is the probability of meeting a limit
	// that was left out.
	rare, omitted float64
}

func newModel(l link.Link, rare float64) model {
	step := l.Step()
	m := model{
		link: l, attempt: int64(l.Blocklength) / step, round: l.Round() / step, processes: max(1, l.Processes),
		places: unlimited, latestStart: unlimited, mostAttempts: unlimited, errorProbs: l.ErrorProbs(),
		ageThreshold: (l.AgeThreshold + step - 1) / step, slot: max(1, l.Slot), open: l.SlotPattern.Values(),
		traffic: newTraffic(l, rare), rare: rare,
	}
	if places, limited := l.Buffer.Limit(); limited {
		m.places = int64(places)
	}
	if l.Policy == link.Preempt {
		m.places = 1
	}
	if l.Deadline > 0 {
		m.latestStart = l.Deadline/step - m.attempt
	}
	if l.MaxAttempts > 0 && (l.Deadline == 0 || l.MaxAttempts <= m.latestStart/m.round+1) {
		m.mostAttempts = l.MaxAttempts
		// Each attempt after the list of error probabilities is repeated with at most this probability.
		again := max(m.errorProbs[len(m.errorProbs)-1], l.BadErrorProb, l.FalseNACK)
		attempts := float64(l.MaxAttempts - int64(len(m.errorProbs)))
		if reached := attempts * math.Pow(again, attempts-1); attempts > 1 && reached < rare {
			m.mostAttempts, m.omitted = unlimited, reached
		}
	}
	return m
}

func (m *model) atWill() bool { return m.link.Traffic == link.AtWill }

// cycle returns the steps after which the slots repeat.
func (m *model) cycle() int64 { return m.slot * int64(len(m.open)) }

// untilOpen returns the steps from a place in the cycle to the first open slot that is at least some steps ahead.
func (m *model) untilOpen(place, least int64) int64 {
	slot := (place + least + m.slot - 1) / m.slot
	for !m.open[slot%int64(len(m.open))] {
		slot++
	}
	return slot*m.slot - place
}

// Formulations returns the ways to state a valid link, in the order in which to try them. The chains leave
// out outcomes whose probability is below rare.
func Formulations(l link.Link, rare float64) []chain.Formulation {
	const (
		firstRounds, firstPlaces = 8, 8
		smallRounds, smallPlaces = 32, 32 // a limit up to these is taken as it is
		longSlot                 = 16     // steps, beyond which the ages take more states than the counts
		highestCutOff            = 1 << 40
	)
	m := newModel(l, rare)
	formulation := func(isDated bool, first, small, limit int64) chain.Formulation {
		f := chain.Formulation{First: min(first, limit), Last: min(limit, highestCutOff)}
		if f.Last == limit {
			f.Plateau = limit
		}
		if limit <= small {
			f.First = limit
		}
		f.Build = func(ctx context.Context, cutOff int64) (chain.Chain, error) { return build(ctx, m, isDated, cutOff) }
		return f
	}
	round := m.untilOpen(0, m.round) + m.cycle()
	dated := formulation(true, firstRounds*round+l.Period/l.Step()/4, smallRounds*round, m.latestStart)
	counted := formulation(false, firstPlaces, smallPlaces, m.places)
	switch {
	case m.atWill():
		return []chain.Formulation{formulation(false, 0, 0, 0)}
	case m.places != unlimited:
		return []chain.Formulation{counted}
	case m.processes > 1 && m.latestStart == unlimited:
		return []chain.Formulation{counted} // the ages of several held units would be too many
	case m.latestStart == unlimited && m.traffic.p > 0 && m.slot > longSlot:
		return []chain.Formulation{counted, dated}
	}
	return []chain.Formulation{dated, counted}
}
