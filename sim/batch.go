package sim

import (
	"math"

	"github.com/shortq/shortq/sim/internal/vector"
)

// A batcher takes whole blocks from a source to a queue with vector instructions. The
// samples are those of source.fill and queue.serve.
type batcher struct {
	kernels *vector.Kernels
	tables  *vector.Tables
	block   *vector.Block
}

// newBatcher returns nil without kernels or tables.
func newBatcher(k *vector.Kernels, t *vector.Tables) *batcher {
	if k == nil || t == nil {
		return nil
	}
	return &batcher{kernels: k, tables: t, block: new(vector.Block)}
}

// vectorTables returns a source's tables as the kernels read them, or nil if its times
// are too long for them.
func vectorTables(s *source) *vector.Tables {
	t := &vector.Tables{Gaps: s.gaps.table, Width: uint32(s.gaps.width), AttemptSteps: uint32(s.services.attemptSteps)}
	work := uint64(0)
	for slot, steps := range s.services.steps {
		// To fill a slot, an outcome has far fewer than 16 packets and 4,096 attempts.
		t.Services[slot] = uint16(s.services.packets[slot])<<vector.TableBits | uint16(steps/t.AttemptSteps)
		work += uint64(steps)
	}
	if s.gaps.blocks*s.gaps.width >= vector.Limit || work/tableSize*blockSize >= vector.Limit {
		return nil
	}
	return t
}

// draw fills the block. If a gap or a delay might be too long for the kernels, it leaves
// the source as it was, and reports false.
func (b *batcher) draw(s *source, delay uint64) bool {
	if delay >= vector.Limit {
		return false
	}
	before := s.position
	packets, attempts := b.kernels.Draw(&s.main.PCGSource, b.tables, b.block)
	s.packets += packets
	delay += attempts * s.services.attemptSteps // as if no unit ever left
	longest := uint64(0)
	for i := range b.block.Unusual.All() {
		word := b.block.Words[i]
		s.packets -= uint64(s.services.packets[word>>serviceLow]) // next counts them again
		d := s.next(word)
		delay += d.service - uint64(b.block.Services[i])
		longest = max(longest, d.gap)
		b.block.Gaps[i], b.block.Services[i] = uint32(d.gap), uint32(d.service)
	}
	if max(delay, longest) >= vector.Limit {
		s.position = before
		return false
	}
	return true
}

// serve queues the block that draw has filled.
func (b *batcher) serve(q *queue, ages *ageCounter) {
	// The kernel knows of neither extra edges nor the age, which concern only high values.
	floor := uint64(math.MaxInt32)
	if ages != nil {
		floor = denseSteps - 1
	} else if len(q.peaks.grid) > 0 {
		floor = min(floor, q.peaks.grid[0]-1)
	}
	least := b.tables.AttemptSteps
	queued, delaySum, peakSum := b.kernels.Serve(b.block, &q.delays.bins, &q.peaks.bins, uint32(q.delay), least, uint32(floor))
	q.delay = uint64(b.block.Delays[blockSize-1])
	q.samples += blockSize
	q.queued += queued
	q.delays.sum.add(uint128{lo: delaySum})
	q.peaks.sum.add(uint128{lo: peakSum})
	q.delays.gatherSpares(uint64(least))

	if len(q.peaks.grid) > 0 {
		for i := range b.block.High.All() {
			q.delays.refile(uint64(b.block.Delays[i]))
			q.peaks.refile(uint64(b.block.Delays[i] + b.block.Gaps[i]))
		}
	}
	if ages != nil {
		ages.addBlock(b.block)
	}
}
