package basic

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/shortq/shortq/sim/internal/random"
)

// The service table is indexed by the bits of a word that the gap leaves free.
const (
	slotLow = random.FreeLow
	slots   = 1 << (64 - slotLow)
)

// guides is a power of two, so that a share times guides is exact.
const guides = 512

// A ServiceSampler draws the size of a unit and the steps needed to deliver it.
//
// Each likely outcome gets the whole number of table slots that its probability fills. The slots
// that are left over lead to a list of all that remains: the fractions of slots, and the units that
// are still unfinished after the listed attempts.
type ServiceSampler struct {
	attemptSteps uint64
	failureRate  float64 // −ln ε

	steps   [slots]uint32 // 0 for a slot that leads to the list
	packets [slots]uint8

	// rest is sorted by rising probability, so that its running sums in upTo hold the smallest
	// outcomes to full relative accuracy.
	rest []serviceOutcome
	upTo []float64
	// guide[j] is what find returns for the share (j+1)/guides.
	guide [guides]int32
}

// A serviceOutcome is a unit of some packets of which, after some attempts, some are still pending.
type serviceOutcome struct {
	prob                       float64
	packets, attempts, pending uint64
}

// NewServiceSampler builds the table for some inputs.
func NewServiceSampler(in Inputs) *ServiceSampler {
	s := &ServiceSampler{attemptSteps: in.AttemptSteps, failureRate: -math.Log(in.ErrorProb)}
	used := 0
	for i, prob := range in.sizeProbs() {
		for _, o := range serviceOutcomes(uint64(i+1), prob, in.ErrorProb) {
			if o.pending == 0 {
				// The filled slots hold strictly less than the probability, so that one is always left.
				filled := int(math.Ceil(o.prob*slots*(1-1e-12))) - 1
				for range filled {
					s.steps[used], s.packets[used] = uint32(o.attempts*s.attemptSteps), uint8(o.packets)
					used++
				}
				o.prob -= float64(filled) / slots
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
	for j := range s.guide {
		s.guide[j] = int32(sort.SearchFloat64s(s.upTo, float64(j+1)/guides*sum))
	}
	return s
}

// serviceOutcomes splits the probability of a unit of the given size into outcomes. It follows the
// unit's attempts for as long as an outcome could fill a slot.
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
	for unfinished := prob; unfinished*(1-errorProb)*slots >= 1; {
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

// Draw returns the service time and the size of the unit that a word stands for. It takes any
// further words from the spare stream.
func (s *ServiceSampler) Draw(word uint64, spare *random.Stream) (steps, packets uint64) {
	slot := word >> slotLow
	if s.steps[slot] == 0 {
		return s.drawRest(spare)
	}
	return uint64(s.steps[slot]), uint64(s.packets[slot])
}

func (s *ServiceSampler) drawRest(spare *random.Stream) (steps, packets uint64) {
	o := s.rest[s.find(random.Uniform(spare))]
	attempts := o.attempts
	for range o.pending {
		attempts += 1 + random.Geometric(spare, s.failureRate)
	}
	return attempts * s.attemptSteps, o.packets
}

// find returns the first outcome of the list whose running sum reaches a share of the total, for a
// share below 1. It is the guide table method, and is quicker than a binary search.
func (s *ServiceSampler) find(share float64) int {
	i, target := s.guide[int(share*guides)], share*s.upTo[len(s.upTo)-1]
	for i > 0 && s.upTo[i-1] >= target {
		i--
	}
	return int(i)
}
