//go:build avo

package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/shortq/shortq/sim/internal/vector"
)

// serve solves the queue's recursion for a vector of units at once, and counts the results.
// If the drift is the running sum of service − gap, and d the delay before the first unit,
//
//	delay = drift + max(d, the running maximum of service − drift).
func (k kernels) serve() {
	k.begin("serve", "(block, delayCounts, peakCounts *uint64, delay, least, floor uint32) (queued, delaySum, peakSum uint64)")
	block, delayCounts, peakCounts := pointer("block"), pointer("delayCounts"), pointer("peakCounts")
	column := func(name string, i reg.Register) Mem { return block.Offset(offsetOf(name)).Idx(i, 4) }
	before, least, floor := k.spread("delay"), k.spread("least"), k.spread("floor")
	lastLane, one, bin := k.constant(uint32(k.lanes()-1)), k.invariant(k.constant(1)), k.binner()
	spares := k.do(VPADDD, laneNumbers, k.constant(vector.Bins))
	queued, delaySum, peakSum := k.zero(), k.zero(), k.zero()

	// Two registers go from the first stage to the second, and two from the second to the third.
	newDrift, height, drift, highest := k.vector(), k.vector(), k.vector(), k.vector()
	drifts := func(i reg.Register) {
		Comment("The drift.")
		service := k.load(column("Services", i))
		VMOVUPS(k.scan(VPADDD, k.do(VPSUBD, column("Gaps", i), service)), newDrift)
		VPSUBD(newDrift, service, height)
	}
	maxima := func(reg.Register) {
		Comment("The running maximum.")
		VMOVUPS(k.scan(VPMAXSD, height), highest)
		VMOVUPS(newDrift, drift)
	}
	delays := func(i reg.Register) {
		Comment("The delays and the peak ages.")
		delay := k.do(VPADDD, drift, k.do(VPMAXSD, highest, before))
		VPERMD(delay, lastLane, before)
		peak := k.do(VPADDD, column("Gaps", i), delay)
		VMOVUPS(delay, column("Delays", i))
		VPADDD(delay, delaySum, delaySum)
		VPADDD(peak, peakSum, peakSum)
		k.mark(floor, peak, block.Offset(offsetOf("High")), i)

		Comment("A unit has queued if its delay is more than its service.")
		VPADDD(k.do(VPMINUD, one, k.do(VPSUBD, column("Services", i), delay)), queued, queued)

		Comment("Their bins. Each lane has a spare one for the least delay.")
		VMOVUPS(bin(peak), column("PeakBins", i))
		VMOVUPS(k.pick(least, delay, bin(delay), spares), column("DelayBins", i))
	}
	count := func(i reg.Register) {
		Comment("Count.")
		for unit := range k.lanes() {
			bin := GP64()
			MOVL(column("DelayBins", i).Offset(4*unit), bin.As32())
			INCQ(delayCounts.Idx(bin, 8))
			MOVL(column("PeakBins", i).Offset(4*unit), bin.As32())
			INCQ(peakCounts.Idx(bin, 8))
		}
	}
	k.pipeline(drifts, maxima, delays, pause, pause, count)

	Store(k.total(queued), Return("queued"))
	Store(k.total(delaySum), Return("delaySum"))
	Store(k.total(peakSum), Return("peakSum"))
	k.end()
}

// binner returns tally.BinOf in single precision.
func (k kernels) binner() func(value vec) vec {
	const denseBits, fractionBits = 12, 8
	offset := k.invariant(k.constant((127+denseBits)<<fractionBits - 1<<denseBits))
	return func(value vec) vec {
		// A zero just below the bits that matter keeps rounding from carrying into them.
		float := k.do(k.andNot, value, k.do(VPSRLD, U8(fractionBits+1), value))
		VCVTDQ2PS(float, float)
		return k.do(VPMINUD, value, k.do(VPSUBD, offset, k.do(VPSRLD, U8(23-fractionBits), float)))
	}
}
