package tally

import (
	"math"
	"slices"
)

// Values are counted in bins: one bin for each step below DenseSteps, and then 256 bins to the
// octave, whose edges are at most 0.4% apart. From DenseSteps up, a bin's index is the exponent
// and the leading fraction bits of the value as a float: its bits>>BinShift − BinOffset.
const (
	DenseSteps = 1 << 12
	BinShift   = 52 - 8
	BinOffset  = (1023+12)<<8 - DenseSteps
	BinCount   = DenseSteps + (64-12)<<8
	// MostRows is the number of bins whose edges fit an int64.
	MostRows = BinCount - 256
)

// BinOf returns the bin that holds a value.
func BinOf(steps uint64) uint64 {
	return min(steps, math.Float64bits(float64(int64(steps)))>>BinShift-BinOffset)
}

// BinEdge returns the smallest value in a bin.
func BinEdge(bin uint64) uint64 {
	if bin <= DenseSteps {
		return bin
	}
	return uint64(math.Float64frombits((bin + BinOffset) << BinShift))
}

// A Grid is the set of values at which tails are counted exactly. It has the edges of all the
// bins, and the extra edges that the slice lists in rising order. Each edge is a row of a tally,
// and row 0 is the value 0.
type Grid []uint64

// NewGrid returns the smallest grid with a row for each threshold, given in CUs.
func NewGrid(thresholds []int64, stepCUs int64) Grid {
	var g Grid
	for _, threshold := range thresholds {
		if steps := StepsOf(threshold, stepCUs); BinEdge(BinOf(steps)) != steps {
			g = append(g, steps)
		}
	}
	slices.Sort(g)
	return slices.Compact(g)
}

// StepsOf returns the fewest whole steps that last at least threshold CUs.
func StepsOf(threshold, stepCUs int64) uint64 {
	if threshold <= 0 {
		return 0
	}
	return uint64((min(threshold, 1<<53)-1)/stepCUs + 1)
}

// ExtrasUpTo returns the number of extra edges at or below a value.
func (g Grid) ExtrasUpTo(steps uint64) int {
	i, _ := slices.BinarySearch(g, steps+1)
	return i
}

// Row returns the last row whose edge is at or below a value.
func (g Grid) Row(steps uint64) int {
	if len(g) == 0 {
		return int(BinOf(steps))
	}
	return int(BinOf(steps)) + g.ExtrasUpTo(steps)
}

// Edges returns the edges of the first rows.
func (g Grid) Edges(rows int) []uint64 { return g.AppendEdges(make([]uint64, 0, rows), rows) }

// AppendEdges appends the edges of the first rows to a slice.
func (g Grid) AppendEdges(edges []uint64, rows int) []uint64 {
	bin := uint64(0)
	for range rows {
		if len(g) > 0 && g[0] < BinEdge(bin) {
			edges, g = append(edges, g[0]), g[1:]
		} else {
			edges = append(edges, BinEdge(bin))
			bin++
		}
	}
	return edges
}

// IsEdge reports whether a value has a row of its own.
func (g Grid) IsEdge(steps uint64) bool {
	return steps == 0 || g.Row(steps) != g.Row(steps-1)
}
