package basic

import (
	"github.com/shortq/shortq/sim/internal/vector"
)

// A BlockSampler draws whole blocks of a source's units with vector instructions. It only reads its
// own tables, so workers can share it.
type BlockSampler struct {
	kernels *vector.Kernels
	tables  vector.Tables
}

// NewBlockSampler copies a source's tables into the form that the kernels read. It returns nil if
// there are no kernels, or if the source's times are too long for them.
func NewBlockSampler(s *Source, k *vector.Kernels) *BlockSampler {
	if k == nil {
		return nil
	}
	gaps, width := s.gaps.Table()
	b := &BlockSampler{kernels: k, tables: vector.Tables{Gaps: *gaps, Width: uint32(width), AttemptSteps: uint32(s.services.attemptSteps)}}
	work := uint64(0)
	for slot, steps := range s.services.steps {
		// An outcome that is likely enough to fill a slot has far fewer than 16 packets and 4,096 attempts.
		b.tables.Services[slot] = uint16(s.services.packets[slot])<<vector.TableBits | uint16(steps/b.tables.AttemptSteps)
		work += uint64(steps)
	}
	if s.gaps.LongestInTable() >= vector.Limit || work/slots*BlockSize >= vector.Limit {
		return nil
	}
	return b
}

// Fill draws a source's next units into a block's gaps and services. They will queue behind a unit
// with some delay. If a gap or a delay might then be too long for the kernels, Fill leaves the
// source as it was, and reports false.
func (b *BlockSampler) Fill(s *Source, block *vector.Block, delay uint64) bool {
	if delay >= vector.Limit {
		return false
	}
	before := s.Streams
	packets, attempts := b.kernels.Draw(&s.Streams.Main.PCGSource, &b.tables, block)
	delay += attempts * s.services.attemptSteps // as if no unit ever left
	longestGap := uint64(0)
	for i := range block.Unusual.All() {
		if block.Gaps[i] == vector.Unsettled {
			gap := s.gaps.Draw(block.Words[i], &s.Streams.Spare)
			block.Gaps[i], longestGap = uint32(gap), max(longestGap, gap)
		}
		if block.Services[i] == 0 {
			service, size := s.services.drawRest(&s.Streams.Spare)
			block.Services[i], delay, packets = uint32(service), delay+service, packets+size
		}
	}
	if max(delay, longestGap) >= vector.Limit {
		s.Streams = before
		return false
	}
	s.packets += packets
	return true
}
