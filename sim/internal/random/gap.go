package random

import "math"

// A [GapSampler] reads these bits of a word:
//
//	bits  0–11  a column of the alias table
//	bits 16–31  a fraction, which is compared with the column's threshold
//	bits 32–51  the position of the gap within its block
//
// That leaves the bits from FreeLow up for an independent sample.
const (
	TableSize   = 1 << 12
	FractionLow = 16
	PositionLow = 32
	FreeLow     = 52
)

// Escape is the outcome of the alias table that stands for all the mass outside the blocks.
const Escape = TableSize - 1

const (
	maxBlockBits = FreeLow - PositionLow

	// A column holds 2⁵¹ units of mass, so the table holds 2⁶³. The top 16 bits of a column's
	// threshold are in the table. The other 35 settle ties.
	columnBits = 51
	tieBits    = columnBits - 16

	// flatShare leaves a little of every block to the escape. Rounding can then never remove the
	// escape, and the unbounded tail with it.
	flatShare = 1 - 1.0/(1<<16)
)

// A GapSampler draws the steps between Bernoulli arrivals: g ≥ 1 with P(g > j) = exp(−rate·j).
//
// The values are cut into blocks so narrow that the distribution is almost flat within each. An
// alias table picks a block, and the position in the block is uniform. That leaves out a thin
// wedge above each block, and the tail past the last block. Those are about 0.1% of the mass,
// and are drawn by slower, exact means.
type GapSampler struct {
	rate      float64
	width     uint64 // the values in a block, a power of two
	blocks    uint64
	tailShare float64 // the tail's share of the escape's mass
	lastRatio float64 // the probability of a block's last value, over that of its first

	table [TableSize]uint32 // threshold<<16 | alias
	ties  [TableSize]uint64 // the low bits of the thresholds
}

// NewGapSampler builds the table for a rate.
func NewGapSampler(rate float64) *GapSampler {
	g := &GapSampler{rate: rate, width: 1}
	for g.width < 1<<maxBlockBits && 2*rate*float64(g.width) <= 1.0/256 {
		g.width *= 2
	}
	width := float64(g.width)
	g.blocks = uint64(min(Escape, math.Ceil(12/(rate*width))))

	var mass [TableSize]uint64
	left := uint64(TableSize << columnBits)
	for b := range g.blocks {
		last := float64(b+1)*width - 1
		mass[b] = uint64(math.Ldexp(flatShare*width*-math.Expm1(-rate)*math.Exp(-rate*last), 63))
		left -= mass[b]
	}
	mass[Escape] = left
	g.tailShare = math.Exp(-rate*width*float64(g.blocks)) / math.Ldexp(float64(left), -63)
	g.lastRatio = math.Exp(-rate * float64(g.width-1))
	g.fillAliases(&mass)
	return g
}

// fillAliases is Vose's construction. In integers it loses no mass.
func (g *GapSampler) fillAliases(mass *[TableSize]uint64) {
	const full = 1 << columnBits
	light, heavy := make([]uint32, 0, TableSize), make([]uint32, 0, TableSize)
	for i := range uint32(TableSize) {
		g.table[i] = i
		if mass[i] < full {
			light = append(light, i)
		} else {
			heavy = append(heavy, i)
		}
	}
	for len(light) > 0 {
		column, donor := light[len(light)-1], heavy[len(heavy)-1]
		light = light[:len(light)-1]
		g.table[column] = uint32(mass[column]>>tieBits)<<FractionLow | donor
		g.ties[column] = mass[column] & (1<<tieBits - 1)
		if mass[donor] -= full - mass[column]; mass[donor] < full {
			heavy = heavy[:len(heavy)-1]
			light = append(light, donor)
		}
	}
}

// Table returns the alias table and the width of its blocks, for assembly that does the work of
// [GapSampler.LookUp]. Each entry is threshold<<16 | alias. The table must not be changed.
func (g *GapSampler) Table() (table *[TableSize]uint32, width uint64) { return &g.table, g.width }

// LongestInTable returns the longest gap that [GapSampler.LookUp] can give.
func (g *GapSampler) LongestInTable() uint64 { return g.blocks * g.width }

// LookUp returns the gap that a word stands for, or −1 if that takes more words.
func (g *GapSampler) LookUp(word uint64) int64 {
	column := word % TableSize
	entry := g.table[column]
	// A mask stands in for a branch that no processor could predict.
	block := uint64(uint16(entry))
	block ^= (block ^ column) & uint64((int64(uint32(word))-int64(entry))>>63)
	if (uint32(word)^entry)>>FractionLow == 0 || block == Escape {
		return -1
	}
	return int64(g.within(block, word))
}

func (g *GapSampler) within(block, word uint64) uint64 {
	return block*g.width + word>>PositionLow&(g.width-1) + 1
}

// Draw returns the gap that a word stands for. It takes any further words from the spare stream.
func (g *GapSampler) Draw(word uint64, spare *Stream) uint64 {
	if gap := g.LookUp(word); gap > 0 {
		return uint64(gap)
	}
	column, block := word%TableSize, uint64(Escape)
	if entry := g.table[column]; (uint32(word)^entry)>>FractionLow == 0 {
		block = uint64(uint16(entry))
		if spare.Uint64()>>(64-tieBits) < g.ties[column] {
			block = column
		}
	}
	if block == Escape {
		return g.drawEscape(spare)
	}
	return g.within(block, word)
}

// drawEscape draws a gap from the tail or, by rejection, from a wedge.
func (g *GapSampler) drawEscape(spare *Stream) uint64 {
	if Uniform(spare) < g.tailShare {
		return g.blocks*g.width + Geometric(spare, g.rate) + 1
	}
	// Every wedge has the same shape, so the block and the position are independent.
	block := Geometric(spare, g.rate*float64(g.width)) % g.blocks
	flat := flatShare * g.lastRatio
	for {
		position := Below(spare, g.width)
		if Uniform(spare)*(1-flat) < math.Exp(-g.rate*float64(position))-flat {
			return block*g.width + position + 1
		}
	}
}
