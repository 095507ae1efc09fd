package tick

import (
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/random"
)

// Random decides all that is random in the model. Tests give the engine a scripted one.
type Random interface {
	Switches(bad bool) bool     // does the channel leave its state in this CU?
	Fails(prob float64) bool    // does the attempt that ends in this CU fail?
	Misreads(prob float64) bool // does the sender misread the feedback that arrives in this CU?
	Arrives() bool              // does a packet arrive in this CU?
	Jitter(most int64) int64    // by how many CUs is the periodic packet late that is due in this CU?
}

// A sampler makes one Bernoulli draw for each decision.
type sampler struct {
	stream                 random.Stream
	arrival, toBad, toGood uint64 // the thresholds that every CU needs
}

// NewRandom returns the decisions of a link as the model has them, drawn from a stream.
func NewRandom(l link.Link, s random.Stream) Random {
	return &sampler{stream: s, arrival: random.Threshold(l.ArrivalProb), toBad: random.Threshold(1 / l.GoodTime), toGood: random.Threshold(1 / l.BadTime)}
}

func (s *sampler) Switches(bad bool) bool {
	if bad {
		return s.stream.Uint64() < s.toGood
	}
	return s.stream.Uint64() < s.toBad
}

func (s *sampler) Fails(prob float64) bool    { return s.stream.Uint64() < random.Threshold(prob) }
func (s *sampler) Misreads(prob float64) bool { return s.stream.Uint64() < random.Threshold(prob) }
func (s *sampler) Arrives() bool              { return s.stream.Uint64() < s.arrival }

func (s *sampler) Jitter(most int64) int64 { return int64(random.Below(&s.stream, uint64(most)+1)) }
