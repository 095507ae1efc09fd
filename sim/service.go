package sim

import (
	"cmp"
	"math"
	"slices"
	"sort"
)

// A serviceSampler draws the size of a unit and the steps needed to deliver it.
//
// Each likely outcome gets the whole number of table slots that its probability
// fills. The slots left over lead to a list of all that remains: the fractions
// of slots, and units that are still unfinished after the listed attempts.
type serviceSampler struct {
	attemptSteps uint64
	failureRate  float64 // −ln ε

	steps   [tableSize]uint32 // 0 for a slot that leads to the list
	packets [tableSize]uint8

	// rest is sorted by rising probability, so that the running sums in upTo
	// hold the smallest outcomes to full relative accuracy.
	rest []serviceOutcome
	upTo []float64
}

// A serviceOutcome is a unit of some packets of which, after some attempts,
// some are still pending.
type serviceOutcome struct {
	prob                       float64
	packets, attempts, pending uint64
}

func newServiceSampler(in inputs) *serviceSampler {
	s := &serviceSampler{attemptSteps: in.attemptSteps, failureRate: -math.Log(in.errorProb)}
	used := 0
	for i, prob := range in.sizeProbs() {
		for _, o := range serviceOutcomes(uint64(i+1), prob, in.errorProb) {
			if o.pending == 0 {
				// Strictly less than the probability, so that a slot is always left.
				slots := int(math.Ceil(o.prob*tableSize*(1-1e-12))) - 1
				for range slots {
					s.steps[used], s.packets[used] = uint32(o.attempts*s.attemptSteps), uint8(o.packets)
					used++
				}
				o.prob -= float64(slots) / tableSize
			}
			s.rest = append(s.rest, o)
		}
	}
	slices.SortStableFunc(s.rest, func(a, b serviceOutcome) int { return cmp.Compare(a.prob, b.prob) })
	sum := 0.0
	for _, o := range s.rest {
		sum += o.prob
		s.upTo = append(s.upTo, sum)
	}
	return s
}

// serviceOutcomes splits the probability of a unit of the given size by
// following its attempts for as long as an outcome could fill a slot.
func serviceOutcomes(packets uint64, prob, errorProb float64) []serviceOutcome {
	var outcomes []serviceOutcome
	add := func(prob float64, attempts, pending uint64) {
		if prob > 0 {
			outcomes = append(outcomes, serviceOutcome{prob, packets, attempts, pending})
		}
	}
	pending := make([]float64, packets+2) // pending[j] = P(j packets are left)
	pending[packets] = prob
	attempts := uint64(0)
	for unfinished := prob; unfinished*(1-errorProb)*tableSize >= 1; {
		attempts++
		add(pending[1]*(1-errorProb), attempts, 0)
		unfinished = 0
		for j := uint64(1); j <= packets; j++ {
			pending[j] = pending[j]*errorProb + pending[j+1]*(1-errorProb)
			unfinished += pending[j]
		}
	}
	for j := uint64(1); j <= packets; j++ {
		add(pending[j], attempts, j)
	}
	return outcomes
}

// draw returns the service time and the size of the unit that word stands for.
func (s *serviceSampler) draw(word uint64, spare *stream) (steps, packets uint64) {
	slot := word >> serviceLow
	if s.steps[slot] == 0 {
		return s.drawRest(spare)
	}
	return uint64(s.steps[slot]), uint64(s.packets[slot])
}

func (s *serviceSampler) drawRest(spare *stream) (steps, packets uint64) {
	o := s.rest[sort.SearchFloat64s(s.upTo, spare.uniform()*s.upTo[len(s.upTo)-1])]
	attempts := o.attempts
	for range o.pending {
		attempts += 1 + spare.geometric(s.failureRate)
	}
	return attempts * s.attemptSteps, o.packets
}
