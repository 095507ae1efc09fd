//go:build avo

package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/shortq/shortq/sim/internal/vector"
)

// lag is the number of units by which counting trails the queue.
const lag = 32

// serve solves the queue's recursion for a vector of units at once, and counts the results.
// If the drift is the running sum of service − gap, and d the delay before the first unit,
//
//	delay = drift + max(d, the running maximum of service − drift).
func (k kernels) serve() {
	k.begin("serve", "(block, delayCounts, peakCounts *uint64, delay, least, floor uint32) (queued, delaySum, peakSum uint64)")
	block, delayCounts, peakCounts := pointer("block"), pointer("delayCounts"), pointer("peakCounts")
	field := func(name string, i reg.Register) Mem { return block.Offset(offsetOf(name)).Idx(i, 4) }
	before, least, floor := k.spread("delay"), k.spread("least"), k.spread("floor")
	lastLane, one, bin := k.constant(uint32(k.lanes()-1)), k.constant(1), k.binner()
	spares := k.do(VPADDD, laneNumbers, k.constant(vector.Bins))
	queued, delaySum, peakSum := k.zero(), k.zero(), k.zero()

	solve := func(i reg.Register) {
		Comment("The drift.")
		gap, service := k.load(field("Gaps", i)), k.load(field("Services", i))
		drift := k.scan(VPADDD, k.do(VPSUBD, gap, service))

		Comment("The running maximum.")
		highest := k.scan(VPMAXSD, k.do(VPSUBD, drift, service))

		Comment("The delays and the peak ages.")
		delay := k.do(VPADDD, drift, k.do(VPMAXSD, before, highest))
		VPERMD(delay, lastLane, before)
		peak := k.do(VPADDD, gap, delay)
		VMOVUPS(delay, field("Delays", i))
		VPADDD(delay, delaySum, delaySum)
		VPADDD(peak, peakSum, peakSum)
		k.mark(floor, peak, block.Offset(offsetOf("High")), i)

		Comment("A unit has queued if its delay is more than its service.")
		VPADDD(k.do(VPMINUD, one, k.do(VPSUBD, service, delay)), queued, queued)

		Comment("Their bins. Each lane has a spare one for the least delay.")
		VMOVUPS(bin(peak), field("PeakBins", i))
		VMOVUPS(k.pick(least, delay, bin(delay), spares), field("DelayBins", i))
	}
	count := func(i reg.Register) {
		Comment("Count earlier units.")
		for lane := range k.lanes() {
			bin := GP64()
			MOVL(field("DelayBins", i).Offset(4*(lane-lag)), bin.As32())
			INCQ(delayCounts.Idx(bin, 8))
			MOVL(field("PeakBins", i).Offset(4*(lane-lag)), bin.As32())
			INCQ(peakCounts.Idx(bin, 8))
		}
	}
	span("first", 0, lag, k.lanes(), solve)
	span("both", lag, vector.Size, k.lanes(), func(i reg.Register) {
		solve(i)
		count(i)
	})
	span("rest", vector.Size, vector.Size+lag, k.lanes(), count)

	Store(k.total(queued), Return("queued"))
	Store(k.total(delaySum), Return("delaySum"))
	Store(k.total(peakSum), Return("peakSum"))
	k.end()
}

// binner returns tally.BinOf in single precision.
func (k kernels) binner() func(value vec) vec {
	const denseBits, fractionBits = 12, 8
	offset := k.constant((127+denseBits)<<fractionBits - 1<<denseBits)
	return func(value vec) vec {
		// A zero just below the bits that matter keeps rounding from carrying into them.
		float := k.do(k.andNot, value, k.do(VPSRLD, U8(fractionBits+1), value))
		VCVTDQ2PS(float, float)
		return k.do(VPMINUD, value, k.do(VPSUBD, offset, k.do(VPSRLD, U8(23-fractionBits), float)))
	}
}
