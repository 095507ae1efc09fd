package analytic

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"sync/atomic"

	"github.com/shortq/shortq/analytic/internal/markov"
	"github.com/shortq/shortq/analytic/internal/solver"
	"github.com/shortq/shortq/link"
)

// solved gives a link's metrics from its Markov chain. All four follow from the laws of the delay
// and of the peak age.
type solved struct {
	link        link.Link
	turn        chan struct{} // holds a value while the solver is in use
	solver      *solver.Solver
	delay, peak atomic.Pointer[solver.Distribution]
}

func newSolved(l link.Link) *solved { return &solved{link: l, turn: make(chan struct{}, 1)} }

// solve finds the laws that a metric needs, unless they are known.
func (s *solved) solve(ctx context.Context, metric link.Metric) error {
	err := s.find(ctx, "the link is", &s.delay, (*solver.Solver).Delay)
	if err == nil && (metric == link.PeakAge || metric == link.Age) {
		return s.find(ctx, "the link's ages are", &s.peak, (*solver.Solver).PeakAge)
	}
	return err
}

func (s *solved) find(ctx context.Context, subject string, known *atomic.Pointer[solver.Distribution],
	solve func(*solver.Solver, context.Context) (solver.Distribution, error),
) error {
	if known.Load() != nil {
		return nil
	}
	select {
	case s.turn <- struct{}{}:
		defer func() { <-s.turn }()
	case <-ctx.Done():
		return ctx.Err()
	}
	if s.solver == nil {
		s.solver = solver.New(s.link)
	}
	d, err := solve(s.solver, ctx)
	switch {
	case err == nil:
		known.Store(&d)
		return nil
	case ctx.Err() != nil:
		return ctx.Err()
	}
	return fmt.Errorf("%s out of the solver's reach: %v: %w", subject, err, errors.ErrUnsupported) //nolint:errorlint // the cause is no part of the API
}

// tail returns P(X ≥ steps) for a metric that is solved.
func (s *solved) tail(metric link.Metric, steps int64) float64 {
	delay, peak := s.delay.Load(), s.peak.Load()
	switch metric {
	case link.Delay:
		return s.delayTail(steps)
	case link.PeakAge:
		return trusted(peak.Tail(steps), peak.Least)
	case link.LateOrLost:
		if s.pastDeadline(steps) {
			return s.loss()
		}
		if delay.Tail(steps) == 1 { // the sum below could be off by a rounding error
			return 1
		}
		return trusted(delay.Lost+delay.Delivered*delay.Tail(steps), delay.Least)
	}
	fresh := s.freshDelay()
	if fresh.Tail(steps-1) == 1 { // every age is above the shortest delay
		return 1
	}
	// Between two deliveries the age takes each value above the first unit's delay, up to the peak
	// age. So P(age = t) is proportional to P(peak age ≥ t) − P(delay ≥ t). The sum that is subtracted
	// counts the units in the link that are older than the threshold. It is therefore at most the queue's
	// length times the result, and the subtraction costs few digits.
	return trusted((peak.Excess(steps)-fresh.Excess(steps))/(peak.Mean()-fresh.Mean()), max(delay.Least, peak.Least))
}

func (s *solved) delayTail(steps int64) float64 {
	if s.pastDeadline(steps) {
		return 0
	}
	delay := s.delay.Load()
	return trusted(delay.Tail(steps), delay.Least)
}

func (s *solved) pastDeadline(steps int64) bool {
	return s.link.Deadline > 0 && steps > s.link.Deadline/s.link.Step()
}

// mean returns the mean in steps of a metric that is solved.
func (s *solved) mean(metric link.Metric) float64 {
	delay, peak := s.delay.Load(), s.peak.Load()
	switch metric {
	case link.Delay:
		return delay.Mean()
	case link.PeakAge:
		return peak.Mean()
	}
	fresh := s.freshDelay()
	return (peak.MeanTriangular() - fresh.MeanTriangular()) / (peak.Mean() - fresh.Mean())
}

// freshDelay returns the law of the delay of the units that lower the age. Those are all that are delivered,
// unless a newer one can overtake them. The peak age must be solved.
func (s *solved) freshDelay() *markov.Law { return cmp.Or(s.peak.Load().Fresh, s.delay.Load().Law) }

func (s *solved) loss() float64 {
	delay := s.delay.Load()
	return trusted(delay.Lost, delay.LeastLoss)
}

// trusted returns a probability, given the smallest that is good to six digits. Values below the
// solver's floor are all NaN, even if they are good, so that a curve has no holes. The exception is a 0
// that nothing but underflow can have caused.
func trusted(p, least float64) float64 {
	switch {
	case p >= max(least, solver.Floor):
		return min(1, p)
	case p == 0 && least <= 1e-100:
		return 0
	}
	return math.NaN()
}
