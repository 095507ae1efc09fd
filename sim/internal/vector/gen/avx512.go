//go:build avo

package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

type avx512 struct{}

func (avx512) name() string     { return "AVX512" }
func (avx512) lanes() int       { return 16 }
func (avx512) registers() int   { return 32 }
func (avx512) vector() vec      { return ZMM() }
func (avx512) and(ops ...Op)    { VPANDD(ops...) }
func (avx512) andNot(ops ...Op) { VPANDND(ops...) }
func (avx512) or(ops ...Op)     { VPORD(ops...) }
func (avx512) xor(ops ...Op)    { VPXORD(ops...) }

func (avx512) halve(v vec) vec {
	half := YMM()
	VEXTRACTI64X4(U8(1), v, half)
	VPADDQ(v.AsY(), half, half)
	return half
}

func (avx512) last(v vec) vec {
	turned := ZMM()
	VALIGNQ(U8(7), v, v, turned)
	return turned
}

func (a avx512) rotator() func(v, by vec) vec {
	return func(v, by vec) vec { return kernels{a}.do(VPRORVQ, by, v) }
}

func (avx512) joiner() func(low, high vec) vec {
	r, odd := GP32(), K()
	MOVL(U32(0xaaaa), r)
	KMOVW(r, odd)
	return func(low, high vec) vec {
		joined := ZMM()
		VMOVUPS(low, joined)
		VPSHUFD(U8(0b10_10_00_00), high, odd, joined)
		return joined
	}
}

func (a avx512) splitter() func(Mem) (low, high vec) {
	k := kernels{a}
	evens := k.do(VPSLLD, U8(1), k.load(laneNumbers))
	odds := k.do(VPADDD, k.constant(1), evens)
	return func(words Mem) (low, high vec) {
		low, high = k.load(words), k.load(words)
		VPERMT2D(words.Offset(64), evens, low)
		VPERMT2D(words.Offset(64), odds, high)
		return low, high
	}
}

func (avx512) pick(a, b, less, otherwise vec) vec {
	isLess, picked := K(), ZMM()
	VPCMPGTD(a, b, isLess)
	VMOVUPS(otherwise, picked) // avo takes the result of a masked blend for an input, and would never free it
	VMOVDQA32(less, isLess, picked)
	return picked
}

func (avx512) mark(a, b vec, set Mem, i reg.Register) {
	marks := K()
	VPCMPGTD(a, b, marks)
	KMOVW(marks, byteOf(set, i))
}

func (a avx512) scan(operation func(...Op), v vec) vec {
	k := kernels{a}
	zero := k.zero()
	for distance := 1; distance < a.lanes(); distance *= 2 {
		earlier := ZMM()
		VALIGND(U8(a.lanes()-distance), zero, v, earlier)
		v = k.do(operation, earlier, v)
	}
	return v
}
