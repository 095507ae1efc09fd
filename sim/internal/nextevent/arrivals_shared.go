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
	next    []Arrival // of each stream
	steps   minTree
}

func merge(streams []Arrivals) Arrivals {
	if len(streams) == 1 {
		return streams[0]
	}
	m := &merged{streams: streams, next: make([]Arrival, len(streams)), steps: newMinTree(len(streams))}
	for i := range streams {
		m.advance(i)
	}
	return m
}

func (m *merged) advance(stream int) {
	m.next[stream] = m.streams[stream].Next()
	m.steps.set(stream, m.next[stream].Step)
}

func (m *merged) Next() Arrival {
	stream := m.steps.first()
	a := m.next[stream]
	m.advance(stream)
	return a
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
}

func (s *superposed) Next() Arrival {
	for size := uint64(len(s.members)); ; {
		trial := s.place + s.gaps.Draw(s.streams.Main.Uint64(), &s.streams.Spare) - 1
		m := &s.members[trial%size]
		s.step, s.place = s.step+int64(trial/size), trial%size+1
		if m.kept == 0 || s.streams.Main.Uint64() < m.kept {
			return Arrival{Source: m.source, Step: s.step, Packets: s.packets(m.prob)}
		}
	}
}

// packets draws the size of a unit. The CUs before a frame's first packet are a geometric number, modulo the frame.
func (s *superposed) packets(prob float64) int64 {
	if !s.bulks || s.stepCUs == 1 {
		return 1
	}
	before := int64(random.Geometric(&s.streams.Main, rateOf(prob))) % s.stepCUs
	return 1 + random.Binomial(&s.streams.Main, s.stepCUs-1-before, prob)
}
