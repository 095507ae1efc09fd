package solver

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/shortq/shortq/analytic/internal/chain"
	"github.com/shortq/shortq/analytic/internal/joint"
	"github.com/shortq/shortq/analytic/internal/markov"
	"github.com/shortq/shortq/analytic/internal/saturated"
	"github.com/shortq/shortq/analytic/internal/timed"
	"github.com/shortq/shortq/link"
)

// simplified returns a link with the same results whose chain is smaller, or else the link itself.
func simplified(l link.Link) link.Link {
	switch holdsAttempt := max(l.Slot, l.Step()) >= int64(l.Blocklength); {
	case l.Sources <= 1 && l.Scheduler != link.ALOHA:
		return l.Alone(1)
	case l.Scheduler == link.RoundRobin && holdsAttempt && saturated.AlwaysHasCandidates(l):
		l.Scheduler = link.TDMA
	}
	return l
}

// sourceFormulations returns the ways to state the chosen source of a shared link.
func sourceFormulations(l link.Link, rare float64) []chain.Formulation {
	switch {
	case l.Scheduler == link.TDMA:
		return timed.Formulations(l, rare)
	case saturated.Applies(l):
		return []chain.Formulation{saturated.Formulation(l, rare)}
	}
	return []chain.Formulation{joint.Formulation(l, rare)}
}

// A member stands for some sources of a pool that have the same results.
type member struct {
	source, count int
}

// membersOf returns a member for each kind of source of a shared link.
func membersOf(l link.Link) (members []member) {
	type kind struct {
		arrivalProb, errorProb, weight float64
		position                       [2]int64
	}
	index, position := map[kind]int{}, positionIn(l)
	for i, weight := range chain.Weights(l) {
		alone := l.Alone(i + 1)
		k := kind{alone.ArrivalProb, alone.ErrorProb, weight, position(i + 1)}
		if _, known := index[k]; !known {
			index[k], members = len(members), append(members, member{source: i + 1})
		}
		members[index[k]].count++
	}
	return members
}

// positionIn returns what a source's results may depend on, beside its parameters. Unless symmetry says
// otherwise, that is the source's number.
func positionIn(l link.Link) func(source int) [2]int64 {
	open := chain.OpenSlots(l)
	perCycle := int64(len(open.Starts))
	_, limited := l.Buffer.Limit()
	switch {
	case l.Scheduler == link.TDMA && l.Period == 0:
		return func(source int) [2]int64 { return [2]int64{int64(source) % perCycle} }
	case l.Scheduler == link.TDMA && (l.Policy == link.Preempt || !limited && l.Deadline == 0 && l.Load() < 1):
		// Such a queue forgets its start, so only the phase of the arrivals against the source's slots matters.
		phases := chain.GCD(l.Period, open.Every(0, int64(l.Sources)).Cycle*l.Step())
		return func(source int) [2]int64 {
			return [2]int64{int64(source) % perCycle, open.At(int64(source-1)) * l.Step() % phases}
		}
	case saturated.Applies(l):
		position := saturated.Position(l)
		return func(source int) [2]int64 { return [2]int64{position(source)} }
	case joint.AreExchangeable(l), l.Scheduler != link.TDMA && l.ArrivalProb > 0 && l.SourceErrorProbs == link.Probs{} && chain.HasEqualWeights(l):
		// With random arrivals the link is sometimes empty, and the cyclic order may then begin at any source.
		return func(int) [2]int64 { return [2]int64{} }
	}
	return func(source int) [2]int64 { return [2]int64{int64(source)} }
}

// mostPoolWork limits the work for all the members of a pool to some seconds.
const mostPoolWork = 1e10

// pooled returns the distribution of all sources' units together. Each source counts by its rate of such units.
func (s *Solver) pooled(ctx context.Context, of func(*Solver, context.Context) (Distribution, error)) (pool Distribution, err error) {
	var laws, fresh []*markov.Law
	var rates []float64
	var offered float64
	for i, m := range s.members {
		own := s.given
		own.Source = m.source
		d, err := of(New(own), ctx)
		if errors.Is(err, errRare) && len(s.members) > 1 {
			err = fmt.Errorf("for source %d, %w", m.source, err)
		}
		if err != nil || len(s.members) == 1 {
			return d, err
		}
		if pool.work += d.work; pool.work/float64(i+1)*float64(len(s.members)) > mostPoolWork {
			return pool, fmt.Errorf("the %d sources that differ need a Markov chain each, which is too much work; choose one with the key source", len(s.members))
		}
		rate := float64(m.count) * d.deliveryRate
		laws, fresh, rates = append(laws, d.Law), append(fresh, d.Fresh), append(rates, rate*d.share)
		pool.Delivered, pool.Lost, offered = pool.Delivered+rate, pool.Lost+rate*d.Lost/d.Delivered, offered+rate/d.Delivered
		pool.Least, pool.LeastLoss = max(pool.Least, d.Least), max(pool.LeastLoss, d.LeastLoss)
	}
	pool.Law, pool.Delivered, pool.Lost = markov.Mix(laws, rates), pool.Delivered/offered, pool.Lost/offered
	if !slices.Contains(fresh, nil) {
		pool.Fresh = markov.Mix(fresh, rates)
	}
	return pool, nil
}
