package window

import (
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/model"
)

// A pooled series hides how long each source remembers. If N queues take turns, the values of one queue are N apart in
// it, so a batch seems long enough N times too soon. This file measures the autocorrelation within each source.

const (
	// ownBatches is the number of batches in a stage. It can be small, since like sources share one estimate.
	ownBatches = 16
	// noticeable is an autocorrelation time, in a source's own values, that chance hardly explains.
	noticeable = 2
)

// An ownSeries is a [series] of one source. It keeps only the sums over its batches, and so stays small.
type ownSeries struct {
	first, count, sum, squares float64
	batch                      int
	// Of the current batch, and the sums of their products over the earlier ones.
	batchCount, batchSum               float64
	countSquares, products, sumSquares float64
}

func (s *ownSeries) add(batch int, value float64) {
	if s.count++; s.count == 1 {
		s.first = value
	}
	if batch != s.batch {
		s.endBatch()
	}
	value -= s.first
	s.batch, s.batchCount, s.batchSum = batch, s.batchCount+1, s.batchSum+value
	s.sum, s.squares = s.sum+value, s.squares+value*value
}

func (s *ownSeries) endBatch() {
	s.countSquares += s.batchCount * s.batchCount
	s.products += s.batchCount * s.batchSum
	s.sumSquares += s.batchSum * s.batchSum
	s.batchCount, s.batchSum = 0, 0
}

// scatter is [series.scatter].
func (s *ownSeries) scatter() (ofValues, ofBatches float64) {
	s.endBatch()
	mean := s.sum / max(1, s.count)
	return s.squares - mean*s.sum, s.sumSquares - 2*mean*s.products + mean*mean*s.countSquares
}

// An ownMemory is what the sources' own series say of a stage. Both times are in fates, and are 0 if no source has a noticeable memory.
type ownMemory struct {
	// relaxation is the longest time for which any source remembers.
	relaxation float64
	// cluster is the longest memory of a counted source, as [stage.memory] would give it from batches that are long enough.
	cluster float64
}

func (m ownMemory) hasSettledIn(s *stage) bool {
	return m.relaxation*memoriesPerBatch*ownBatches <= float64(s.fates)
}

// ownMemoryOf takes the series of each source in a stage.
func ownMemoryOf(l link.Link, s *stage, own [][allSeries]ownSeries) (m ownMemory) {
	type kind struct {
		arrivalProb, errorProb, weight float64
		series                         int
		isCounted                      bool
	}
	type sums struct{ sources, count, ofValues, ofBatches float64 }
	byKind := map[kind]sums{}
	for source, weight := range model.Weights(l) {
		alone := l.Alone(source + 1)
		for i := range own[source] {
			k := kind{alone.ArrivalProb, alone.ErrorProb, weight, i, model.IsCounted(source, l.Source)}
			ofValues, ofBatches := own[source][i].scatter()
			all := byKind[k]
			byKind[k] = sums{all.sources + 1, all.count + own[source][i].count, all.ofValues + ofValues, all.ofBatches + ofBatches}
		}
	}
	for k, all := range byKind {
		each := all.count / all.sources
		if k.isCounted {
			// Like sources may only trade places, as in a cyclic order. That cancels in their pool, and needs no warm-up.
			const margin = 4 // for the error of so few batches
			_, pooled := s.series[k.series].scatterOf(ownBatches)
			all.ofBatches = min(all.ofBatches, margin*pooled)
		}
		if each < fewestOfEachSource || all.ofValues <= 0 || all.ofBatches < noticeable*all.ofValues {
			continue
		}
		values := all.ofBatches / all.ofValues
		if m.relaxation = max(m.relaxation, values*float64(s.fates)/each); k.isCounted {
			m.cluster = max(m.cluster, values*float64(s.fates)/s.series[k.series].count)
		}
	}
	return m
}
