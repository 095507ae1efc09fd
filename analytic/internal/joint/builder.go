package joint

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/shortq/shortq/analytic/internal/chain"
	"github.com/shortq/shortq/analytic/internal/markov"
	"github.com/shortq/shortq/analytic/internal/timed"
	"github.com/shortq/shortq/link"
)

// These limits keep the building of a chain within a few seconds.
const (
	mostStates = 60_000
	mostWork   = 24_000_000 // visits to a group of sources
)

// errTooLarge stands for both limits, so that the points of a sweep share one reason.
var errTooLarge = markov.LimitError{Limit: mostStates, Of: "states, or as much work"}

// A model is a link with the cut-offs of its chain.
type model struct {
	link  link.Link
	rare  float64
	table *timed.Table
	// places is the cut-off of every buffer. With weighsAges, highestAge is that of the ages.
	places, highestAge int64
	weighsAges         bool
}

// A role is the rules of some sources. Unless sources are exchangeable, each has the role of its own index.
type role struct {
	*timed.Source
	weight float64
	count  int
}

// A builder finds the moves of a chain.
type builder struct {
	model
	roles     []role
	watched   int   // the role of the link's Source, which no other has
	exactAges int64 // see rankAges

	earned [markov.Rewards]float64 // by the moves of the current state
	work   int
}

// newBuilder takes the options of the watched source.
func newBuilder(m model, o timed.Options) *builder {
	b, l := &builder{model: m}, m.link
	type kind struct{ arrivalProb, errorProb, weight float64 }
	roleOf, weights := map[kind]int{}, chain.Weights(l)
	for source := 1; source <= len(weights); source++ {
		alone, options := l.Alone(source), timed.Options{}
		k := kind{alone.ArrivalProb, alone.ErrorProb, weights[source-1]}
		switch known, isKnown := roleOf[k]; {
		case source == l.Source:
			b.watched, options = len(b.roles), o
		case isKnown && AreExchangeable(l):
			b.roles[known].count++
			continue
		default:
			roleOf[k] = len(b.roles)
		}
		options.CutOff = m.places
		b.roles = append(b.roles, role{timed.NewSource(l, source, m.rare, m.table, options), k.weight, 1})
	}
	b.exactAges = max(m.highestAge, b.roles[0].ExactAges())
	return b
}

// AreExchangeable reports whether the scheduler treats sources with the same parameters alike, whatever their numbers.
func AreExchangeable(l link.Link) bool {
	return l.Scheduler == link.ALOHA || l.Scheduler == link.Random
}

func (b *builder) view(g group) *timed.View { return b.roles[g.role].View(g.state) }

func (b *builder) watchedIn(s state) group {
	return s.groups[slices.IndexFunc(s.groups, func(g group) bool { return g.role == b.watched })]
}

func (b *builder) emptyState() (s state) {
	for i, r := range b.roles {
		s.groups = append(s.groups, group{role: i, state: r.Empty(), count: r.count})
	}
	return s
}

// busy returns the steps for which the transmitter is still sending.
func (b *builder) busy(s state) (steps int64) {
	for _, g := range s.groups {
		steps = max(steps, b.view(g).Busy)
	}
	return steps
}

// start takes a state to the beginning of its next step. The watched source settles there, so that a move begins with its
// delivery. The others have settled at the end of the move before, which leaves fewer states.
func (b *builder) start(s state, next then) {
	settle := func(g group) *timed.Transition {
		if g.role != b.watched {
			return nil
		}
		return b.roles[g.role].Settle(g.state)
	}
	dropLate := func(g group) *timed.Transition { return b.roles[g.role].DropLate(g.state) }
	b.apply(s, 1, settle, func(s state, prob float64) {
		if v := b.view(b.watchedIn(s)); v.IsOver || !v.IsOpen || b.busy(s) > 0 {
			next(s, prob)
			return
		}
		b.apply(s, prob, dropLate, func(s state, prob float64) {
			b.pick(s, prob, func(s state, prob float64) { b.send(s, prob, next) })
		})
	})
}

// run lets the steps pass until some source can next act or get a unit.
func (b *builder) run(s state, prob float64, next func(s state, steps int64, prob float64)) {
	busy, steps := b.busy(s), int64(math.MaxInt64)
	for _, g := range s.groups {
		steps = min(steps, b.roles[g.role].StepsToRun(g.state, busy))
	}
	pass := func(g group) *timed.Transition { return b.roles[g.role].Run(g.state, steps, g.role != b.watched) }
	b.apply(s, prob, pass, func(s state, prob float64) { next(b.rankAges(s, prob), steps, prob) })
}

// An arrow is where a move leads, and how long it takes.
type arrow struct {
	to    string
	steps int64
}

// movesOf returns the moves of a state, and sets what they earn.
func (b *builder) movesOf(s state) *chain.Masses[arrow] {
	b.earned = [markov.Rewards]float64{}
	for _, r := range b.roles {
		b.earned[chain.Omitted] += float64(r.count) * r.Omitted()
	}
	moves := chain.NewMasses[arrow]()
	b.start(s, func(s state, prob float64) {
		if b.view(b.watchedIn(s)).IsOver {
			moves.Add(arrow{over, 1}, prob)
			return
		}
		b.run(s, prob, func(s state, steps int64, prob float64) { moves.Add(arrow{s.pack(), steps}, prob) })
	})
	return moves
}

// explore returns the graph of all that follows an explorer's states, and the numbers of those in which the watched source delivers.
func (b *builder) explore(ctx context.Context, x *markov.Explorer[string]) (graph *markov.Graph, deliveries []int, err error) {
	var tooLarge error
	explored := 0
	graph, err = x.Explore(ctx, func(packed string) {
		if explored++; packed == over || tooLarge != nil {
			return
		}
		s := unpack(packed)
		settled, mark := b.roles[b.watched].Settle(b.watchedIn(s).state), int64(0)
		if settled.Delivers {
			deliveries = append(deliveries, explored-1)
		}
		if settled.Passes {
			mark = 1
		}
		for a, prob := range b.movesOf(s).All() {
			x.Add(a.to, markov.Move{Prob: prob, Steps: a.steps, Mark: mark})
		}
		for r, amount := range b.earned {
			x.Earn(markov.Reward(r), amount)
		}
		tooLarge = cmp.Or(ctx.Err(), b.checkSize(explored, len(x.States)))
	})
	return graph, deliveries, cmp.Or(tooLarge, err)
}

// checkSize refuses a chain as soon as the states that it has found would take far too long at the pace so far.
func (b *builder) checkSize(explored, found int) error {
	const margin = 2 // the first states may have more moves than the others
	if found > mostStates || b.work > mostWork || b.work/explored*found > margin*mostWork && b.work > mostWork/32 {
		return errTooLarge
	}
	return nil
}
