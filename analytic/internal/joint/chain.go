package joint

import (
	"context"
	"math"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/shortq/shortq/analytic/internal/chain"
	"github.com/shortq/shortq/analytic/internal/markov"
	"github.com/shortq/shortq/analytic/internal/timed"
	"github.com/shortq/shortq/link"
)

// Formulation returns the chain of a valid link that chooses a Source. The chain leaves out outcomes whose probability is below rare.
func Formulation(l link.Link, rare float64) chain.Formulation {
	f := timed.Places(l)
	m := model{link: l, rare: rare, weighsAges: l.Scheduler == link.MaxAge && !chain.HasEqualWeights(l)}
	if !m.weighsAges {
		f.Build = func(ctx context.Context, places int64) (chain.Chain, error) { return m.build(ctx, places, 0) }
		return f
	}
	const firstRounds, highestAge = 4, 1 << 30
	return chain.Formulation{
		First: firstRounds * int64(l.Sources) * max(l.Slot, l.Round()/l.Step()), Last: highestAge,
		Build: func(ctx context.Context, age int64) (chain.Chain, error) { return m.build(ctx, f.Last, age) },
	}
}

// A jointChain is a [chain.Chain] of the watched source's units.
type jointChain struct {
	model
	graph      *markov.Graph
	states     []string
	deliveries []int // the states whose moves begin with one
}

func (m model) build(ctx context.Context, places, highestAge int64) (chain.Chain, error) {
	m.places, m.highestAge, m.table = places, highestAge, timed.NewTable()
	if m.roughStates() > mostStates {
		return nil, errTooLarge
	}
	b, x := newBuilder(m, timed.Options{}), markov.NewExplorer[string]()
	x.Number(b.emptyState().pack())
	graph, deliveries, err := b.explore(ctx, x)
	return &jointChain{m, graph, x.States, deliveries}, err
}

// roughStates returns a low estimate of the states, so that a chain that is far too large is refused at once. It counts
// the lengths of the queues under random arrivals and the order in which their units arrived, or the ages below a threshold.
func (m model) roughStates() float64 {
	l := m.link
	sources, places := float64(max(1, l.Sources)), float64(max(1, m.places))
	if l.Scheduler == link.ALOHA && l.AgeThreshold > l.Round() && l.SlotPattern == (link.Pattern{}) {
		slots := float64((l.AgeThreshold - l.Round()) / max(l.Slot, l.Step()))
		return combin.GeneralizedBinomial(slots, min(sources, slots/2))
	}
	if l.Alone(1).ArrivalProb == 0 {
		return 0
	}
	if l.Deadline > 0 {
		places = min(places, float64(l.Deadline/l.Step()))
	} else if last := timed.Places(l).Last; last > m.places {
		places = max(places, 16) // the cut-off will have to rise
	}
	switch {
	case AreExchangeable(l):
		return combin.GeneralizedBinomial(sources+places, places)
	case l.Scheduler == link.RoundRobin:
		return math.Pow(places+1, sources)
	}
	return math.Pow(sources, sources*places/2)
}

func (c *jointChain) Graph() *markov.Graph { return c.graph }

func (c *jointChain) Delivered(visits []float64) (units float64) {
	for _, state := range c.deliveries {
		units += visits[state]
	}
	return units
}

func (c *jointChain) Reorders() bool { return c.link.Processes > 1 }

func (*jointChain) Delays([]float64, bool) map[int64]float64 { return nil }

func (c *jointChain) DelayPassage(ctx context.Context, visits []float64, freshOnly bool) (markov.Passage, float64, error) {
	if freshOnly {
		return c.followTagged(ctx, visits, timed.UntilFreshDelivery)
	}
	return c.followTagged(ctx, visits, timed.UntilDelivery)
}

func (c *jointChain) PeakAgePassage(ctx context.Context, visits []float64) (markov.Passage, float64, error) {
	return c.followTagged(ctx, visits, timed.UntilNextDelivery)
}

// followTagged returns the passage of a tagged unit of the watched source. What its moves leave out is what those of
// the chain itself do, and is counted there.
func (c *jointChain) followTagged(ctx context.Context, visits []float64, goal timed.Goal) (p markov.Passage, omitted float64, err error) {
	arrivals, err := c.tagArrivals(ctx, visits)
	if err != nil {
		return p, 0, err
	}
	x := markov.NewExplorer[string]()
	for packed, mass := range arrivals.All() {
		p.Starts = append(p.Starts, markov.Start{State: x.Number(packed), Mass: mass})
	}
	p.Round = c.link.Round() / c.link.Step()
	p.Graph, _, err = newBuilder(c.model, timed.Options{Goal: goal}).explore(ctx, x)
	return p, 0, err
}

// tagArrivals finds the state just after each admitted arrival at the watched source, with that unit tagged. A unit
// arrives only at the end of a move or, at will, at its start.
func (c *jointChain) tagArrivals(ctx context.Context, visits []float64) (*chain.Masses[string], error) {
	b, arrivals := newBuilder(c.model, timed.Options{Tags: true}), chain.NewMasses[string]()
	for i, packed := range c.states {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		keep := func(s state, _ int64, prob float64) {
			if b.view(b.watchedIn(s)).HasTag {
				arrivals.Add(s.pack(), visits[i]*prob)
			}
		}
		switch b.work = 0; { // these moves were within the limit before
		case visits[i] == 0:
		case c.link.Traffic == link.AtWill:
			b.start(unpack(packed), func(s state, prob float64) { keep(s, 0, prob) })
		default:
			b.start(unpack(packed), func(s state, prob float64) { b.run(s, prob, keep) })
		}
	}
	return arrivals, nil
}
