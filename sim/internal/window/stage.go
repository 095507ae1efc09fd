package window

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// The series that a pilot run watches. The fourth power shows how the longest delays cluster.
const (
	delaySeries = iota
	powerSeries
	peakSeries
	lossSeries
	spacingSeries // the square of the steps from the start of one unit to that of the next
	allSeries
)

// A series has the sums of some values in a stage. They are measured from the first, which keeps their digits.
type series struct {
	first, squares float64
	counts, sums   [batches]float64
	count          float64
}

func (s *series) add(batch int, value float64) {
	if s.count++; s.count == 1 {
		s.first = value
	}
	value -= s.first
	s.counts[batch]++
	s.sums[batch] += value
	s.squares += value * value
}

func (s *series) offset() float64 { return floats.Sum(s.sums[:]) / max(1, s.count) }
func (s *series) mean() float64   { return s.first + s.offset() }

// scatter returns the sum of the squared deviations of the values, and that of the batches.
func (s *series) scatter() (ofValues, ofBatches float64) { return s.scatterOf(batches) }

// scatterOf is scatter for some fewer and longer batches.
func (s *series) scatterOf(fewer int) (ofValues, ofBatches float64) {
	for b, joined := 0, batches/fewer; b < batches; b += joined {
		ofBatches += math.Pow(floats.Sum(s.sums[b:b+joined])-s.offset()*floats.Sum(s.counts[b:b+joined]), 2)
	}
	return s.squares - s.count*s.offset()*s.offset(), ofBatches
}

// A stage is a part of a pilot run. Its series and its histograms have only the counted sources.
type stage struct {
	fresh          []float64 // the fresh deliveries of each source
	fates, packets int64
	steps, events  float64
	slips          float64
	series         [allSeries]series
	delays, peaks  histogram
	phases         histogram // of the units' starts in the slot pattern
	spacings       histogram
	visits         map[state]int
	commonest      state
}

func newStage(sources int) *stage {
	return &stage{fresh: make([]float64, sources), visits: map[state]int{}, delays: histogram{}, peaks: histogram{}, phases: histogram{}, spacings: histogram{}}
}

// memory returns the integrated autocorrelation time in fates, by the method of batch means.
func (s *stage) memory() float64 {
	longest := 1.0
	for i := range s.series {
		if ofValues, ofBatches := s.series[i].scatter(); ofValues > 0 {
			longest = max(longest, ofBatches/ofValues*float64(s.fates)/s.series[i].count)
		}
	}
	return longest
}

func (s *stage) deliveries() float64 { return s.series[delaySeries].count }

// allDeliveries returns the fresh deliveries of all sources, counted or not.
func (s *stage) allDeliveries() float64 { return floats.Sum(s.fresh) }

func (s *stage) hasSettled() bool {
	return s.deliveries() >= fewestDeliveries && s.memory()*memoriesPerBatch*batches <= float64(s.fates)
}

// differsFrom reports whether an earlier stage has a mean that a settled stage cannot account for.
func (s *stage) differsFrom(settled *stage) bool {
	const sigmas = 5
	for _, i := range []int{delaySeries, peakSeries, lossSeries} {
		own, later := &s.series[i], &settled.series[i]
		ofValues, ofBatches := later.scatter()
		if own.count > 0 && math.Abs(own.mean()-later.mean()) > sigmas*math.Sqrt(max(ofValues, ofBatches)/later.count/own.count) {
			return true
		}
	}
	return false
}

// distance returns the largest difference between the distributions of two stages. The phases and the spacings decide what a retry
// costs, which the delays and the peak ages show only far out in their tails.
func (s *stage) distance(other *stage) float64 {
	return max(s.delays.distance(other.delays), s.peaks.distance(other.peaks), s.phases.distance(other.phases), s.spacings.distance(other.spacings))
}

// chanceDistance returns a distance from a settled stage that chance hardly ever exceeds.
func (s *stage) chanceDistance(settled *stage) float64 {
	return 2 * math.Sqrt(settled.memory()*(1/float64(s.fates)+1/float64(settled.fates)))
}
