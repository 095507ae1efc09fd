package event

import (
	"math"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/model"
	"github.com/shortq/shortq/sim/internal/random"
)

// outcomes decides what becomes of attempts, a whole run of them at a time. Each method takes the
// step in which the first of its attempts starts, and those steps never go back.
type outcomes interface {
	// state returns the channel's state for that attempt. It also returns a number of attempts in a
	// row, from 1 up, that are sure to find the same state.
	state(step int64) (bad bool, attempts int64)
	// failures returns how many attempts in a row, up to most, fail and get a NACK. If that is fewer
	// than most, the next attempt is decoded, or else it fails and gets a false ACK.
	failures(step int64, errorProb float64, most int64) (count int64, decoded bool)
	// falseNACKs returns how many attempts in a row, up to most, get a NACK for a packet that the
	// receiver has.
	falseNACKs(step, most int64) int64
}

// A sampler draws outcomes as the model has them. It draws the channel a sojourn at a time.
type sampler struct {
	main  prefetcher
	spare random.Stream

	model.Channel
	stepCUs, roundCUs int64

	isBad      bool
	sojournEnd int64 // the last CU of the channel's current sojourn

	streakProb, streakRate float64 // the probability of the latest long streak, and its −ln
}

func newSampler(l link.Link) *sampler {
	return &sampler{Channel: model.ChannelOf(l), stepCUs: l.Step(), roundCUs: l.Round()}
}

// reset sets the channel's state before CU 1.
func (s *sampler) reset(bad bool) {
	s.isBad = bad
	if s.Bursty {
		s.sojournEnd = int64(random.Geometric(&s.spare, s.State(bad).Rate))
	}
}

func (s *sampler) state(step int64) (bad bool, attempts int64) {
	if !s.Bursty {
		return false, model.Never
	}
	cu := (step-1)*s.stepCUs + 1
	if cu > s.sojournEnd {
		s.skipTo(cu)
	}
	return s.isBad, (s.sojournEnd-cu)/s.roundCUs + 1
}

// skipTo draws the sojourn that a later CU falls in, however many sojourns pass before it.
func (s *sampler) skipTo(cu int64) {
	s.isBad = !s.isBad
	if cus := cu - s.sojournEnd - 1; cus > 0 && s.switchesIn(cus) {
		s.isBad = !s.isBad
	}
	s.sojournEnd = cu + int64(random.Geometric(&s.spare, s.State(s.isBad).Rate))
}

// switchesIn draws whether the channel is in its other state some CUs later.
func (s *sampler) switchesIn(cus int64) bool {
	word, share := s.spare.Uint64(), s.State(s.isBad).OtherShare
	// Most words are settled without an exponential, since 1 − e⁻ˣ < x.
	if !s.Alternates && random.Fraction(word) > 1.001*share*float64(cus)*s.Decay {
		return false
	}
	return word < switchThreshold(&s.Channel, s.isBad, cus)
}

// switchThreshold returns the Bernoulli threshold for the channel to be in its other state some CUs later.
func switchThreshold(c *model.Channel, bad bool, cus int64) uint64 {
	return random.Threshold(c.State(bad).OtherShare * c.Decorrelation(cus))
}

// failures takes its words in an order that [directPath.send] and [fastPath.tryServe] must follow.
func (s *sampler) failures(_ int64, errorProb float64, most int64) (count int64, decoded bool) {
	count = s.streak(s.nackProb(errorProb), most)
	if s.FalseACK == 0 || count == most {
		return count, true
	}
	return count, s.main.Uint64() >= s.falseACKThreshold(errorProb)
}

// nackProb returns the probability that an attempt fails and gets a NACK.
func (s *sampler) nackProb(errorProb float64) float64 { return errorProb * (1 - s.FalseACK) }

// falseACKThreshold returns the Bernoulli threshold for any other attempt to have failed.
func (s *sampler) falseACKThreshold(errorProb float64) uint64 {
	if s.FalseACK == 0 {
		return 0
	}
	falseACK := errorProb * s.FalseACK
	return random.Threshold(falseACK / (falseACK + (1 - errorProb)))
}

func (s *sampler) falseNACKs(_, most int64) int64 {
	if s.FalseNACK == 0 {
		return 0
	}
	return s.streak(s.FalseNACK, most)
}

// longStreak is the probability from which one logarithm is quicker than a Bernoulli draw for each
// attempt.
const longStreak = 0.9

// streak returns how many attempts in a row, up to most, have an outcome of some probability.
func (s *sampler) streak(prob float64, most int64) (count int64) {
	if prob < longStreak {
		for threshold := random.Threshold(prob); count < most && s.main.Uint64() < threshold; {
			count++
		}
		return count
	}
	if prob >= 1 {
		return most
	}
	if prob != s.streakProb {
		s.streakProb, s.streakRate = prob, -math.Log(prob)
	}
	return min(most, int64(random.Geometric(&s.main, s.streakRate)))
}
