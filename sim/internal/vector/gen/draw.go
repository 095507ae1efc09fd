//go:build avo

package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/shortq/shortq/sim/internal/vector"
)

const lastEntry = 1<<vector.TableBits - 1

// lookUp completes a block of words that has its first leap, and reads both tables for each word.
func (k kernels) lookUp() {
	k.begin("lookUp", "(state, leaps, words, gapTable, serviceTable, gaps, services *uint64)")
	serviceTable, services := pointer("serviceTable"), pointer("services")
	k.readTables(func(word reg.GPVirtual, i reg.Register, offset int) {
		SHRQ(U8(64-vector.TableBits), word)
		MOVWLZX(serviceTable.Idx(word, 2), word.As32())
		MOVL(word.As32(), services.Offset(4*offset).Idx(i, 4))
	})
	k.end()
}

// readTables draws the words after the first leap, and copies the gap table's entry for every
// word to the gaps. It uses no gather, which would keep the vector units from the generator,
// and is very slow on processors that are patched against the Downfall flaw.
func (k kernels) readTables(also func(word reg.GPVirtual, i reg.Register, offset int)) {
	g, gapTable, gaps, aboveColumn := k.generator(), pointer("gapTable"), pointer("gaps"), GP32()
	MOVL(U32(1<<32-1-lastEntry), aboveColumn)
	read := func(i reg.Register, offset int) {
		word, column := GP64(), GP64()
		MOVQ(g.words.Offset(8*offset).Idx(i, 8), word)
		ANDNL(word.As32(), aboveColumn, column.As32())
		MOVL(gapTable.Idx(column, 4), column.As32())
		MOVL(column.As32(), gaps.Offset(4*offset).Idx(i, 4))
		also(word, i, offset)
	}
	span("both", vector.Leaps, vector.Size, vector.Leaps, func(i reg.Register) {
		g.leap(i, func(offset int) { read(i, offset-vector.Leaps) })
	})
	span("rest", vector.Size-vector.Leaps, vector.Size, 2, func(i reg.Register) {
		read(i, 0)
		read(i, 1)
	})
}

// gapReader returns a way to turn the entries that readTables has left into gaps. A gap is
// all ones where the table does not settle it.
func (k kernels) gapReader(entryBits, one vec) func(i reg.Register) vec {
	words, entries, split, width := pointer("words"), pointer("gaps"), k.splitter(), k.spread("width")
	positionBits, unsettled := k.do(VPSUBD, one, width), k.constant(vector.Unsettled)
	return func(i reg.Register) vec {
		Comment("The gap's block is the column if the fraction is below the threshold, and else the alias.")
		low, high := split(words.Idx(i, 8))
		entry := k.load(entries.Idx(i, 4))
		fraction, threshold := k.do(VPSRLD, U8(16), low), k.do(VPSRLD, U8(16), entry)
		block := k.do(k.and, entryBits, k.pick(fraction, threshold, low, entry))
		gap := k.do(VPADDD, k.do(VPADDD, one, k.do(k.and, positionBits, high)), k.do(VPMULLD, width, block))

		Comment("A tie with the threshold and the escape each make one of these 0.")
		settled := k.do(VPMINUD, k.do(k.xor, fraction, threshold), k.do(k.xor, entryBits, block))
		return k.pick(settled, one, unsettled, gap)
	}
}

// gaps completes a block of words that has its first leap, with the gap that each stands for, or all ones.
func (k kernels) gaps() {
	k.begin("gaps", "(state, leaps, words, gapTable, gaps *uint64, width uint32)")
	k.readTables(func(reg.GPVirtual, reg.Register, int) {})
	gaps, read := pointer("gaps"), k.gapReader(k.constant(lastEntry), k.constant(1))
	k.forEach("next", func(i reg.Register) { VMOVUPS(read(i), gaps.Idx(i, 4)) })
	k.end()
}

// draw turns the entries that lookUp has left into gaps and service times.
func (k kernels) draw() {
	k.begin("draw", "(words, gaps, services, unusual *uint64, width, attemptSteps uint32) (packets, attempts uint64)")
	gaps, services, unusual := pointer("gaps"), pointer("services"), pointer("unusual")
	attemptSteps, entryBits, one := k.spread("attemptSteps"), k.constant(lastEntry), k.constant(1)
	read, packets, attempts := k.gapReader(entryBits, one), k.zero(), k.zero()

	k.forEach("next", func(i reg.Register) {
		gap := read(i)
		VMOVUPS(gap, gaps.Idx(i, 4))

		Comment("A slot holds the packets above the attempts, or is 0.")
		slot := k.load(services.Idx(i, 4))
		tries := k.do(k.and, entryBits, slot)
		VMOVUPS(k.do(VPMULLD, attemptSteps, tries), services.Idx(i, 4))
		VPADDD(tries, attempts, attempts)
		VPADDD(k.do(VPSRLD, U8(vector.TableBits), slot), packets, packets)
		k.mark(k.do(VPMINSD, slot, gap), one, unusual, i)
	})
	Store(k.total(packets), Return("packets"))
	Store(k.total(attempts), Return("attempts"))
	k.end()
}
