package solver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/shortq/shortq/analytic/internal/chain"
	"github.com/shortq/shortq/analytic/internal/markov"
	"github.com/shortq/shortq/analytic/internal/rules"
	"github.com/shortq/shortq/analytic/internal/timed"
	"github.com/shortq/shortq/link"
)

// Floor is the smallest tail that a solution has.
const Floor = 1e-38

// A Solver solves one valid link. It keeps its results, and is not safe for concurrent use.
type Solver struct {
	given        link.Link
	members      []member  // if the link pools several sources. Each then has a solver of its own
	link         link.Link // with no propagation delay
	flight       int64     // that delay, in steps
	formulations []chain.Formulation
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

// Fields are the fields of a link that the solver models.
var Fields = append(slices.Clone(timed.Fields), "propagation_delay",
	"sources", "source", "scheduler", "access_prob", "source_arrival_probs", "source_error_probs", "source_weights")

// New returns the solver of a valid link that sets only [Fields].
func New(l link.Link) *Solver {
	given := simplified(l)
	if l = given; l.IsShared() && l.Source == 0 {
		return &Solver{given: given, members: membersOf(l)}
	}
	// A propagation delay only shifts every time, and shortens the deadline by as much.
	flight := (l.PropagationDelay + l.Step() - 1) / l.Step()
	if l.PropagationDelay = 0; l.Deadline > 0 {
		l.Deadline -= flight * l.Step()
	}
	s := &Solver{given: given, link: l, flight: flight, margin: 1e7 * max(1e5, l.BadTime/float64(l.Step()))}
	// Rare outcomes are left out in every round, and a link may need very many rounds for a delivery.
	const mostRounds = 1e12
	formulations := rules.Formulations
	if l.IsShared() {
		formulations = sourceFormulations
	} else if isTimed(l) {
		formulations = timed.Formulations
	}
	s.formulations = formulations(l, s.negligible()/mostRounds)
	s.steady = make([]keptState, len(s.formulations))
	return s
}

func isTimed(l link.Link) bool { return len(l.Beyond(rules.Fields...)) > 0 }

// negligible returns the probability that each of the few ways of leaving something out may cost.
func (s *Solver) negligible() float64 { return Floor / s.margin / 5 }

// A Distribution is the law of the delay or of the peak age in steps, with the link's loss.
type Distribution struct {
	*markov.Law
	// Fresh goes with the peak age, if deliveries can be out of order. It is the law of the delay of
	// those that are newer than all before them, and so have a peak age.
	Fresh *markov.Law
	// Least is the smallest tail of the law that is good to six digits.
	Least float64
	// Lost and Delivered are shares of the units offered. LeastLoss is the smallest loss that is
	// good to six digits.
	Lost, Delivered, LeastLoss float64

	// A pool needs these. share is that of the deliveries which the law covers.
	deliveryRate, share float64
	work                float64
}

// Delay returns the distribution of the delay. Its error is that of ctx, or says why the link is out
// of reach.
func (s *Solver) Delay(ctx context.Context) (Distribution, error) {
	return s.delay.once(ctx, func() (Distribution, error) {
		if s.members != nil {
			return s.pooled(ctx, (*Solver).Delay)
		}
		return s.byAnyFormulation(ctx, func(steady *steadyState) (d Distribution, omitted float64, err error) {
			d.Law, omitted, err = s.delayLaw(ctx, steady, false)
			return d, omitted, cmp.Or(err, checkTotal(d.Law, 1))
		})
	})
}

// PeakAge is Delay for the peak age.
func (s *Solver) PeakAge(ctx context.Context) (Distribution, error) {
	return s.peak.once(ctx, func() (Distribution, error) {
		if s.members != nil {
			return s.pooled(ctx, (*Solver).PeakAge)
		}
		return s.byAnyFormulation(ctx, func(steady *steadyState) (d Distribution, omitted float64, err error) {
			freshShare := 1.0
			if steady.chain.Reorders() {
				if d.Fresh, omitted, err = s.delayLaw(ctx, steady, true); err != nil {
					return d, 0, err
				}
				freshShare = d.Fresh.Total
			}
			passage, omittedToo, err := steady.chain.PeakAgePassage(ctx, steady.visits)
			if err == nil {
				d.Law, omittedToo, err = s.solvePassage(ctx, steady, passage, omittedToo)
			}
			return d, (omitted + omittedToo) / freshShare, cmp.Or(err, checkTotal(d.Law, freshShare))
		})
	})
}

// delayLaw returns the law of the delay, and the probability that it leaves out. Its total is the share of
// the deliveries that it covers.
func (s *Solver) delayLaw(ctx context.Context, steady *steadyState, freshOnly bool) (*markov.Law, float64, error) {
	if delays := steady.chain.Delays(steady.visits, freshOnly); delays != nil {
		for delay := range delays {
			delays[delay] /= steady.delivered
		}
		return markov.LawOf(delays, s.flight), 0, nil
	}
	passage, omitted, err := steady.chain.DelayPassage(ctx, steady.visits, freshOnly)
	if err != nil {
		return nil, 0, err
	}
	return s.solvePassage(ctx, steady, passage, omitted)
}

// checkTotal compares two ways of counting the same deliveries: by a law, which may be nil, and by the stationary law.
func checkTotal(law *markov.Law, want float64) error {
	if law != nil && !(math.Abs(law.Total/want-1) < 1e-8) {
		return fmt.Errorf("the passage times add up to a probability of %.10g", law.Total/want)
	}
	return nil
}

// byAnyFormulation returns the laws from the first formulation that is within reach. lawsOf also
// returns the probability that they leave out.
func (s *Solver) byAnyFormulation(ctx context.Context, lawsOf func(*steadyState) (Distribution, float64, error)) (d Distribution, err error) {
	for i, f := range s.formulations {
		var steady *steadyState
		steady, err = s.steady[i].get(ctx, f, s.negligible())
		var omitted float64
		if err == nil {
			d, omitted, err = lawsOf(steady)
		}
		if err == nil {
			d.Delivered, d.Lost = 1/(1+steady.lost), steady.lost/(1+steady.lost)
			d.LeastLoss = s.margin * (steady.cut + steady.omitted)
			d.Least = d.LeastLoss + s.margin*omitted
			d.deliveryRate, d.share, d.work = steady.deliveryRate(), d.Total, d.Work+workOf(steady.chain.Graph())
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

// solvePassage returns the law of a passage that a delivered unit makes at most once, and the probability that is left out.
func (s *Solver) solvePassage(ctx context.Context, steady *steadyState, passage markov.Passage, omitted float64) (*markov.Law, float64, error) {
	for i := range passage.Starts {
		passage.Starts[i].Mass /= steady.delivered
	}
	passage.Negligible, passage.Shift = s.negligible(), passage.Shift+s.flight
	law, err := passage.Solve(ctx)
	if err != nil {
		return nil, 0, err
	}
	if omitted += law.Dropped; omitted > 3*s.negligible() {
		return nil, 0, errRare
	}
	law.Work += workOf(passage.Graph)
	return law, omitted, nil
}
