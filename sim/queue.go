package sim

// A queue turns draws into delays and peak ages, and counts them. A unit that
// arrives a gap after one with some delay, and needs some service, has
//
//	peak age = max(delay, gap) + service
//	delay′   = peak age − gap.
type queue struct {
	delay   uint64 // of the latest unit
	samples uint64
	queued  uint64 // units that found the buffer occupied

	delaySum, peakSum uint64 // what serveCommon has counted, until serve takes it
	delays, peaks     histogram
}

// cycles returns the number of busy cycles that have ended.
func (q *queue) cycles() uint64 { return q.samples - q.queued }

// next serves one unit, whatever that takes.
func (q *queue) next(d draw) {
	if d.gap < q.delay {
		q.queued++
	}
	peak := max(q.delay, d.gap) + d.service
	q.delay = peak - d.gap
	q.delays.add(q.delay)
	q.peaks.add(peak)
	q.samples++
}

// serve has the effect of next on each element in turn.
func (q *queue) serve(block []draw) {
	for {
		n := serveCommon(q, block)
		q.samples += uint64(n)
		if n == len(block) {
			break
		}
		q.next(block[n])
		block = block[n+1:]
	}
	q.delays.sum.add(uint128{lo: q.delaySum})
	q.peaks.sum.add(uint128{lo: q.peakSum})
	q.delaySum, q.peakSum = 0, 0
}

// serveCommonGo serves the block up to a unit that falls in a split bin, and
// returns the number served.
func serveCommonGo(q *queue, block []draw) int {
	delay, queued, delaySum, peakSum := q.delay, q.queued, q.delaySum, q.peakSum
	n := 0
	for ; n < len(block); n++ {
		d := block[n]
		waits := uint64(int64(d.gap-delay) >> 63) // all ones if the gap is shorter
		next := (delay-d.gap)&waits + d.service
		delayBin, peakBin := &q.delays.bins[binOf(next)], &q.peaks.bins[binOf(next+d.gap)]
		if (*delayBin|*peakBin)&splitFlag != 0 {
			break
		}
		*delayBin++
		*peakBin++
		delay = next
		delaySum += next
		peakSum += next + d.gap
		queued -= waits
	}
	q.delay, q.queued, q.delaySum, q.peakSum = delay, queued, delaySum, peakSum
	return n
}
