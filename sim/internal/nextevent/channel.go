package nextevent

import (
	"github.com/shortq/shortq/sim/internal/model"
	"github.com/shortq/shortq/sim/internal/random"
)

// A Channel is good or bad for each source in each CU. It is asked of rising CUs.
type Channel interface {
	IsBad(source int, cu int64) bool
}

// Outcomes decides the errors of attempts and of their feedback.
type Outcomes interface {
	Fails(prob float64) bool
	Misreads(prob float64) bool
}

// gilbertElliott draws a source's state only in the CUs that it is asked of. Every state is good in CU 0.
type gilbertElliott struct {
	model.Channel
	stream *random.Stream
	latest []channelState // by source
}

type channelState struct {
	cu  int64
	bad bool
}

func (c *gilbertElliott) IsBad(source int, cu int64) bool {
	s := &c.latest[source]
	if c.stream.Uint64() < random.Threshold(c.State(s.bad).OtherShare*c.Decorrelation(cu-s.cu)) {
		s.bad = !s.bad
	}
	s.cu = cu
	return s.bad
}

// independent makes one Bernoulli draw for each outcome.
type independent struct{ stream *random.Stream }

func (o independent) Fails(prob float64) bool    { return o.stream.Uint64() < random.Threshold(prob) }
func (o independent) Misreads(prob float64) bool { return o.stream.Uint64() < random.Threshold(prob) }
