//go:build avo

package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/shortq/shortq/sim/internal/vector"
)

// attempts works out, for each word, the attempts of a packet that begins at that word. It
// goes from the last attempt to the first, and compares the top 31 bits.
func (k kernels) attempts() {
	k.begin("attempts", "(words, thresholds, attempts *uint64)")
	words, table, attempts := pointer("words"), pointer("thresholds"), pointer("attempts")
	split, zero := k.splitter(), k.zero()
	var thresholds, numbers [vector.MostAttempts]vec
	for attempt := range thresholds {
		thresholds[attempt], numbers[attempt] = k.vector(), k.constant(uint32(attempt+1))
		VPBROADCASTD(table.Offset(8*attempt+4), thresholds[attempt])
		VPSRLD(U8(1), thresholds[attempt], thresholds[attempt])
	}
	k.forEach("next", func(i reg.Register) {
		result := zero
		for attempt := vector.MostAttempts - 1; attempt >= 0; attempt-- {
			Comment("Below its threshold an attempt fails, above it succeeds, and a tie gives 0.")
			_, high := split(words.Offset(8*attempt).Idx(i, 8))
			top := k.do(VPSRLD, U8(1), high)
			result = k.pick(top, thresholds[attempt], result, k.pick(thresholds[attempt], top, numbers[attempt], zero))
		}
		VMOVUPS(result, attempts.Idx(i, 4))
	})
	k.end()
}
