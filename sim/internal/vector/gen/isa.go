//go:build avo

package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// An isa is an instruction set. Lanes have 32 bits unless a method says otherwise.
type isa interface {
	name() string
	lanes() int
	registers() int
	vector() vec

	// These take two sources and a result. As in the assembler, andNot negates the second.
	and(...Op)
	andNot(...Op)
	or(...Op)
	xor(...Op)

	// rotator returns a way to rotate lanes of 64 bits to the right.
	rotator() func(v, by vec) vec
	// joiner returns a way to make lanes of 64 bits from the low halves of the lanes of two vectors.
	joiner() func(low, high vec) vec
	// splitter returns a way to load a lane's worth of words, as their low and high halves.
	splitter() func(words Mem) (low, high vec)
	// last moves the last lane of 64 bits to the first.
	last(v vec) vec
	// halve adds lanes of 64 bits together until they fit 256 bits.
	halve(v vec) vec

	// pick returns less in the lanes where a < b, signed, and otherwise in the rest.
	pick(a, b, less, otherwise vec) vec
	// mark stores a bit for each lane in which a < b, signed, from bit i of a set on.
	mark(a, b vec, set Mem, i reg.Register)
	// scan combines each lane with all those before it, by an operation that 0 leaves alone.
	scan(operation func(...Op), v vec) vec
}

// byteOf returns the byte of a set that holds bit i.
func byteOf(set Mem, i reg.Register) Mem {
	index := GP64()
	MOVQ(i, index)
	SHRQ(U8(3), index)
	return set.Idx(index, 1)
}
