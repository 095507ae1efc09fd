package tick

import (
	"cmp"
	"slices"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/model"
)

// A scheduler has what the choice among the sources depends on, beside the sources themselves.
type scheduler struct {
	weights    []float64
	lastPicked int
	candidates []candidate // of the current slot, in the order of their sources
}

// A candidate is the unit that a source would send now.
type candidate struct {
	*source
	arrival int64 // a step
}

func newScheduler(l link.Link) scheduler { return scheduler{weights: model.Weights(l), lastPicked: -1} }

// start begins an attempt for each source that the scheduler picks.
func (e *Engine) start() {
	candidates := e.scheduler.candidates[:0]
	for _, s := range e.sources {
		if arrival, ok := s.findCandidate(); ok {
			candidates = append(candidates, candidate{s, arrival})
		}
	}
	if e.scheduler.candidates = candidates; len(candidates) == 0 {
		return
	}
	picked := e.pick(candidates)
	for _, c := range picked {
		if c.oldestReady() == nil {
			c.takeNew() // first for all, since a packet that is made at will has arrived before any of them starts
		}
	}
	for _, c := range picked {
		c.send(len(picked) > 1)
		e.scheduler.lastPicked = c.index
	}
}

// pick returns the candidates that start. Only ALOHA can pick more than one.
func (e *Engine) pick(candidates []candidate) []candidate {
	switch e.link.Scheduler {
	case link.TDMA:
		owner := int((e.slots.opened - 1) % int64(len(e.sources)))
		return slices.DeleteFunc(candidates, func(c candidate) bool { return c.index != owner })
	case link.ALOHA:
		prob := cmp.Or(e.disturbance.AccessProb, e.link.AccessProb)
		return slices.DeleteFunc(candidates, func(c candidate) bool { return !e.random.Accesses(c.index, prob) })
	case link.Random:
		return e.drawByWeight(candidates)
	case link.Oldest:
		first := slices.MinFunc(candidates, func(a, b candidate) int { return cmp.Compare(a.arrival, b.arrival) })
		candidates = slices.DeleteFunc(candidates, func(c candidate) bool { return c.arrival > first.arrival })
	case link.MaxAge:
		largest := 0.0
		for _, c := range candidates {
			largest = max(largest, c.weightedAge())
		}
		candidates = slices.DeleteFunc(candidates, func(c candidate) bool { return c.weightedAge() < largest*model.TieShare })
	case link.RoundRobin: // all candidates tie
	}
	next := max(0, slices.IndexFunc(candidates, func(c candidate) bool { return c.index > e.scheduler.lastPicked }))
	return candidates[next : next+1]
}

// weightedAge returns a source's weight times the steps from the arrival of its newest acknowledged
// unit to the end of the previous step.
func (s *source) weightedAge() float64 {
	return s.scheduler.weights[s.index] * float64(s.step-1-s.sender.newestACK)
}

func (e *Engine) drawByWeight(candidates []candidate) []candidate {
	total := 0.0
	for _, c := range candidates {
		total += e.scheduler.weights[c.index]
	}
	left := total * e.random.Fraction()
	for len(candidates) > 1 && left >= e.scheduler.weights[candidates[0].index] {
		left, candidates = left-e.scheduler.weights[candidates[0].index], candidates[1:]
	}
	return candidates[:1]
}
