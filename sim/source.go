package sim

import "github.com/shortq/shortq/sim/internal/vector"

// blockSize is the number of units drawn at a time. Drawing and queueing in one
// loop makes so long a chain of dependent instructions that the processor
// cannot overlap its iterations; two short loops are faster.
const blockSize = vector.Size

// A draw is one unit's input, in steps.
type draw struct{ gap, service uint64 }

// A source produces the input of the queue. It holds its tables by value, so
// that the tuned loop addresses everything from one register.
type source struct {
	position
	word uint64 // the one at which drawCommon stopped

	gaps     gapSampler
	services serviceSampler
}

// A position is all that drawing changes.
type position struct {
	main, spare stream
	packets     uint64 // in all the units drawn
}

func newSource(in inputs) *source {
	return &source{gaps: *newGapSampler(in.gapRate), services: *newServiceSampler(in)}
}

// next draws the unit that word stands for, whatever that takes.
func (s *source) next(word uint64) draw {
	gap := s.gaps.draw(word, &s.spare)
	service, packets := s.services.draw(word, &s.spare)
	s.packets += packets
	return draw{gap, service}
}

// fill has the effect of next on each element in turn.
func (s *source) fill(block []draw) {
	for {
		n := drawCommon(s, block)
		if n == len(block) {
			return
		}
		block[n] = s.next(s.word)
		block = block[n+1:]
	}
}

// drawCommonGo fills the block up to a unit that needs the spare stream, leaves
// that unit's word in s.word, and returns the number filled.
func drawCommonGo(s *source, block []draw) int {
	for i := range block {
		word := s.main.Uint64()
		gap, service := s.gaps.lookUp(word), s.services.steps[word>>serviceLow]
		if gap < 0 || service == 0 {
			s.word = word
			return i
		}
		block[i] = draw{uint64(gap), uint64(service)}
		s.packets += uint64(s.services.packets[word>>serviceLow])
	}
	return len(block)
}
