package sim

import "math"

// One random word gives both the gap before a unit and its service time:
//
//	bits  0–11  column of the gap's alias table
//	bits 16–31  fraction compared with the column's cut
//	bits 32–51  position of the gap within its block
//	bits 52–63  slot of the service table
const (
	tableSize    = 1 << 12
	fractionLow  = 16
	positionLow  = 32
	serviceLow   = 52
	maxBlockBits = serviceLow - positionLow

	// gapEscape is the alias outcome that stands for all the mass left over.
	gapEscape = tableSize - 1

	// A column holds 2⁵¹ units of mass, so the table holds 2⁶³. The top 16 bits
	// of a cut are in the table; the other 35 settle ties.
	columnBits = 51
	tieBits    = columnBits - 16

	// flatShare keeps a little of every block for the escape, which can then
	// never be rounded away, and the unbounded tail with it.
	flatShare = 1 - 1.0/(1<<16)
)

// A gapSampler draws the steps between arrivals: g ≥ 1 with
// P(g > j) = exp(−rate·j).
//
// The values are cut into blocks so narrow that the distribution is almost flat
// within each. An alias table picks a block, and the position in it is uniform.
// What this leaves out, a thin wedge above each block and the tail past the
// last, is about 0.1% of the mass and is drawn by slower, exact means.
type gapSampler struct {
	rate      float64
	width     uint64 // values per block, a power of two
	blocks    uint64
	tailShare float64 // the tail's part of the escape's mass

	table [tableSize]uint32 // cut<<16 | alias
	ties  [tableSize]uint64 // low bits of the cuts
}

func newGapSampler(rate float64) *gapSampler {
	g := &gapSampler{rate: rate, width: 1}
	for g.width < 1<<maxBlockBits && 2*rate*float64(g.width) <= 1.0/256 {
		g.width *= 2
	}
	width := float64(g.width)
	g.blocks = uint64(min(gapEscape, math.Ceil(12/(rate*width))))

	var mass [tableSize]uint64
	left := uint64(tableSize << columnBits)
	for b := range g.blocks {
		last := float64(b+1)*width - 1
		mass[b] = uint64(math.Ldexp(flatShare*width*-math.Expm1(-rate)*math.Exp(-rate*last), 63))
		left -= mass[b]
	}
	mass[gapEscape] = left
	g.tailShare = math.Exp(-rate*width*float64(g.blocks)) / math.Ldexp(float64(left), -63)
	g.fillAliases(&mass)
	return g
}

// fillAliases is Vose's construction. In integers it loses no mass.
func (g *gapSampler) fillAliases(mass *[tableSize]uint64) {
	const full = 1 << columnBits
	light, heavy := make([]uint32, 0, tableSize), make([]uint32, 0, tableSize)
	for i := range uint32(tableSize) {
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
		g.table[column] = uint32(mass[column]>>tieBits)<<fractionLow | donor
		g.ties[column] = mass[column] & (1<<tieBits - 1)
		if mass[donor] -= full - mass[column]; mass[donor] < full {
			heavy = heavy[:len(heavy)-1]
			light = append(light, donor)
		}
	}
}

// lookUp returns the gap that word stands for, or −1 if the table does not settle it.
func (g *gapSampler) lookUp(word uint64) int64 {
	column := word % tableSize
	entry := g.table[column]
	// A mask stands in for a branch that no processor could predict.
	block := uint64(uint16(entry))
	block ^= (block ^ column) & uint64((int64(uint32(word))-int64(entry))>>63)
	if (uint32(word)^entry)>>fractionLow == 0 || block == gapEscape {
		return -1
	}
	return int64(g.within(block, word))
}

func (g *gapSampler) within(block, word uint64) uint64 {
	return block*g.width + word>>positionLow&(g.width-1) + 1
}

// draw returns the gap that word stands for, whatever that takes.
func (g *gapSampler) draw(word uint64, spare *stream) uint64 {
	if gap := g.lookUp(word); gap > 0 {
		return uint64(gap)
	}
	column, block := word%tableSize, uint64(gapEscape)
	if entry := g.table[column]; (uint32(word)^entry)>>fractionLow == 0 {
		block = uint64(uint16(entry))
		if spare.Uint64()>>(64-tieBits) < g.ties[column] {
			block = column
		}
	}
	if block == gapEscape {
		return g.drawEscape(spare)
	}
	return g.within(block, word)
}

func (g *gapSampler) drawEscape(spare *stream) uint64 {
	if spare.uniform() < g.tailShare {
		return g.blocks*g.width + spare.geometric(g.rate) + 1
	}
	// Every wedge has the same shape, so block and position are independent.
	block := spare.geometric(g.rate*float64(g.width)) % g.blocks
	flat := flatShare * math.Exp(-g.rate*float64(g.width-1))
	for {
		position := spare.below(g.width)
		if spare.uniform()*(1-flat) < math.Exp(-g.rate*float64(position))-flat {
			return block*g.width + position + 1
		}
	}
}
