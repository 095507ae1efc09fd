package lindley

import (
	"github.com/shortq/shortq/sim/internal/basic"
	"github.com/shortq/shortq/sim/internal/collect"
	"github.com/shortq/shortq/sim/internal/tally"
	"github.com/shortq/shortq/sim/internal/vector"
)

// A queue turns draws into delays and peak ages, and counts them.
type queue struct {
	delay      uint64 // of the latest unit
	queued     uint64 // the units that had to wait
	histograms *collect.Histograms
}

// recur is Lindley's recursion. It returns a unit's delay and its peak age, given the delay of the
// unit before.
func recur(before uint64, d basic.Draw) (delay, peak uint64) {
	peak = max(before, d.Gap) + d.Service
	return peak - d.Gap, peak
}

// cycles returns the number of busy cycles that have ended.
func (q *queue) cycles() uint64 { return q.histograms.Samples() - q.queued }

// next serves one unit.
func (q *queue) next(d basic.Draw) {
	if d.Gap < q.delay {
		q.queued++
	}
	delay, peak := recur(q.delay, d)
	q.histograms.Add(delay, peak)
	q.delay = delay
}

// serve has the effect of next on each draw in turn.
func (q *queue) serve(draws []basic.Draw) {
	delays, peaks := q.histograms.Counters()
	for {
		served, delay, queued, delaySum, peakSum := count(draws, q.delay, delays, peaks)
		q.countAges(draws[:served])
		q.histograms.AddTotals(uint64(served), delaySum, peakSum)
		q.delay, q.queued = delay, q.queued+queued
		if served == len(draws) {
			return
		}
		q.next(draws[served])
		draws = draws[served+1:]
	}
}

// countAges repeats the recursion for some draws that follow the latest unit, if the age is counted.
func (q *queue) countAges(draws []basic.Draw) {
	if !q.histograms.CountsAge() {
		return
	}
	delay := q.delay
	for _, d := range draws {
		next, peak := recur(delay, d)
		q.histograms.AddAge(next, peak)
		delay = next
	}
}

// countGo serves draws behind a unit with some delay, and increments the counters of their bins. It
// stops before a unit that falls in a split bin. It returns the number served, the delay of the
// last one, the number that waited, and the two sums. count is the same in assembly.
func countGo(draws []basic.Draw, before uint64, delays, peaks *vector.Counts) (served int, delay, queued, delaySum, peakSum uint64) {
	for delay = before; served < len(draws); served++ {
		d := draws[served]
		waits := uint64(int64(d.Gap-delay) >> 63) // all ones if the gap is shorter
		next := (delay-d.Gap)&waits + d.Service
		delayBin, peakBin := &delays[tally.BinOf(next)], &peaks[tally.BinOf(next+d.Gap)]
		if (*delayBin|*peakBin)&collect.SplitFlag != 0 {
			break
		}
		*delayBin++
		*peakBin++
		delay = next
		delaySum += next
		peakSum += next + d.Gap
		queued -= waits
	}
	return served, delay, queued, delaySum, peakSum
}

// serveBlock has the effect of next on each unit of a block, with vector instructions. No delay is
// below leastDelay.
func (q *queue) serveBlock(k *vector.Kernels, b *vector.Block, leastDelay uint64) {
	delays, peaks := q.histograms.Counters()
	queued, delaySum, peakSum := k.Serve(b, delays, peaks, uint32(q.delay), uint32(leastDelay), q.histograms.BlockFloor())
	q.histograms.AddBlock(b, leastDelay, delaySum, peakSum)
	q.delay, q.queued = uint64(b.Delays[vector.Size-1]), q.queued+queued
}
