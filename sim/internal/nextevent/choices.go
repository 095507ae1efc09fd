package nextevent

import (
	"math"

	"github.com/shortq/shortq/sim/internal/random"
)

// Choices decides what the schedulers leave to chance.
type Choices interface {
	// Fraction returns a uniform number from 0 to below 1.
	Fraction() float64
	// NextAccess returns the number of the first open slot, from some number on, in which a source starts under ALOHA.
	NextAccess(source int, from int64, accessProb float64) int64
}

type randomChoices struct {
	streams *random.Streams
	// gaps is the table for the link's own access probability. Only a disturbance has another.
	accessProb float64
	gaps       *random.GapSampler
}

func (c *randomChoices) Fraction() float64 { return random.Fraction(c.streams.Main.Uint64()) }

func (c *randomChoices) NextAccess(_ int, from int64, accessProb float64) int64 {
	switch accessProb {
	case 1:
		return from
	case c.accessProb:
		return from + int64(c.gaps.Draw(c.streams.Main.Uint64(), &c.streams.Spare)) - 1
	}
	return from + int64(random.Geometric(&c.streams.Main, rateOf(accessProb)))
}

// rateOf returns the rate of the gaps between the successes of independent trials: P(gap > j) = exp(−rate·j).
func rateOf(prob float64) float64 { return -math.Log1p(-prob) }
