package nextevent

import (
	"maps"
	"math"
	"slices"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/model"
	"github.com/shortq/shortq/sim/internal/random"
)

// merged gives the units of several streams of arrivals in the order of their steps.
type merged struct {
	streams []Arrivals
	ahead   [][]Arrival // of each stream
	steps   minTree
	result  [1]Arrival
}

func merge(streams []Arrivals) Arrivals {
	if len(streams) == 1 {
		return streams[0]
	}
	m := &merged{streams: streams, ahead: make([][]Arrival, len(streams)), steps: newMinTree(len(streams))}
	for i := range streams {
		m.setAhead(i, nil)
	}
	return m
}

func (m *merged) setAhead(stream int, ahead []Arrival) {
	if len(ahead) == 0 {
		ahead = m.streams[stream].Next()
	}
	m.ahead[stream] = ahead
	m.steps.set(stream, ahead[0].Step)
}

func (m *merged) Next() []Arrival {
	stream := m.steps.first()
	m.result[0] = m.ahead[stream][0]
	m.setAhead(stream, m.ahead[stream][1:])
	return m.result[:]
}

// A rateClass is some sources with Bernoulli arrivals whose rates are within a factor of two. Think of one trial
// for each step and each of these sources, all in one row. One table of gaps between successes then serves the whole
// class. It has the highest rate, and each source keeps only its share of the successes, which is called thinning.
type rateClass struct {
	members []member
	gaps    *random.GapSampler
}

type member struct {
	source int
	prob   float64 // of a packet in a CU
	kept   uint64  // the Bernoulli threshold of the thinning, or 0 for none
}

// rateClassesOf sorts the sources of a link with Bernoulli arrivals into classes. There are at most about 30.
func rateClassesOf(l link.Link) (classes []rateClass) {
	byExponent := map[int][]member{}
	for source, prob := range model.EachSource(l, func(l link.Link) float64 { return l.ArrivalProb }) {
		_, exponent := math.Frexp(prob)
		byExponent[exponent] = append(byExponent[exponent], member{source: source, prob: prob})
	}
	stepRate := func(prob float64) float64 { return float64(l.Step()) * rateOf(prob) }
	for _, exponent := range slices.Sorted(maps.Keys(byExponent)) {
		members, highest := byExponent[exponent], 0.0
		for _, m := range members {
			highest = max(highest, m.prob)
		}
		for i, m := range members {
			if m.prob < highest {
				members[i].kept = random.Threshold(math.Expm1(-stepRate(m.prob)) / math.Expm1(-stepRate(highest)))
			}
		}
		classes = append(classes, rateClass{members, random.NewGapSampler(stepRate(highest))})
	}
	return classes
}

// superposed gives the arrivals of a class. The cost of each does not grow with the number of sources.
type superposed struct {
	rateClass
	frames
	streams *random.Streams
	// The next trial.
	step  int64
	place uint64
	// Arrivals are drawn in blocks, so that the engine's branches need not wait for the draws.
	block [64]Arrival
}

func (s *superposed) Next() []Arrival {
	step, place, size := s.step, s.place, uint64(len(s.members))
	for i := 0; i < len(s.block); {
		word := s.streams.Main.Uint64()
		gap := uint64(s.gaps.LookUp(word))
		if int64(gap) < 0 {
			gap = s.gaps.Draw(word, &s.streams.Spare)
		}
		trial := place + gap - 1
		step, place = step+int64(trial/size), trial%size+1
		if m := &s.members[place-1]; m.kept == 0 || s.streams.Main.Uint64() < m.kept {
			a := &s.block[i]
			if a.Source, a.Step, a.Packets = m.source, step, 1; s.bulks {
				a.Packets = s.packets(m.prob)
			}
			i++
		}
	}
	s.step, s.place = step, place
	return s.block[:]
}

// packets draws the size of a bulk. The CUs before a frame's first packet are a geometric number, modulo the frame.
func (s *superposed) packets(prob float64) int64 {
	before := int64(random.Geometric(&s.streams.Main, rateOf(prob))) % s.stepCUs
	return 1 + random.Binomial(&s.streams.Main, s.stepCUs-1-before, prob)
}
