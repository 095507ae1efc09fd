package nextevent

import (
	"github.com/shortq/shortq/sim/internal/model"
	"github.com/shortq/shortq/sim/internal/random"
)

// A Channel is good or bad in each CU. It is asked of rising CUs.
type Channel interface{ IsBad(cu int64) bool }

// Outcomes decides the errors of attempts and of their feedback.
type Outcomes interface {
	Fails(prob float64) bool
	Misreads(prob float64) bool
}

// gilbertElliott draws its state only in the CUs that it is asked of. It is good in CU 0.
type gilbertElliott struct {
	model.Channel
	stream *random.Stream
	cu     int64
	bad    bool
}

func (c *gilbertElliott) IsBad(cu int64) bool {
	if c.stream.Uint64() < random.Threshold(c.State(c.bad).OtherShare*c.Decorrelation(cu-c.cu)) {
		c.bad = !c.bad
	}
	c.cu = cu
	return c.bad
}

// independent makes one Bernoulli draw for each outcome.
type independent struct{ stream *random.Stream }

func (o independent) Fails(prob float64) bool    { return o.stream.Uint64() < random.Threshold(prob) }
func (o independent) Misreads(prob float64) bool { return o.stream.Uint64() < random.Threshold(prob) }
