package event

import (
	"math/big"
	"testing"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/model"
	"github.com/shortq/shortq/sim/internal/random"
	"github.com/shortq/shortq/sim/internal/simtest"
)

// sojournTimes have correlations of −1, near −1, negative, 0, positive and near 1.
var sojournTimes = [][2]float64{{1, 1}, {1, 1.001}, {1.25, 1}, {2, 2}, {200, 50}, {6e4, 3}, {7e4, 500}, {500, 7e4}, {3e11, 1e11}}

func samplerWith(times [2]float64) *sampler {
	s := newSampler(link.Link{Mode: link.Async, Blocklength: 1, GoodTime: times[0], BadTime: times[1]})
	s.spare = *simtest.Stream(1)
	s.reset(false)
	return s
}

func TestTheFastPathsBoundsHoldEverySwitchThreshold(t *testing.T) {
	for _, times := range sojournTimes {
		c := &samplerWith(times).Channel
		bounds := newSwitchBounds(c)
		for cus := int64(1); cus < model.Horizon; cus += 1 + cus/3000 {
			for _, bad := range []bool{false, true} {
				if low, high := bounds.of(bad, cus); switchThreshold(c, bad, cus) < low || switchThreshold(c, bad, cus) > high {
					t.Fatalf("%v: the threshold for %d CUs is outside its bounds", times, cus)
				}
			}
		}
	}
}

// compareSkips skips both samplers ahead by some CUs past their sojourns.
func compareSkips(t *testing.T, k *skipper, plain *sampler, cus int64) {
	t.Helper()
	cu, fast := plain.sojournEnd+1+cus, k.sampler
	k.skipTo(cu)
	plain.skipTo(cu)
	if fast.isBad != plain.isBad || fast.sojournEnd != plain.sojournEnd || fast.spare != plain.spare {
		t.Fatalf("%+v: the skip to CU %d is not the sampler's", plain.Channel, cu)
	}
}

func TestTheFastPathSkipsAsTheSamplerDoes(t *testing.T) {
	for _, times := range sojournTimes {
		k, plain, choices := newSkipper(samplerWith(times)), samplerWith(times), simtest.Stream(2)
		for range 20_000 {
			if random.Below(choices, 10) == 0 {
				k.sampler.spare.Uint64()
				plain.spare.Uint64()
			}
			compareSkips(t, k, plain, int64(random.Below(choices, 1<<random.Below(choices, 40))))
		}
	}
}

// streamWithZero returns a stream that gives a word of 0 after some other words. It steps PCG back from
// a state of 0, which gives that word.
func streamWithZero(t *testing.T, after int) (s random.Stream) {
	successor := func(state byte) *big.Int {
		var g random.Stream
		_ = g.UnmarshalBinary([]byte{15: state})
		g.Uint64()
		bytes, _ := g.MarshalBinary()
		return new(big.Int).SetBytes(bytes)
	}
	modulus, addend, state := new(big.Int).Lsh(big.NewInt(1), 128), successor(0), new(big.Int)
	inverse := new(big.Int).ModInverse(new(big.Int).Sub(successor(1), addend), modulus)
	for range after + 1 {
		state.Sub(state, addend).Mul(state, inverse).Mod(state, modulus)
	}
	if err := s.UnmarshalBinary(state.FillBytes(make([]byte, 16))); err != nil {
		t.Fatal(err)
	}
	return s
}

// A uniform number takes a further word after a word of 0.
func TestTheFastPathSkipsPastAWordOfZero(t *testing.T) {
	for after := range 9 {
		times := [2]float64{200, 50}
		k, plain := newSkipper(samplerWith(times)), samplerWith(times)
		plain.spare = streamWithZero(t, after)
		k.sampler.spare = plain.spare
		for range 4 {
			compareSkips(t, k, plain, 100)
		}
	}
}
