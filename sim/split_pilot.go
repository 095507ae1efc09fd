package sim

import (
	"context"
	"crypto/sha256"
	"errors"
	"slices"

	"github.com/shortq/shortq/sim/internal/guide"
)

// A course is all that the pilot run decides. It is a function of the link, the depth and
// the seed, and none of the pilot's samples enters a tally.
type course struct {
	rules    rules
	survey   survey
	guide    guide.Guide
	frontier float64 // the tail below which the pilot may have missed a cause
}

// A pilot grows trees in rounds, and lets each round's chart guide the next.
type pilot struct {
	*course
	roots []root
	chart *guide.Chart
}

// The curves of a chart. That of the loss has two levels: delivered, and lost.
const (
	delayCurve = iota
	peakCurve
	lossCurve
)

const (
	fewestRounds, mostRounds = 5, 24
	// The curves have parts of about 7 in all.
	pilotCuriosity, lastCuriosity = 7, 0.5
)

// fly runs the pilot.
func (p *splitPlan) fly(ctx context.Context, key [sha256.Size]byte) (*course, error) {
	c := &course{rules: *newRules(p.link, p.regime.pace, p.floor)}
	c.rules.mishaps = p.mishaps()
	roots, err := p.gather(ctx, &c.rules, key)
	if err != nil {
		return nil, err
	}
	c.survey = newSurvey(p.link, &c.rules, p.regime.pace, roots)
	c.rules.ordinary = usualPostures(roots, p.rootsInGood, p.rootsInBad)
	starts := len(roots)
	roots = slices.DeleteFunc(roots, func(r root) bool { return !c.rules.ordinary.include(r.posture) })

	flight := &pilot{course: c, roots: roots}
	for _, c.survey.layerBits = range []int{thinLayer, thickLayer} {
		flight.chart = guide.NewChart(p.aims())
		if err := flight.draw(ctx, p.floor, newStream(key, 0, pilotStream)); err != nil {
			return nil, err
		}
		if !flight.chart.IsFull() {
			break
		}
	}
	c.frontier = flight.chart.Frontier()
	c.guide = flight.chart.Guide(p.effort * float64(starts) / float64(len(roots)))
	return c, nil
}

func (p *splitPlan) aims() []guide.Aim {
	aim, g := guide.Aim{Depth: p.depth, Floor: p.floor}, p.regime.guess
	aims := []guide.Aim{delayCurve: aim, peakCurve: aim, lossCurve: aim}
	// The age's tail is higher than that of its peaks where outages are long.
	aims[peakCurve].Floor /= max(1, g.outage/(p.regime.pace.gap*g.crowd))
	return aims
}

// draw makes the chart, until its frontier is below the floor and its paths grow no longer.
func (p *pilot) draw(ctx context.Context, floor float64, luck stream) error {
	t := newTree(&p.rules, &p.survey, p)
	t.luck = luck
	for round, last, pathLength := 1, fewestRounds, 0.0; round <= min(last, mostRounds) && !p.chart.IsFull(); round++ {
		// A round visits each cell some times, and follows some paths from end to end.
		questions, before := coarse(min(max(1<<17, 32*float64(p.chart.Cells()), 2048*pathLength), 1<<22)), pathLength
		p.chart.Begin(questions)
		if err := p.explore(ctx, t, int64(questions)); err != nil {
			return err
		}
		pathLength = p.chart.Solve(pilotCuriosity)
		if p.chart.Frontier() > floor || pathLength > before+before/16 {
			last = max(last, round+2) // the last has the whole chart to follow
		}
	}
	p.chart.Solve(lastCuriosity)
	return nil
}

// explore grows trees until they have asked some questions, or had far more events. Those of
// a link that leaves nothing to chance ask none.
func (p *pilot) explore(ctx context.Context, t *tree, questions int64) error {
	t.allowance, t.limit = questions/32, 16*questions
	for end, last := t.questions+questions, t.events+t.limit; t.questions < end && t.events < last; {
		r := p.roots[t.luck.below(uint64(len(p.roots)))]
		t.admitted = append(t.admitted[:0], r.admitted...)
		if err := t.grow(ctx, r.walker); err != nil && !errors.Is(err, errEndless) {
			return err
		}
	}
	return nil
}

func (p *pilot) advise(w *walker, cell uint64, chance guide.Pair) (worth guide.Pair) {
	w.Cell, worth = p.chart.Arrive(w.Leg, cell, chance)
	return worth
}

func (p *pilot) end(w *walker) { p.chart.End(w.Leg) }

func (p *pilot) deliver(w *walker, delay, peak int64) {
	levels, least := p.survey.levels, p.rules.attemptSteps
	p.chart.Score(w.Leg, guide.Outcome{Curve: delayCurve, Level: levels.bin(delay - least)}, 1)
	p.chart.Score(w.Leg, guide.Outcome{Curve: peakCurve, Level: levels.bin(peak - least)}, 1)
	p.chart.Score(w.Leg, guide.Outcome{Curve: lossCurve}, 1)
}

func (p *pilot) lose(w *walker, units float64) {
	p.chart.Score(w.Leg, guide.Outcome{Curve: lossCurve, Level: 1}, units)
}
