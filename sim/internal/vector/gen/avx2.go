//go:build avo

package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

type avx2 struct{}

func (avx2) name() string     { return "AVX2" }
func (avx2) lanes() int       { return 8 }
func (avx2) registers() int   { return 16 }
func (avx2) vector() vec      { return YMM() }
func (avx2) and(ops ...Op)    { VPAND(ops[0], ops[1], ops[2]) }
func (avx2) andNot(ops ...Op) { VPANDN(ops[0], ops[1], ops[2]) }
func (avx2) or(ops ...Op)     { VPOR(ops[0], ops[1], ops[2]) }
func (avx2) xor(ops ...Op)    { VPXOR(ops[0], ops[1], ops[2]) }
func (avx2) halve(v vec) vec  { return v }

func (a avx2) last(v vec) vec { return kernels{a}.do(VPERMQ, U8(3), v) }

func (a avx2) rotator() func(v, by vec) vec {
	k := kernels{a}
	width := k.do(VPSRLQ, U8(32), k.constant(64))
	return func(v, by vec) vec {
		return k.do(k.or, k.do(VPSRLVQ, by, v), k.do(VPSLLVQ, k.do(VPSUBQ, by, width), v))
	}
}

func (a avx2) joiner() func(low, high vec) vec {
	return func(low, high vec) vec {
		joined := kernels{a}.do(VPSLLQ, U8(32), high)
		VPBLENDD(U8(0b10101010), joined, low, joined)
		return joined
	}
}

func (a avx2) splitter() func(Mem) (low, high vec) {
	return func(words Mem) (low, high vec) {
		// Shuffles stay within 128 bits, so the words are loaded as 0, 1, 4, 5 and 2, 3, 6, 7.
		first, second := kernels{a}.load(words), YMM()
		VMOVDQU(words.Offset(16), second.AsX())
		VINSERTI128(U8(1), words.Offset(32), first, first)
		VINSERTI128(U8(1), words.Offset(48), second, second)
		low, high = YMM(), YMM()
		VSHUFPS(U8(0b10_00_10_00), second, first, low)
		VSHUFPS(U8(0b11_01_11_01), second, first, high)
		return low, high
	}
}

func (a avx2) pick(x, y, less, otherwise vec) vec {
	picked := kernels{a}.do(VPCMPGTD, x, y)
	VPBLENDVB(picked, less, otherwise, picked)
	return picked
}

func (a avx2) mark(x, y vec, set Mem, i reg.Register) {
	marks := GP32()
	VMOVMSKPS(kernels{a}.do(VPCMPGTD, x, y), marks)
	MOVB(marks.As8(), byteOf(set, i))
}

func (a avx2) scan(operation func(...Op), v vec) vec {
	k := kernels{a}
	for _, bytes := range []U8{4, 8} { // within each half
		earlier := YMM()
		VPSLLDQ(bytes, v, earlier)
		v = k.do(operation, earlier, v)
	}
	carry := k.do(VPSHUFD, U8(0xff), v)
	VPERM2I128(U8(0x08), carry, carry, carry) // the low half moves up, and leaves zeros
	return k.do(operation, carry, v)
}
