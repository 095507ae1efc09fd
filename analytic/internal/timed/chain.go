package timed

import (
	"cmp"
	"context"
	"math"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/shortq/shortq/analytic/internal/chain"
	"github.com/shortq/shortq/analytic/internal/markov"
)

// These limits keep a chain within a few seconds. They are lower than those of package markov, since a
// state here takes longer to build.
const (
	mostStates = 400_000
	mostMoves  = 3_000_000
)

// A builder adds the moves of a chain to a graph.
type builder struct {
	model
	isDated    bool
	cutOff     int64 // an age in a dated chain, and otherwise the places
	highestAge int64 // all ages from here on are alike
	channel    chain.Channel
	unitsIn    map[int64]chain.Count // by steps

	explorer *markov.Explorer[string]
	moves    int
	// delay is that of the delivery with which the moves of the current state begin, or 0. mark and earned are for those moves.
	delay, mark int64
	earned      [markov.Rewards]float64

	goal      Goal
	newAtWill flags // of a unit that is made at will

	// For a [Source]: what its scheduler needs, and whether the attempt that starts now collides.
	comparesAges, comparesACKs, collides bool
}

func newBuilder(m model, isDated bool, cutOff int64) *builder {
	b := &builder{model: m, isDated: isDated, cutOff: cutOff, channel: chain.ChannelOf(m.link), unitsIn: map[int64]chain.Count{}}
	if b.highestAge = m.ruledAges(); isDated {
		b.highestAge = cutOff + m.attempt + 1
	}
	return b
}

// emptyState returns the state before the first step.
func (b *builder) emptyState() state {
	if b.comparesACKs {
		return state{due: b.traffic.period, lacksACK: b.ageThreshold > 0}
	}
	return state{due: b.traffic.period, sinceACK: b.ageThreshold}
}

// beginMoves forgets what the moves of the previous state have found.
func (b *builder) beginMoves() { b.delay, b.mark, b.earned = 0, 0, [markov.Rewards]float64{} }

func (b *builder) earn(r markov.Reward, amount float64) { b.earned[r] += amount }

// over is the state in which the passage of a tagged unit ends. It has no moves.
var over = state{isOver: true}.pack()

func (b *builder) move(s state, steps int64, prob float64) {
	to := over
	if !s.isOver {
		to = s.pack()
	}
	b.moves++
	b.explorer.Add(to, markov.Move{Prob: prob, Steps: steps, Mark: b.mark})
}

// explore returns the graph of all that follows the explorer's states. It calls visited after the moves of each state.
func (b *builder) explore(ctx context.Context, visited func()) (*markov.Graph, error) {
	var tooLarge error
	graph, err := b.explorer.Explore(ctx, func(packed string) {
		switch {
		case len(b.explorer.States) > mostStates:
			tooLarge = markov.LimitError{Limit: mostStates, Of: "states"}
		case b.moves > mostMoves:
			tooLarge = markov.LimitError{Limit: mostMoves, Of: "moves"}
		case packed != over:
			b.beginMoves()
			b.earn(chain.Omitted, b.omitted)
			b.act(unpack(packed), b.run)
			for r, amount := range b.earned {
				b.explorer.Earn(markov.Reward(r), amount)
			}
			visited()
		}
	})
	return graph, cmp.Or(err, tooLarge)
}

// A timedChain is a [chain.Chain]. In a dated one, each marked move begins with a fresh delivery: that of
// a unit which is newer than all delivered before. The mark is its delay.
type timedChain struct {
	builder    *builder
	graph      *markov.Graph
	states     []string
	deliveries []delivery
}

// A delivery is a state whose moves begin with one. Only a dated chain knows the delay.
type delivery struct {
	state   int
	delay   int64
	isFresh bool
}

func build(ctx context.Context, m model, isDated bool, cutOff int64) (chain.Chain, error) {
	if m.roughStates() > mostStates {
		return nil, markov.LimitError{Limit: mostStates, Of: "states, by a rough count"}
	}
	b := newBuilder(m, isDated, cutOff)
	b.explorer = markov.NewExplorer[string]()
	b.explorer.Number(b.emptyState().pack())
	c, visited := &timedChain{builder: b}, 0
	var err error
	c.graph, err = b.explore(ctx, func() {
		if b.delay > 0 {
			c.deliveries = append(c.deliveries, delivery{visited, b.delay, b.mark > 0})
		}
		visited++
	})
	c.states, b.explorer = b.explorer.States, nil
	return c, err
}

// roughStates returns a low estimate of the ways in which attempts can await their feedback, so that a chain
// that is far too large is refused at once.
func (m *model) roughStates() float64 {
	share := float64(int64(len(m.own.Starts))*m.slot) / float64(m.own.Cycle)
	slots, each := math.Floor(share*float64(m.round/m.slot)), math.Ceil(float64(m.attempt)/float64(m.slot))
	attempts, outcomes := min(float64(m.processes), math.Floor(slots/each)), 1.0
	if m.mostAttempts > 1 && m.latestStart >= m.round && m.errorProbs[0] > 0 && m.errorProbs[0] < 1 {
		outcomes = 2
	}
	switch {
	case m.traffic.p > 0:
		states := 0.0
		for k := 0.0; k <= attempts; k++ {
			states += combin.GeneralizedBinomial(slots-k*(each-1), k) * math.Pow(outcomes, k)
		}
		return states
	case m.traffic.period > 0:
		attempts = min(attempts, float64(m.round*m.traffic.stepCUs/m.traffic.period))
	case m.ageThreshold > 0:
		attempts = 0
	}
	return math.Pow(outcomes, attempts)
}

func (c *timedChain) Graph() *markov.Graph { return c.graph }

func (c *timedChain) Delivered(visits []float64) (units float64) {
	for _, d := range c.deliveries {
		units += visits[d.state]
	}
	return units
}

func (c *timedChain) Reorders() bool { return c.builder.processes > 1 }

func (c *timedChain) Delays(visits []float64, freshOnly bool) map[int64]float64 {
	if !c.builder.isDated {
		return nil
	}
	delays := map[int64]float64{}
	for _, d := range c.deliveries {
		if d.isFresh || !freshOnly {
			delays[d.delay] += visits[d.state]
		}
	}
	return delays
}

func (c *timedChain) DelayPassage(ctx context.Context, visits []float64, freshOnly bool) (markov.Passage, float64, error) {
	if freshOnly {
		return c.followTagged(ctx, visits, UntilFreshDelivery)
	}
	return c.followTagged(ctx, visits, UntilDelivery)
}

func (c *timedChain) PeakAgePassage(ctx context.Context, visits []float64) (markov.Passage, float64, error) {
	if !c.builder.isDated {
		return c.followTagged(ctx, visits, UntilNextDelivery)
	}
	return chain.AfterMarks(c.graph, visits, c.builder.round), 0, nil
}
