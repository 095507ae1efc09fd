//go:build avo

package main

import (
	"reflect"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/shortq/shortq/sim/internal/vector"
)

// kernels writes the kernels of one instruction set.
type kernels struct{ isa }

// A vec is a vector register, which avo picks.
type vec = reg.VecVirtual

func (k kernels) begin(name, signature string) { TEXT(name+k.name(), NOSPLIT, "func"+signature) }

func (kernels) end() {
	VZEROUPPER()
	RET()
}

// pointer loads a parameter, and returns the memory that it points to.
func pointer(name string) Mem { return Mem{Base: Load(Param(name), GP64())} }

// offsetOf returns the offset of a field of a block.
func offsetOf(name string) int {
	field, found := reflect.TypeFor[vector.Block]().FieldByName(name)
	if !found {
		panic("a block has no field " + name)
	}
	return int(field.Offset)
}

// do writes an instruction with two sources, in the assembler's order, and returns its result.
func (k kernels) do(instruction func(...Op), a, b Op) vec {
	result := k.vector()
	instruction(a, b, result)
	return result
}

func (k kernels) load(m Mem) vec {
	v := k.vector()
	VMOVUPS(m, v)
	return v
}

// spread returns a vector with a parameter of 32 bits in each lane.
func (k kernels) spread(name string) vec { return k.broadcast(Load(Param(name), GP32())) }

// constant returns a vector with a number in each lane of 32 bits.
func (k kernels) constant(value uint32) vec {
	r := GP32()
	MOVL(U32(value), r)
	return k.broadcast(r)
}

func (k kernels) broadcast(r reg.Register) vec {
	v := k.vector()
	VMOVD(r, v.AsX())
	VPBROADCASTD(v.AsX(), v)
	return v
}

// invariant takes a vector that a loop does not change. It returns that vector if registers are
// plenty, and else a copy in memory.
func (k kernels) invariant(v vec) Op {
	if k.registers() > 16 {
		return v
	}
	m := AllocLocal(4 * k.lanes())
	VMOVUPS(v, m)
	return m
}

func (k kernels) zero() vec {
	v := k.vector()
	k.xor(v, v, v)
	return v
}

// span loops over the units from one index up to another, in strides.
func span(label string, from, to, stride int, body func(i reg.Register)) {
	i := GP64()
	MOVQ(U32(from), i)
	Label(label)
	body(i)
	ADDQ(U32(stride), i)
	CMPQ(i, U32(to))
	JLT(LabelRef(label))
}

// forEach loops over a block, a vector at a time.
func (k kernels) forEach(label string, body func(i reg.Register)) {
	span(label, 0, vector.Size, k.lanes(), body)
}

// total returns the sum of a vector's lanes, in 64 bits.
func (k kernels) total(v vec) reg.Register {
	pairs := k.do(VPADDQ, k.do(VPSRLQ, U8(32), v), k.do(VPSRLQ, U8(32), k.do(VPSLLQ, U8(32), v)))
	half, other, sum := k.halve(pairs), XMM(), GP64()
	VEXTRACTI128(U8(1), half, other)
	VPADDQ(half.AsX(), other, other)
	VPSRLDQ(U8(8), other, half.AsX())
	VPADDQ(half.AsX(), other, other)
	VMOVQ(other, sum)
	return sum
}
