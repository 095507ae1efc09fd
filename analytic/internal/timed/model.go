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
	// own has the slots in which the source may start, and open those in which it acts. Under TDMA, it may have
	// to drop units in the slots of others.
	own, open chain.Grid

	traffic traffic
	// rare is the probability below which an outcome is left out, and omitted is the probability of meeting a limit
	// that was left out.
	rare, omitted float64
}

// newModel returns the model of a link, or of the Source that a shared link chooses.
func newModel(l link.Link, rare float64) model {
	step, open := l.Step(), chain.OpenSlots(l)
	own, collisions := open, 0.0 // a bound on their probability
	switch l.Scheduler {
	case link.TDMA:
		own = open.Every(int64(l.Source-1), int64(l.Sources))
	case link.ALOHA:
		collisions = 1
	}
	l = l.Alone(l.Source)
	// When a late unit is dropped matters only if that frees a place for a unit that would otherwise be dropped.
	if _, limited := l.Buffer.Limit(); !limited || l.Deadline == 0 || l.Policy != link.FCFS {
		open = own
	}
	m := model{
		link: l, attempt: int64(l.Blocklength) / step, round: l.Round() / step, processes: max(1, l.Processes),
		places: unlimited, latestStart: unlimited, mostAttempts: unlimited, errorProbs: l.ErrorProbs(),
		ageThreshold: (l.AgeThreshold + step - 1) / step, slot: max(1, l.Slot), own: own, open: open,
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
		again := max(m.errorProbs[len(m.errorProbs)-1], l.BadErrorProb, l.FalseNACK, collisions)
		attempts := float64(l.MaxAttempts - int64(len(m.errorProbs)))
		if reached := attempts * math.Pow(again, attempts-1); attempts > 1 && reached < rare {
			m.mostAttempts, m.omitted = unlimited, reached
		}
	}
	return m
}

func (m *model) atWill() bool { return m.link.Traffic == link.AtWill }

// untilOpen returns the steps from a place in the cycle to the first open slot that is at least some steps ahead.
func (m *model) untilOpen(place, least int64) int64 { return m.open.Until(place, least) }

// ruledAges returns the age from which on the deadline and the age threshold treat all ages alike.
func (m *model) ruledAges() int64 {
	if m.latestStart == unlimited {
		return m.ageThreshold
	}
	return max(m.latestStart+1, m.ageThreshold)
}

// cutOffs returns a formulation with no chain yet. A limit up to a small one is taken as it is.
func cutOffs(first, small, limit int64) chain.Formulation {
	const highestCutOff = 1 << 40
	f := chain.Formulation{First: min(first, limit), Last: min(limit, highestCutOff)}
	if f.Last == limit {
		f.Plateau = limit
	}
	if limit <= small {
		f.First = limit
	}
	return f
}

// placesOf returns the cut-offs of a counted chain.
func placesOf(m model) chain.Formulation {
	const firstPlaces, smallPlaces = 8, 32
	if m.atWill() {
		return chain.Formulation{}
	}
	return cutOffs(firstPlaces, smallPlaces, m.places)
}

// Formulations returns the ways to state a valid link, in the order in which to try them. A shared link must have the
// scheduler TDMA, and choose a Source. The chains leave out outcomes whose probability is below rare.
func Formulations(l link.Link, rare float64) []chain.Formulation {
	const (
		firstRounds, smallRounds = 8, 32
		longSlot                 = 16 // steps, beyond which the ages take more states than the counts
	)
	m := newModel(l, rare)
	round := m.own.Until(0, m.round) + m.own.Cycle
	dated, counted := cutOffs(firstRounds*round+l.Period/l.Step()/4, smallRounds*round, m.latestStart), placesOf(m)
	dated.Build = func(ctx context.Context, age int64) (chain.Chain, error) { return build(ctx, m, true, age) }
	counted.Build = func(ctx context.Context, places int64) (chain.Chain, error) { return build(ctx, m, false, places) }
	switch {
	case m.atWill(), m.places != unlimited:
		return []chain.Formulation{counted}
	case m.processes > 1 && m.latestStart == unlimited:
		return []chain.Formulation{counted} // the ages of several held units would be too many
	case m.latestStart == unlimited && m.traffic.p > 0 && m.slot*int64(max(1, l.Sources)) > longSlot:
		return []chain.Formulation{counted, dated}
	}
	return []chain.Formulation{dated, counted}
}
