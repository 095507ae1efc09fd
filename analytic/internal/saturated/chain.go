package saturated

import (
	"context"

	"github.com/shortq/shortq/analytic/internal/chain"
	"github.com/shortq/shortq/analytic/internal/markov"
	"github.com/shortq/shortq/link"
)

// fields are the fields of a link that this package models, or that make no difference to a saturated link.
var fields = []string{
	"mode", "blocklength", "error_prob", "deadline", "max_attempts", "feedback_delay", "false_ack", "false_nack", "retry_error_probs",
	"slot", "slot_pattern", "propagation_delay", "traffic", "processes", "sources", "source", "scheduler", "access_prob", "source_error_probs", "source_weights",
}

// Applies reports whether a valid shared link is saturated, and has a scheduler that this package knows.
func Applies(l link.Link) bool {
	isSaturated := l.MaxAttempts == 1 && AlwaysHasCandidates(l) && len(l.Beyond(fields...)) == 0
	return isSaturated && l.Scheduler != link.TDMA && (l.Scheduler != link.MaxAge || chain.HasEqualWeights(l))
}

// AlwaysHasCandidates reports whether each source sends at will, and hears its feedback before the next slot that it could use.
func AlwaysHasCandidates(l link.Link) bool {
	slot := max(l.Slot, l.Step())
	return l.Traffic == link.AtWill && l.AgeThreshold == 0 && (l.Round()-1)/slot == (int64(l.Blocklength)-1)/slot
}

// Position returns a number for each source. Sources with the same parameters fare alike if it is the same.
func Position(l link.Link) func(source int) int64 {
	// Unless the sources take strict turns, each comes to every place in the cycle.
	cycle := int64(1)
	if takesStrictTurns(l) {
		cycle = chain.GCD(int64(len(turnsOf(l).Starts)), int64(max(1, l.Sources)))
	}
	return func(source int) int64 { return int64(source) % cycle }
}

// turnsOf returns the steps in which attempts start, once they repeat. Its first turn is the one that the link
// would make if it had repeated them from the beginning, so the turns keep their numbers.
func turnsOf(l link.Link) chain.Grid {
	open, attempt := chain.OpenSlots(l), int64(l.Blocklength)/l.Step()
	var steps []int64
	turnAt := map[int64]int{} // by the place in the cycle of slots
	step := open.Until(0, 0)
	for ; turnAt[step%open.Cycle] == 0; step += open.Until(step%open.Cycle, attempt) {
		steps = append(steps, step)
		turnAt[step%open.Cycle] = len(steps)
	}
	first := turnAt[step%open.Cycle] - 1
	repeated := chain.Grid{Starts: steps[first:], Cycle: step - steps[first]}
	turns, shift := chain.Grid{Cycle: repeated.Cycle}, len(repeated.Starts)-first%len(repeated.Starts)
	for i := range repeated.Starts {
		turns.Starts = append(turns.Starts, repeated.At(int64(shift+i))-repeated.At(int64(shift)))
	}
	return turns
}

// Formulation returns the chain of a link to which the package applies, and that chooses a Source. The chain
// leaves out outcomes whose probability is below rare.
func Formulation(l link.Link, rare float64) chain.Formulation {
	return chain.Formulation{Build: func(ctx context.Context, _ int64) (chain.Chain, error) { return build(ctx, l, rare) }}
}

// A saturatedChain is a [chain.Chain]. A state is a turn that the source may get, by its number within the
// cycle. A move lasts until the next such turn, and is marked if it delivers.
type saturatedChain struct {
	graph   *markov.Graph
	attempt int64 // in steps, which is the delay of every unit
}

func build(ctx context.Context, l link.Link, rare float64) (chain.Chain, error) {
	outcomes, err := outcomesOf(ctx, l, rare)
	if err != nil {
		return nil, err
	}
	c, turns := &saturatedChain{attempt: int64(l.Blocklength) / l.Step()}, turnsOf(l)
	perCycle, x := int64(len(turns.Starts)), markov.NewExplorer[int64]()
	x.Number(int64(l.Source-1) % perCycle)
	c.graph, err = x.Explore(ctx, func(turn int64) {
		for _, o := range outcomes {
			mark := int64(0)
			switch o.fate {
			case delivered:
				mark = c.attempt
			case lost:
				x.Earn(chain.Lost, o.prob)
			case notPicked:
			}
			x.Earn(chain.Omitted, o.prob*o.turns.Omitted)
			for i, share := range o.turns.Probs {
				next := turn + o.turns.Least + int64(i)
				x.Add(next%perCycle, markov.Move{Prob: o.prob * share, Steps: turns.At(next) - turns.At(turn), Mark: mark})
			}
		}
	})
	return c, err
}

func (c *saturatedChain) Graph() *markov.Graph { return c.graph }

func (c *saturatedChain) Delivered(visits []float64) (units float64) {
	c.graph.EachMarked(func(from, _ int32, m markov.Move) { units += visits[from] * m.Prob })
	return units
}

func (*saturatedChain) Reorders() bool { return false }

func (c *saturatedChain) Delays(visits []float64, _ bool) map[int64]float64 {
	return map[int64]float64{c.attempt: c.Delivered(visits)}
}

// DelayPassage is never needed, since Delays gives the delay.
func (*saturatedChain) DelayPassage(context.Context, []float64, bool) (markov.Passage, float64, error) {
	panic("saturated: the delay needs no passage")
}

func (c *saturatedChain) PeakAgePassage(_ context.Context, visits []float64) (markov.Passage, float64, error) {
	return chain.AfterMarks(c.graph, visits, c.attempt), 0, nil
}
