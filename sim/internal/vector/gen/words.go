//go:build avo

package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/shortq/shortq/sim/internal/vector"
)

// The columns of the table of leaps. Digits have 32 bits, and count from the lowest.
const (
	factor01 = iota * 8 * vector.Leaps
	factor1
	factor23
	addend0
	addend1
	addend23
)

// words writes the generator's next n words.
func (k kernels) words() {
	k.begin("words", "(state, leaps, words *uint64, n int)")
	g, n, i := k.generator(), Load(Param("n"), GP64()), GP64()
	XORQ(i, i)
	Label("next")
	g.leap(i, func(int) {})
	ADDQ(U32(vector.Leaps), i)
	CMPQ(i, n)
	JLT(LabelRef("next"))
	k.end()
}

// A generator is PCG in vectors.
type generator struct {
	kernels
	state, leaps, words Mem
	rotate, join        func(a, b vec) vec
	lowDigit            vec
}

func (k kernels) generator() generator {
	return generator{
		kernels: k, state: pointer("state"), leaps: pointer("leaps"), words: pointer("words"),
		rotate: k.rotator(), join: k.joiner(), lowDigit: k.do(VPSRLQ, U8(32), k.constant(1<<32-1)),
	}
}

// leap goes from one state to each of the next few, side by side, and stores their words
// from index i on. A lane multiplies that state by its own factor and adds its own addend,
// modulo 2¹²⁸. Other work can be put beside that for each word.
func (g generator) leap(i reg.Register, beside func(word int)) {
	Comment("Spread the state over all lanes, and swap the digits of each half.")
	state01, state23 := g.vector(), g.vector()
	VPBROADCASTQ(g.state, state01)
	VPBROADCASTQ(g.state.Offset(8), state23)
	state10, state32 := g.do(VPSHUFD, U8(0b10_11_00_01), state01), g.do(VPSHUFD, U8(0b10_11_00_01), state23)
	carry := func(v vec) vec { return g.do(VPSRLQ, U8(32), v) }

	// The last word comes first, since the next leap waits for its state.
	perVector := g.lanes() / 2
	for first := vector.Leaps - perVector; first >= 0; first -= perVector {
		Commentf("Words %d to %d.", first, first+perVector-1)
		column := func(offset int) Mem { return g.leaps.Offset(offset + 8*first) }
		a01, a1, a23 := g.load(column(factor01)), g.load(column(factor1)), g.load(column(factor23))

		// Long multiplication. A product of two digits has room for two more digits.
		digit0 := g.sum(g.do(VPMULUDQ, a01, state01), column(addend0))
		part := g.sum(g.do(VPMULUDQ, a1, state01), column(addend1), carry(digit0))
		digit1 := g.sum(g.do(VPMULUDQ, a01, state10), g.do(g.and, g.lowDigit, part))
		low := g.join(digit0, digit1)

		// The top digit needs only the low halves of its four products.
		top := g.do(VPADDD, g.do(VPMULLD, a23, state10), g.do(VPMULLD, a01, state32))
		high := g.sum(g.do(VPMULUDQ, a1, state10), column(addend23),
			g.do(VPMULUDQ, a23, state01), g.do(VPMULUDQ, a01, state23),
			g.do(g.andNot, top, g.lowDigit), g.do(VPSLLQ, U8(32), top), carry(part), carry(digit1))

		if first+perVector == vector.Leaps {
			VMOVQ(g.last(low).AsX(), g.state)
			VMOVQ(g.last(high).AsX(), g.state.Offset(8))
		}
		output := g.rotate(g.do(g.xor, low, high), g.do(VPSRLQ, U8(58), high))
		VMOVUPS(output, g.words.Offset(8*first).Idx(i, 8))
		for word := first; word < first+perVector; word++ {
			beside(word)
		}
	}
}

// sum adds lanes of 64 bits.
func (k kernels) sum(v vec, terms ...Op) vec {
	for _, term := range terms {
		v = k.do(VPADDQ, term, v)
	}
	return v
}
