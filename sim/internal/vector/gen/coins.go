//go:build avo

package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/shortq/shortq/sim/internal/vector"
)

// attempts works out, for each word, the attempts of a packet whose coins begin with it. It
// goes from the last coin to the first, and compares the top 31 bits.
func (k kernels) attempts() {
	k.begin("attempts", "(words, cuts, attempts *uint64)")
	words, table, attempts := pointer("words"), pointer("cuts"), pointer("attempts")
	split, zero := k.splitter(), k.zero()
	var cuts, numbers [vector.Coins]vec
	for coin := range cuts {
		cuts[coin], numbers[coin] = k.vector(), k.constant(uint32(coin+1))
		VPBROADCASTD(table.Offset(8*coin+4), cuts[coin])
		VPSRLD(U8(1), cuts[coin], cuts[coin])
	}
	k.forEach("next", func(i reg.Register) {
		result := zero
		for coin := vector.Coins - 1; coin >= 0; coin-- {
			Comment("Below its cut a coin fails, above it succeeds, and a tie gives 0.")
			_, high := split(words.Offset(8*coin).Idx(i, 8))
			top := k.do(VPSRLD, U8(1), high)
			result = k.pick(top, cuts[coin], result, k.pick(cuts[coin], top, numbers[coin], zero))
		}
		VMOVUPS(result, attempts.Idx(i, 4))
	})
	k.end()
}
