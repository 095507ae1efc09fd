package tally

import (
	"github.com/shortq/shortq/link"
	"github.com/shortq/shortq/sim/internal/integer"
)

// A Chunk is the outcome of one independent piece of a run.
type Chunk struct {
	Packets uint64
	Cycles  uint64 // busy cycles, or weighted paths
	// Frontier is the tail below which the pilot run of importance splitting may have missed a cause.
	Frontier float64
	// Curves has the delay, then the peak age, and then any other metrics.
	Curves []ChunkCurve
}

// A ChunkCurve is what one chunk observed of one metric.
type ChunkCurve struct {
	Metric   link.Metric
	Samples  uint64
	Tails    []uint64        // the finite samples at or above each row of the grid
	Infinite uint64          // the samples that are infinite, as the delay of a lost unit is
	Sum      integer.Uint128 // of all samples
	Weights  *Weights        // from importance splitting, in place of Tails, Infinite and Sum
}
