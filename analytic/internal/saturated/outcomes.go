package saturated

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/shortq/shortq/analytic/internal/chain"
	"github.com/shortq/shortq/analytic/internal/markov"
	"github.com/shortq/shortq/link"
)

// An outcome is what may become of a turn that the watched source may get, with the turns until the next such turn.
type outcome struct {
	fate  fate
	prob  float64
	turns chain.Count
}

type fate int

const (
	notPicked fate = iota
	delivered
	lost
)

// takesStrictTurns reports whether each source gets every Nth turn. Under oldest, all candidates tie. Under
// max_age, a source keeps its turn until it hears an ACK.
func takesStrictTurns(l link.Link) bool {
	hearsOnlyACKs := l.FalseNACK == 0 && slices.Max(append(l.SourceErrorProbs.Values(), l.ErrorProb)) == 0
	return l.Scheduler == link.RoundRobin || l.Scheduler == link.Oldest || l.Scheduler == link.MaxAge && hearsOnlyACKs
}

// outcomesOf returns the outcomes of a turn. No probability is found as one minus a number that may be near 1.
func outcomesOf(ctx context.Context, l link.Link, rare float64) ([]outcome, error) {
	eps, sources, next := l.Alone(l.Source).ErrorProb, max(1, l.Sources), chain.Exactly(1)
	switch {
	case takesStrictTurns(l):
		round := chain.Exactly(int64(sources))
		return []outcome{{delivered, 1 - eps, round}, {lost, eps, round}}, nil
	case l.Scheduler == link.Random:
		weights := chain.Weights(l)
		all, own := floats.Sum(weights), weights[l.Source-1]
		others := floats.Sum(slices.Delete(weights, l.Source-1, l.Source))
		return []outcome{{delivered, own / all * (1 - eps), next}, {lost, own / all * eps, next}, {notPicked, others / all, next}}, nil
	case l.Scheduler == link.ALOHA:
		tau, logAlone := l.AccessProb, 0.0
		if sources > 1 {
			logAlone = float64(sources-1) * math.Log1p(-tau)
		}
		alone, collides := math.Exp(logAlone), -math.Expm1(logAlone)
		return []outcome{{delivered, tau * alone * (1 - eps), next}, {lost, tau * (collides + alone*eps), next}, {notPicked, 1 - tau, next}}, nil
	}
	// Under max_age, an ACK makes a source the last in line. The order of the others does not matter.
	round, err := turnsOfOthers(ctx, l, rare)
	round.Least++
	return []outcome{
		{delivered, (1 - eps) * (1 - l.FalseNACK), round}, {delivered, (1 - eps) * l.FalseNACK, next},
		{lost, eps * l.FalseACK, round}, {lost, eps * (1 - l.FalseACK), next},
	}, err
}

// turnsOfOthers returns the law of the turns until each of the other sources has heard an ACK. That is a sum of geometric numbers.
func turnsOfOthers(ctx context.Context, l link.Link, rare float64) (chain.Count, error) {
	const mostTerms, mostWork = 1 << 21, 1 << 30
	sum, work := chain.Exactly(0), 0
	for source := 1; source <= l.Sources; source++ {
		if source == l.Source {
			continue
		}
		eps := l.Alone(source).ErrorProb
		ack, nack := (1-eps)*(1-l.FalseNACK)+eps*l.FalseACK, (1-eps)*l.FalseNACK+eps*(1-l.FalseACK)
		// P(new sum = k) = ack·P(old sum = k−1) + nack·P(new sum = k−1).
		prob := 0.0
		for i, old := range sum.Probs {
			prob = ack*old + nack*prob
			sum.Probs[i] = prob
		}
		for ; prob*nack/ack > rare && len(sum.Probs) <= mostTerms; sum.Probs = append(sum.Probs, prob) {
			prob *= nack
		}
		sum.Least, sum.Omitted = sum.Least+1, sum.Omitted+prob*nack/ack
		for sum.Probs[0] < rare {
			sum.Least, sum.Omitted, sum.Probs = sum.Least+1, sum.Omitted+sum.Probs[0], sum.Probs[1:]
		}
		switch work += len(sum.Probs); {
		case len(sum.Probs) > mostTerms:
			return sum, markov.LimitError{Limit: mostTerms, Of: "moves"}
		case work > mostWork:
			return sum, markov.LimitError{Limit: mostWork, Of: "operations"}
		case ctx.Err() != nil:
			return sum, ctx.Err()
		}
	}
	return sum, nil
}
