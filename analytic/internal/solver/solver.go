package solver

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/shortq/shortq/analytic/internal/markov"
	"github.com/shortq/shortq/analytic/internal/rules"
	"github.com/shortq/shortq/link"
)

// Floor is the smallest tail that a solution has.
const Floor = 1e-38

// A Solver solves one valid link. It keeps its results, and is not safe for concurrent use.
type Solver struct {
	link         link.Link
	formulations []rules.Formulation
	steady       []keptState // for each formulation
	delay, peak  attempt[Distribution]

	// margin is how many times smaller than a value all that was left out must be. Of that, 1e7 is
	// for the value's digits. The rest is for the units that one omitted event may affect, or the
	// steps for which it may last.
	margin float64
}

// An attempt remembers a result, or the error that prevented it.
type attempt[T any] struct {
	done   bool
	result T
	err    error
}

// once returns the remembered result, or else finds it. It does not remember that ctx ended.
func (a *attempt[T]) once(ctx context.Context, find func() (T, error)) (T, error) {
	if !a.done {
		a.result, a.err = find()
		a.done = a.err == nil || ctx.Err() == nil
	}
	return a.result, a.err
}

// New returns the solver of a valid link that sets only [rules.Fields].
func New(l link.Link) *Solver {
	s := &Solver{link: l, margin: 1e7 * max(1e5, l.BadTime/float64(l.Step()))}
	// Rare outcomes are left out in every round, and a link may need very many rounds for a delivery.
	const mostRounds = 1e12
	s.formulations = rules.Formulations(l, s.negligible()/mostRounds)
	s.steady = make([]keptState, len(s.formulations))
	return s
}

// negligible returns the probability that each of the few ways of leaving something out may cost.
func (s *Solver) negligible() float64 { return Floor / s.margin / 5 }

// A Distribution is the law of the delay or of the peak age in steps, with the link's loss.
type Distribution struct {
	*markov.Law
	// Least is the smallest tail of the law that is good to six digits.
	Least float64
	// Lost and Delivered are shares of the units offered. LeastLoss is the smallest loss that is
	// good to six digits.
	Lost, Delivered, LeastLoss float64
}

// Delay returns the distribution of the delay. Its error is that of ctx, or says why the link is out
// of reach.
func (s *Solver) Delay(ctx context.Context) (Distribution, error) {
	return s.delay.once(ctx, func() (Distribution, error) {
		return s.byAnyFormulation(ctx, func(steady *steadyState) (*markov.Law, float64, error) {
			delays := steady.chain.Delays(steady.visits)
			if delays == nil {
				return s.solvePassage(ctx, steady, steady.chain.DelayPassage)
			}
			return markov.LawOf(delays), 0, nil
		})
	})
}

// PeakAge is Delay for the peak age.
func (s *Solver) PeakAge(ctx context.Context) (Distribution, error) {
	return s.peak.once(ctx, func() (Distribution, error) {
		return s.byAnyFormulation(ctx, func(steady *steadyState) (*markov.Law, float64, error) {
			return s.solvePassage(ctx, steady, steady.chain.PeakAgePassage)
		})
	})
}

// byAnyFormulation returns the law from the first formulation that is within reach. lawOf also
// returns the probability that its law leaves out.
func (s *Solver) byAnyFormulation(ctx context.Context, lawOf func(*steadyState) (*markov.Law, float64, error)) (d Distribution, err error) {
	for i, f := range s.formulations {
		var steady *steadyState
		steady, err = s.steady[i].get(ctx, f, s.negligible())
		var omitted float64
		if err == nil {
			d.Law, omitted, err = lawOf(steady)
		}
		if err == nil {
			d.Delivered, d.Lost = 1/(1+steady.lost), steady.lost/(1+steady.lost)
			d.LeastLoss = s.margin * (steady.cut + steady.omitted)
			d.Least = d.LeastLoss + s.margin*omitted
			return d, nil
		}
	}
	if errors.As(err, new(markov.LimitError)) {
		err = fmt.Errorf("the Markov chain takes %w; %s", err, adviceFor(s.link))
	} else if errors.Is(err, errCutOff) {
		err = fmt.Errorf("%w; %s", err, adviceFor(s.link))
	}
	return Distribution{}, err
}

type passageFunc func(context.Context, []float64) (markov.Passage, float64, error)

// solvePassage returns the law of a passage that each delivered unit makes once.
func (s *Solver) solvePassage(ctx context.Context, steady *steadyState, passageOf passageFunc) (*markov.Law, float64, error) {
	passage, omitted, err := passageOf(ctx, steady.visits)
	if err != nil {
		return nil, 0, err
	}
	for i := range passage.Starts {
		passage.Starts[i].Mass /= steady.delivered
	}
	passage.Negligible = s.negligible()
	law, err := passage.Solve(ctx)
	if err != nil {
		return nil, 0, err
	}
	// The passage and the stationary law count the deliveries in different ways.
	if !(math.Abs(law.Total-1) < 1e-8) {
		return nil, 0, fmt.Errorf("the passage times add up to a probability of %.10g", law.Total)
	}
	if omitted += law.Dropped; omitted > 3*s.negligible() {
		return nil, 0, errRare
	}
	return law, omitted, nil
}
