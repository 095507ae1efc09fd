package event

import (
	"github.com/shortq/shortq/sim/internal/integer"
	"github.com/shortq/shortq/sim/internal/random"
)

// A skipper does the work of a sampler's skipTo, with the same samples.
//
// The next branch waits for the new sojourn, and most of that wait would be for the generator and the
// logarithm. Neither depends on the CU, so the skipper works them out one skip ahead, on a copy of the
// spare stream. That work is in vain if something else takes a word from the stream in between.
type skipper struct {
	sampler      *sampler
	bounds       *switchBounds
	rates, means [2]float64 // of the sojourns in the good state and in the bad one
	inverts      bool       // both kinds of sojourn take one inversion

	// The next skip, if it begins with the spare stream at from.
	ready      bool
	from, to   random.Stream
	switchWord uint64
	sojourn    random.Inversion
}

func newSkipper(s *sampler) *skipper {
	if !s.Bursty {
		return nil
	}
	return &skipper{
		sampler: s, bounds: newSwitchBounds(&s.Channel),
		rates: [2]float64{s.Good.Rate, s.Bad.Rate}, means: [2]float64{1 / s.Good.Rate, 1 / s.Bad.Rate},
		inverts: random.Inverts(s.Good.Rate) && random.Inverts(s.Bad.Rate),
	}
}

// skipTo draws the sojourn that a later CU falls in.
func (k *skipper) skipTo(cu int64) {
	s := k.sampler
	cus := cu - s.sojournEnd - 1
	low, high := k.bounds.of(!s.isBad, cus)
	if k.ready && s.spare == k.from && cus > 0 && k.switchWord-low > high-low {
		isBad := s.isBad == (k.switchWord < low) // a switch undoes the change at the sojourn's end
		state := integer.Bit(isBad)
		s.isBad, s.sojournEnd, s.spare = isBad, cu+int64(k.sojourn.Geometric(k.rates[state], k.means[state])), k.to
	} else {
		s.skipTo(cu)
	}

	spare := s.spare // a copy can stay in registers
	k.from = spare
	k.switchWord = spare.Uint64()
	first, second := spare.Uint64(), spare.Uint64()
	k.to, k.ready, k.sojourn = spare, k.inverts && first != 0, random.NewInversion(random.UniformOf(first, second))
}
