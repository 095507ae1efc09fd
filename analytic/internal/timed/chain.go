package timed

import (
	"cmp"
	"context"
	"math"
	"slices"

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

	explorer *markov.Explorer[string] // nil while no move is to be added
	moves    int
	// delay is that of the delivery with which the moves of the current state begin, or 0. mark is for those moves.
	delay, mark int64

	goal      goal
	newAtWill flags // of a unit that is made at will
}

func newBuilder(m model, isDated bool, cutOff int64) *builder {
	b := &builder{model: m, isDated: isDated, cutOff: cutOff, channel: chain.ChannelOf(m.link), unitsIn: map[int64]chain.Count{}}
	switch {
	case isDated:
		b.highestAge = cutOff + m.attempt + 1
	case m.latestStart != unlimited:
		b.highestAge = max(m.latestStart+1, m.ageThreshold)
	default:
		b.highestAge = m.ageThreshold
	}
	return b
}

func (b *builder) earn(r markov.Reward, amount float64) {
	if b.explorer != nil {
		b.explorer.Earn(r, amount)
	}
}

// over is the state in which the passage of a tagged unit ends. It has no moves.
var over = state{isOver: true}.pack()

func (b *builder) move(s state, steps int64, prob float64) {
	if b.explorer == nil {
		return
	}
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
			b.delay, b.mark = 0, 0
			b.earn(chain.Omitted, b.omitted)
			b.settle(unpack(packed), b.run)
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
	b.explorer.Number(state{due: m.traffic.period, sinceACK: m.ageThreshold}.pack())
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
	share := float64(len(slices.DeleteFunc(slices.Clone(m.open), func(open bool) bool { return !open }))) / float64(len(m.open))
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
		return c.followTagged(ctx, visits, untilFreshDelivery)
	}
	return c.followTagged(ctx, visits, untilDelivery)
}

func (c *timedChain) PeakAgePassage(ctx context.Context, visits []float64) (markov.Passage, float64, error) {
	if !c.builder.isDated {
		return c.followTagged(ctx, visits, untilNextDelivery)
	}
	// The passage starts after a fresh delivery, with the clock at the delivered unit's age.
	p := markov.Passage{Graph: c.graph, Round: c.builder.round}
	c.graph.EachMarked(func(from, to int32, m markov.Move) {
		if visits[from] > 0 {
			p.Starts = append(p.Starts, markov.Start{State: to, Time: m.Mark + m.Steps, Mass: visits[from] * m.Prob})
		}
	})
	return p, 0, nil
}
