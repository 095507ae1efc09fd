package collect

import (
	"math"

	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/tally"
	"github.com/shortq/shortq/sim/internal/vector"
)

// Histograms count the delays, the peak ages and, on request, the ages of one chunk.
//
// [Histograms.Add] is the plain way in. A tuned loop may instead increment the
// [Histograms.Counters] itself, and then report what else it has seen: a scalar loop with
// AddTotals and AddAge, and a vector kernel with AddBlock.
type Histograms struct {
	samples       uint64
	delays, peaks histogram
	ages          *ageCounter // nil unless the age is counted
}

// NewHistograms returns empty histograms.
func NewHistograms(o Options) *Histograms {
	h := new(Histograms)
	h.init(o)
	return h
}

func (h *Histograms) init(o Options) {
	h.delays.setGrid(o.Grid)
	h.peaks.setGrid(o.Grid)
	if o.Age {
		h.ages = newAgeCounter(o.Grid)
	}
}

// Add counts the delay and the peak age of one delivery.
func (h *Histograms) Add(delay, peak uint64) {
	h.AddTotals(1, delay, peak)
	h.count(delay, peak)
}

// count is Add without the totals.
func (h *Histograms) count(delay, peak uint64) {
	h.delays.count(delay)
	h.peaks.count(peak)
	if h.ages != nil {
		h.ages.add(delay, peak)
	}
}

// Samples returns the number of deliveries so far.
func (h *Histograms) Samples() uint64 { return h.samples }

// Counters returns the counters of the bins, indexed by [tally.BinOf]. A counter that has
// [SplitFlag] set belongs to a bin that an extra edge cuts. A scalar loop must leave a sample in
// such a bin to Add.
func (h *Histograms) Counters() (delays, peaks *vector.Counts) { return &h.delays.bins, &h.peaks.bins }

// AddTotals takes the number and the sums of some samples that are in the counters already.
func (h *Histograms) AddTotals(samples, delaySum, peakSum uint64) {
	h.samples += samples
	h.delays.sum.Add64(delaySum)
	h.peaks.sum.Add64(peakSum)
}

// CountsAge reports whether AddAge is needed.
func (h *Histograms) CountsAge() bool { return h.ages != nil }

// AddAge counts the ages that lead up to a delivery which is in the counters already.
func (h *Histograms) AddAge(delay, peak uint64) { h.ages.add(delay, peak) }

// BlockFloor returns the peak age above which a kernel must mark a unit as high. A kernel knows
// of neither extra edges nor the age, and those concern only high values.
func (h *Histograms) BlockFloor() uint32 {
	floor := uint64(math.MaxInt32)
	if h.ages != nil {
		floor = tally.DenseSteps - 1
	} else if len(h.peaks.grid) > 0 {
		floor = min(floor, h.peaks.grid[0]-1)
	}
	return uint32(floor)
}

// AddBlock takes a block that [vector.Kernels.Serve] has put in the counters, with the least
// delay that Serve was given and the sums that it returned.
func (h *Histograms) AddBlock(b *vector.Block, leastDelay, delaySum, peakSum uint64) {
	h.AddTotals(vector.Size, delaySum, peakSum)
	h.delays.gatherSpares(leastDelay)
	if len(h.peaks.grid) > 0 {
		for i := range b.High.All() {
			h.delays.refile(uint64(b.Delays[i]))
			h.peaks.refile(uint64(b.Delays[i] + b.Gaps[i]))
		}
	}
	if h.ages != nil {
		h.ages.addBlock(b)
	}
}

// Drain empties the histograms. It appends the curves of the delay, the peak age and any age to a
// slice, and they are valid until the next call. The age needs the delay of the delivery just
// before the samples, and that of the last sample.
func (h *Histograms) Drain(curves []tally.ChunkCurve, delayBefore, lastDelay uint64) []tally.ChunkCurve {
	delays, peaks := h.delays.drain(link.Delay, h.samples), h.peaks.drain(link.PeakAge, h.samples)
	h.samples, curves = 0, append(curves, delays, peaks)
	if h.ages != nil {
		curves = append(curves, h.ages.drain(delays, peaks, delayBefore, lastDelay))
	}
	return curves
}
