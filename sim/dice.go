package sim

import (
	"math"

	"github.com/shortq/shortq/link"
)

// dice is luck as the model has it.
type dice struct {
	main  tape
	spare stream

	falseACK, falseNACK float64
	stepCUs, round      int64

	bursty    bool
	good, bad channelState
	logMemory float64 // ln |1 − 1/GoodTime − 1/BadTime|
	flips     bool    // that number is negative

	streakProb, streakRate float64 // that of the latest long streak, and its −ln

	isBad bool
	until int64 // the last CU of the current stay
}

// A channelState is the law of one state's stays.
type channelState struct {
	rate       float64 // P(stay > j) = exp(−rate·j)
	otherShare float64 // of time
}

func newDice(l link.Link) *dice {
	d := &dice{falseACK: l.FalseACK, falseNACK: l.FalseNACK, stepCUs: l.Step(), round: l.Round(), bursty: l.BadTime != 0}
	if d.bursty {
		cycle, rates := l.GoodTime+l.BadTime, 1/l.GoodTime+1/l.BadTime
		d.good = channelState{rate: -math.Log1p(-1 / l.GoodTime), otherShare: l.BadTime / cycle}
		d.bad = channelState{rate: -math.Log1p(-1 / l.BadTime), otherShare: l.GoodTime / cycle}
		d.logMemory, d.flips = math.Log1p(-min(rates, 2-rates)), rates > 1
	}
	return d
}

// reset sets the channel's state before CU 1.
func (d *dice) reset(bad bool) {
	d.isBad = bad
	if d.bursty {
		d.until = int64(d.spare.geometric(d.state().rate))
	}
}

func (d *dice) state() *channelState {
	if d.isBad {
		return &d.bad
	}
	return &d.good
}

func (d *dice) channel(step int64) (bad bool, attempts int64) {
	if !d.bursty {
		return false, never
	}
	cu := (step-1)*d.stepCUs + 1
	if cu > d.until {
		d.catchUp(cu)
	}
	return d.isBad, (d.until-cu)/d.round + 1
}

// forgotten returns 1 − memoryᵏ. After k CUs, the chance of the other state is its
// share times that.
func (d *dice) forgotten(k int64) float64 {
	forgotten := -math.Expm1(float64(k) * d.logMemory)
	if d.flips && k%2 == 1 {
		return 2 - forgotten
	}
	return forgotten
}

// catchUp draws the stay that a CU falls in, however many have passed before it.
func (d *dice) catchUp(cu int64) {
	d.isBad = !d.isBad
	if k := cu - d.until - 1; k > 0 && d.turnsBack(k) {
		d.isBad = !d.isBad
	}
	d.until = cu + int64(d.spare.geometric(d.state().rate))
}

// turnsBack draws whether the channel is in its other state after k CUs.
func (d *dice) turnsBack(k int64) bool {
	word, share := d.spare.Uint64(), d.state().otherShare
	// Most words are settled without an exponential, since 1 − e⁻ˣ < x.
	if !d.flips && fractionOf(word) > 1.001*share*float64(k)*-d.logMemory {
		return false
	}
	return word < cut(share*d.forgotten(k))
}

func (d *dice) failures(_ int64, errorProb float64, most int64) (count int64, decoded bool) {
	count = d.streak(errorProb*(1-d.falseACK), most)
	if d.falseACK == 0 || count == most {
		return count, true
	}
	fooled := errorProb * d.falseACK
	return count, d.main.Uint64() >= cut(fooled/(fooled+(1-errorProb)))
}

func (d *dice) falseNACKs(_, most int64) int64 {
	if d.falseNACK == 0 {
		return 0
	}
	return d.streak(d.falseNACK, most)
}

// longStreak is the probability from which a logarithm is quicker than a coin for each attempt.
const longStreak = 0.9

// streak returns how many attempts in a row, up to most, have an outcome of some
// probability.
func (d *dice) streak(prob float64, most int64) (count int64) {
	if prob < longStreak {
		for limit := cut(prob); count < most && d.main.Uint64() < limit; {
			count++
		}
		return count
	}
	if prob >= 1 {
		return most
	}
	if prob != d.streakProb {
		d.streakProb, d.streakRate = prob, -math.Log(prob)
	}
	return min(most, int64(geometric(&d.main, d.streakRate)))
}
