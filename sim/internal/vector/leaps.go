package vector

import (
	"encoding/binary"
	"math/bits"

	"golang.org/x/exp/rand" //nolint:staticcheck // See package random.
)

// Leaps is the number of words that are computed from one state of the generator.
const Leaps = 32

// A leapTable has a factor and an addend for each of 1, 2, … steps of the generator, which
// take a state x to factor·x + addend modulo 2¹²⁸. The columns hold their digits of 32 bits,
// counted from the lowest.
type leapTable struct {
	factor01, factor1, factor23 [Leaps]uint64
	addend0, addend1, addend23  [Leaps]uint64
}

var leaps = newLeapTable()

// newLeapTable reads the addends off a generator that starts at 0. One that starts at 1
// is ahead of it by the factors.
func newLeapTable() *leapTable {
	var t leapTable
	var fromZero, fromOne rand.PCGSource
	_ = fromOne.UnmarshalBinary([]byte{15: 1}) // fails only on fewer than 16 bytes
	for i := range Leaps {
		addendHigh, addendLow := step(&fromZero)
		high, low := step(&fromOne)
		factorLow, borrow := bits.Sub64(low, addendLow, 0)
		t.factor01[i], t.factor1[i], t.factor23[i] = factorLow, factorLow>>32, high-addendHigh-borrow
		t.addend0[i], t.addend1[i], t.addend23[i] = addendLow&(1<<32-1), addendLow>>32, addendHigh
	}
	return &t
}

// step returns a generator's next state.
func step(g *rand.PCGSource) (high, low uint64) {
	g.Uint64()
	state, _ := g.MarshalBinary() // cannot fail
	return binary.BigEndian.Uint64(state), binary.BigEndian.Uint64(state[8:])
}
