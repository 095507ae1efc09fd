//go:build avo

// Gen writes the assembly of package vector. Each kernel is stated once, for vectors of
// any width, and an isa has what differs between the instruction sets.
//
// A processor has separate units for vector and for scalar instructions. So that both
// are busy, a loop does the vector work for some units of the link beside the scalar
// work for earlier ones.
package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
)

// laneNumbers holds 0, 1, 2, … in 32 bits each.
var laneNumbers Mem

func main() {
	ConstraintExpr("!purego")
	laneNumbers = GLOBL("laneNumbers", RODATA|NOPTR)
	for lane := range (avx512{}).lanes() {
		DATA(4*lane, U32(lane))
	}
	for _, set := range []isa{avx2{}, avx512{}} {
		k := kernels{set}
		k.words()
		k.gaps()
		k.attempts()
		k.lookUp()
		k.draw()
		k.serve()
	}
	Generate()
}
