package basic

import (
	"github.com/shortq/shortq/sim/internal/random"
	"github.com/shortq/shortq/sim/internal/vector"
)

// BlockSize is the number of units to draw at a time. A loop that both draws and queues has so long
// a chain of dependent instructions that the processor cannot overlap its iterations. Two short
// loops are faster.
const BlockSize = vector.Size

// A Draw is one unit's input, in steps: the gap before its arrival, and its service time.
type Draw struct{ Gap, Service uint64 }

// A Source draws the units of one link. A copy shares only the tables, so each worker can have one.
type Source struct {
	// Streams are where the source draws from. Its owner may draw other things from them too.
	Streams random.Streams
	packets uint64

	gaps     *random.GapSampler
	services *ServiceSampler
}

// NewSource builds the tables for some inputs.
func NewSource(in Inputs) Source {
	return Source{gaps: random.NewGapSampler(in.GapRate), services: NewServiceSampler(in)}
}

// Reset begins a chunk.
func (s *Source) Reset(streams random.Streams) { s.Streams, s.packets = streams, 0 }

// Packets returns the packets of all the units drawn since Reset.
func (s *Source) Packets() uint64 { return s.packets }

// Next draws one unit.
func (s *Source) Next() Draw { return s.unitOf(s.Streams.Main.Uint64()) }

// unitOf returns the unit that a word stands for. It takes any further words from the spare stream.
func (s *Source) unitOf(word uint64) Draw {
	gap := s.gaps.Draw(word, &s.Streams.Spare)
	service, packets := s.services.Draw(word, &s.Streams.Spare)
	s.packets += packets
	return Draw{gap, service}
}

// Fill has the effect of Next for each element of a block in turn.
func (s *Source) Fill(block []Draw) {
	for {
		filled, packets, word := lookUp(&s.Streams.Main, s.gaps, s.services, block)
		s.packets += packets
		if filled == len(block) {
			return
		}
		block[filled] = s.unitOf(word)
		block = block[filled+1:]
	}
}

// lookUpGo fills a block from the tables, up to a unit that needs the spare stream. It returns the
// number filled, their packets, and the word of that unit. lookUp is the same in assembly.
func lookUpGo(main *random.Stream, gaps *random.GapSampler, services *ServiceSampler, block []Draw) (filled int, packets, word uint64) {
	for i := range block {
		word := main.Uint64()
		gap, service := gaps.LookUp(word), services.steps[word>>slotLow]
		if gap < 0 || service == 0 {
			return i, packets, word
		}
		block[i] = Draw{uint64(gap), uint64(service)}
		packets += uint64(services.packets[word>>slotLow])
	}
	return len(block), packets, 0
}
