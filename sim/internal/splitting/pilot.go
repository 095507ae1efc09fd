package splitting

import (
	"context"
	"errors"
	"slices"

	"github.com/shortq/shortq/sim/internal/importance"
	"github.com/shortq/shortq/sim/internal/plan"
	"github.com/shortq/shortq/sim/internal/random"
)

// A pilotResult is all that the pilot run decides. It is a function of the link, the depth and the
// seed. None of the pilot run's samples enters a tally.
type pilotResult struct {
	rules       rules
	aggregation aggregation
	function    importance.Function
	frontier    float64 // the tail below which the pilot run may have missed a cause
}

// A pilot grows trees in iterations. The aggregated chain of the earlier iterations steers each next one.
type pilot struct {
	*pilotResult
	starts []savedStart
	chain  *importance.Chain
}

// The curves of the aggregated chain. The curve of the loss has two levels: delivered, and lost.
const (
	delayCurve = iota
	peakCurve
	lossCurve
)

const (
	fewestIterations, mostIterations = 5, 24
	// The exploration weights during the pilot run and after it. The three curves weigh about 7 in all.
	pilotExploration, finalExploration = 7, 0.5
)

func (e *Engine) runPilot(ctx context.Context) (*pilotResult, error) {
	r := &pilotResult{rules: *newRules(e.link, e.plan.Diffusion, e.floor)}
	r.rules.rare = e.rareFaults()
	starts, err := e.sampleStarts(ctx, &r.rules)
	if err != nil {
		return nil, err
	}
	r.aggregation = newAggregation(e.link, &r.rules, e.plan.Diffusion, starts)
	r.rules.entrances = typicalStates(starts, e.entersInGood, e.entersInBad)
	sampled := len(starts)
	starts = slices.DeleteFunc(starts, func(s savedStart) bool { return !r.rules.entrances.contains(s.state) })

	p := &pilot{pilotResult: r, starts: starts}
	for _, r.aggregation.layerBits = range r.aggregation.layerings(&r.rules, e.plan.Diffusion) {
		p.chain = importance.NewChain(e.goals())
		if err := p.learn(ctx, e.floor, e.key.PilotStream()); err != nil {
			return nil, err
		}
		if !p.chain.IsFull() {
			break
		}
	}
	r.frontier = p.chain.Frontier()
	r.function = p.chain.Function(e.effort * float64(sampled) / float64(len(starts)))
	return r, nil
}

func (e *Engine) goals() []importance.Goal {
	goal, prior := importance.Goal{Depth: e.depth, Floor: e.floor}, e.plan.Prior
	goals := []importance.Goal{delayCurve: goal, peakCurve: goal, lossCurve: goal}
	// Where outages are long, the tail of the age is higher than the tail of its peaks.
	goals[peakCurve].Floor /= max(1, prior.Outage/(e.plan.Diffusion.Gap*prior.Overload))
	return goals
}

// learn adds iterations to the chain, until its frontier is below the floor and its paths grow no longer.
func (p *pilot) learn(ctx context.Context, floor float64, stream random.Stream) error {
	t := newTree(&p.rules, &p.aggregation, p)
	t.stream = stream
	for iteration, last, pathLength := 1, fewestIterations, 0.0; iteration <= min(last, mostIterations) && !p.chain.IsFull(); iteration++ {
		// An iteration visits each bin some times, and follows some paths from end to end.
		decisions, before := plan.PowerOfTwo(min(max(1<<17, 32*float64(p.chain.Bins()), 2048*pathLength), 1<<22)), pathLength
		p.chain.BeginIteration(decisions)
		if err := p.explore(ctx, t, int64(decisions)); err != nil {
			return err
		}
		pathLength = p.chain.Solve(pilotExploration)
		if p.chain.Frontier() > floor || pathLength > before+before/16 {
			last = max(last, iteration+2) // so that the last iteration has the whole chain to follow
		}
	}
	p.chain.Solve(finalExploration)
	return nil
}

// explore grows trees until they have made some decisions, or have had far more events. On a
// deterministic link they make no decision at all.
func (p *pilot) explore(ctx context.Context, t *tree, decisions int64) error {
	t.allowance, t.mostEvents = decisions/32, 16*decisions
	for end, last := t.decisions+decisions, t.events+t.mostEvents; t.decisions < end && t.events < last; {
		s := p.starts[random.Below(&t.stream, uint64(len(p.starts)))]
		t.admitted = append(t.admitted[:0], s.admitted...)
		if err := t.grow(ctx, s.particle); err != nil && !errors.Is(err, errEndless) {
			return err
		}
	}
	return nil
}

func (p *pilot) importance(q *particle, bin uint64, prob importance.Pair) (wanted importance.Pair) {
	q.Bin, wanted = p.chain.Arrive(q.Transition, bin, prob)
	return wanted
}

func (p *pilot) end(q *particle) { p.chain.End(q.Transition) }

func (p *pilot) deliver(q *particle, delay, peak int64) {
	levels, least := p.aggregation.levels, p.rules.AttemptSteps
	p.chain.AddScore(q.Transition, importance.Score{Curve: delayCurve, Level: levels.bin(delay - least)}, 1)
	p.chain.AddScore(q.Transition, importance.Score{Curve: peakCurve, Level: levels.bin(peak - least)}, 1)
	p.chain.AddScore(q.Transition, importance.Score{Curve: lossCurve}, 1)
}

func (p *pilot) lose(q *particle, units float64) {
	p.chain.AddScore(q.Transition, importance.Score{Curve: lossCurve, Level: 1}, units)
}
