package model

import (
	"math"

	"github.com/shortq/shortq/link"
)

// A Channel has the probabilities of errors and of wrong feedback on a link. If it is bursty, it
// is a Gilbert–Elliott channel: a Markov chain with a good and a bad state, which moves once in
// every CU. Otherwise it is always good.
type Channel struct {
	ErrorProbs          []float64 // of a packet's attempts in the good state; the last one repeats
	BadErrorProb        float64
	FalseACK, FalseNACK float64

	Bursty    bool
	Good, Bad State
	// The state's correlation from one CU to the next is 1 − 1/GoodTime − 1/BadTime. Decay is
	// −ln |correlation|, and Alternates says that the correlation is negative.
	Decay      float64
	Alternates bool
}

// A State describes the good or the bad state of a bursty channel.
type State struct {
	Rate       float64 // P(sojourn > j CUs) = exp(−Rate·j)
	OtherShare float64 // the other state's share of time
}

// ChannelOf returns the channel of a link.
func ChannelOf(l link.Link) Channel {
	c := Channel{ErrorProbs: l.ErrorProbs(), BadErrorProb: l.BadErrorProb, FalseACK: l.FalseACK, FalseNACK: l.FalseNACK, Bursty: l.BadTime != 0}
	if c.Bursty {
		cycle, rates := l.GoodTime+l.BadTime, 1/l.GoodTime+1/l.BadTime
		c.Good = State{Rate: -math.Log1p(-1 / l.GoodTime), OtherShare: l.BadTime / cycle}
		c.Bad = State{Rate: -math.Log1p(-1 / l.BadTime), OtherShare: l.GoodTime / cycle}
		c.Decay, c.Alternates = -math.Log1p(-min(rates, 2-rates)), rates > 1
	}
	return c
}

// State returns the bad state or the good one.
func (c *Channel) State(bad bool) *State {
	if bad {
		return &c.Bad
	}
	return &c.Good
}

// ErrorProb returns the error probability of an attempt that follows some earlier attempts for
// the same packet.
func (c *Channel) ErrorProb(bad bool, earlier int64) float64 {
	if bad {
		return c.BadErrorProb
	}
	return c.ErrorProbs[min(earlier, int64(len(c.ErrorProbs)-1))]
}

// Decorrelation returns one minus the correlation of two states that are some CUs apart. The
// channel is then in the other state with probability OtherShare·Decorrelation.
func (c *Channel) Decorrelation(cus int64) float64 {
	lost := -math.Expm1(float64(cus) * -c.Decay)
	if c.Alternates && cus%2 == 1 {
		return 2 - lost
	}
	return lost
}
