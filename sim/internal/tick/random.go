package tick

import (
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/clarke"
	"github.com/shortq/shortq/sim/internal/model"
	"github.com/shortq/shortq/sim/internal/random"
)

// Random decides all that is random in the model. Tests give the engine a scripted one.
type Random interface {
	Switches(bad bool) bool     // does the channel leave its state in this CU?
	Fails(prob float64) bool    // does the attempt that ends in this CU fail?
	Misreads(prob float64) bool // does the sender misread the feedback that arrives in this CU?
	Arrives(source int) bool    // does a packet arrive in this CU?
	Jitter(most int64) int64    // by how many CUs is the periodic packet late that is due in this CU?

	Gain(source int, cu int64) float64 // of a source's fading, in a CU that may be past

	Accesses(source int, prob float64) bool // under ALOHA, does a source with a candidate start in this CU?
	Fraction() float64                      // a uniform number from 0 to below 1, for the scheduler random
}

// A sampler makes one Bernoulli draw for each decision.
type sampler struct {
	stream       random.Stream
	clarke.Gains // nil unless the fades last
	// The thresholds that every CU needs.
	arrivals      []uint64 // by source
	toBad, toGood uint64
}

// NewRandom returns the decisions of a link as the model has them, drawn from a stream.
func NewRandom(l link.Link, stream random.Stream) Random {
	s := &sampler{stream: stream, toBad: random.Threshold(1 / l.GoodTime), toGood: random.Threshold(1 / l.BadTime)}
	for i := range model.Sources(l) {
		s.arrivals = append(s.arrivals, random.Threshold(l.Alone(i+1).ArrivalProb))
	}
	if l.HasDoppler() {
		s.Gains = clarke.New(l, &s.stream)
	}
	return s
}

func (s *sampler) Switches(bad bool) bool {
	if bad {
		return s.stream.Uint64() < s.toGood
	}
	return s.stream.Uint64() < s.toBad
}

func (s *sampler) Fails(prob float64) bool    { return s.stream.Uint64() < random.Threshold(prob) }
func (s *sampler) Misreads(prob float64) bool { return s.stream.Uint64() < random.Threshold(prob) }
func (s *sampler) Arrives(source int) bool    { return s.stream.Uint64() < s.arrivals[source] }
func (s *sampler) Fraction() float64          { return random.Fraction(s.stream.Uint64()) }

func (s *sampler) Accesses(_ int, prob float64) bool {
	return s.stream.Uint64() < random.Threshold(prob)
}

func (s *sampler) Jitter(most int64) int64 { return int64(random.Below(&s.stream, uint64(most)+1)) }
