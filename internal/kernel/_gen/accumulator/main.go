// Command accumulator generates the AVX2 kernel of package accumulator, whose
// plain twin defines what it computes.
package main

import (
	b "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const vector = 32

func main() {
	b.ConstraintExpr("amd64,!purego")
	b.TEXT("passAVX2", 0, "func(cells, first, data, stored *[16]int16, roles *uint8, k int, decided *uint16, shape *[16]int16)")
	b.Pragma("noescape")
	argument := func(name string) reg.Register { return b.Load(b.Param(name), b.GP64()) }
	cells, first, data, stored := argument("cells"), argument("first"), argument("data"), argument("stored")
	roles, k, decided, shape := argument("roles"), argument("k"), argument("decided"), op.Mem{Base: argument("shape")}
	state, high, low, knee := load(shape), load(shape.Offset(vector)), load(shape.Offset(2*vector)), load(shape.Offset(3*vector))
	check := func(x, y op.Op) reg.VecVirtual { return checkWith(knee, x, y) }
	i, offset := b.GP64(), b.GP64()
	at := func(base reg.Register) op.Mem { return op.Mem{Base: base, Index: offset, Scale: 1} }
	systematic := op.Mem{Base: cells, Index: offset, Scale: 2}
	// step loads x and p, and runs the code of the position's role.
	step := func(name string, bypassed, added, replaced func(x, p op.Op)) {
		b.Label(name)
		b.MOVQ(i, offset)
		b.SHLQ(op.U8(5), offset)
		x, p := load(at(data)), apply(b.VPADDW, systematic.Offset(vector), load(at(first)))
		b.CMPB(op.Mem{Base: roles, Index: i, Scale: 1}, op.U8(1))
		b.JEQ(op.LabelRef(name + "Added"))
		b.JHI(op.LabelRef(name + "Replaced"))
		bypassed(x, p)
		b.JMP(op.LabelRef(name + "Done"))
		b.Label(name + "Replaced")
		replaced(x, p)
		b.JMP(op.LabelRef(name + "Done"))
		b.Label(name + "Added")
		added(x, p)
		b.Label(name + "Done")
	}

	b.XORQ(i, i)
	step("forward", func(x, p op.Op) {}, func(x, p op.Op) {
		b.VMOVDQU(state, at(stored))
		b.VMOVDQA(check(state, add(x, p)), state)
	}, func(x, p op.Op) {
		b.VMOVDQU(state, at(stored))
		b.VPADDW(p, check(state, x), state)
	})
	b.INCQ(i)
	b.CMPQ(i, k)
	b.JLT(op.LabelRef("forward"))

	b.VPXOR(state, state, state)
	b.DECQ(i)
	extrinsic, posterior := b.YMM(), b.YMM()
	step("backward", func(x, p op.Op) {
		b.VMOVDQA(x, extrinsic)
		b.VPADDW(x, p, posterior)
	}, func(x, p op.Op) {
		b.VPADDW(x, check(load(at(stored)), state), extrinsic)
		b.VPADDW(p, extrinsic, posterior)
		b.VMOVDQA(check(state, add(x, p)), state)
	}, func(x, p op.Op) {
		before, after := load(at(stored)), add(state, p)
		b.VPADDW(state, check(before, x), extrinsic)
		b.VPADDW(x, check(before, after), posterior)
		b.VMOVDQA(check(after, x), state)
	})
	b.VMOVDQU(apply(b.VPMAXSW, low, apply(b.VPMINSW, high, extrinsic)), systematic)
	upper, signs := b.XMM(), b.GP32()
	b.VEXTRACTI128(op.U8(1), posterior, upper)
	b.VPACKSSWB(upper, posterior.AsX(), upper)
	b.VPMOVMSKB(upper, signs)
	b.MOVW(signs.As16(), op.Mem{Base: decided, Index: i, Scale: 2})
	b.DECQ(i)
	b.JGE(op.LabelRef("backward"))
	b.VZEROUPPER()
	b.RET()
	b.Generate()
}

func load(from op.Mem) reg.VecVirtual {
	v := b.YMM()
	b.VMOVDQU(from, v)
	return v
}

func apply(instruction func(...op.Op), x, y op.Op) reg.VecVirtual {
	v := b.YMM()
	instruction(x, y, v)
	return v
}

func add(x, y op.Op) reg.VecVirtual { return apply(b.VPADDW, x, y) }

// checkWith returns the LLR of the sum of two bits.
func checkWith(knee, x, y op.Op) reg.VecVirtual {
	v, w := b.YMM(), b.YMM()
	b.VPABSW(x, v)
	b.VPABSW(y, w)
	correction := func(distance op.Op) op.Op { return apply(b.VPSRLW, op.U8(2), apply(b.VPSUBUSW, distance, knee)) }
	least := apply(b.VPMINSW, w, v)
	difference, sum := apply(b.VPSUBW, least, apply(b.VPMAXSW, w, v)), add(v, w)
	b.VPSUBW(correction(difference), add(least, correction(sum)), v)
	b.VPSIGNW(x, v, v)
	b.VPSIGNW(y, v, v)
	return v
}
