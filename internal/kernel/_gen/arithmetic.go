package main

import (
	"math"

	b "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

type vectorRegister interface {
	reg.Register
	AsX() reg.Register
}

// arithmetic is the instructions of a table-driven decoder.
type arithmetic struct {
	name          string
	add, subtract func(...op.Op)
	// either returns the cost of one of two paths.
	either func(x, y reg.VecVirtual) reg.VecVirtual
	worst  uint32 // the bits of a cost that no path has
	// emit stores a step's decisions, unless decided is nil, and its extrinsic.
	// Shape holds the scale, the upper and lower limits, and the least
	// magnitude of the posteriors that were decided.
	emit func(posterior, scratch vectorRegister, input op.Op, cell, shape, decided op.Mem)
}

var integers = arithmetic{
	add: b.VPADDW, subtract: b.VPSUBW, worst: 0x7fff7fff, emit: emitIntegers,
	either: func(x, y reg.VecVirtual) reg.VecVirtual { return apply(b.VPMINSW, x, y) },
}

func floats(name string, either func(x, y reg.VecVirtual) reg.VecVirtual) arithmetic {
	return arithmetic{name, b.VADDPS, b.VSUBPS, either, math.Float32bits(1e9), emitFloats}
}

func floatMin(x, y reg.VecVirtual) reg.VecVirtual { return apply(b.VMINPS, x, y) }

func logSum(x, y reg.VecVirtual) reg.VecVirtual {
	gap := both(constant(math.MaxInt32), apply(b.VSUBPS, x, y))
	u := square(square(apply(b.VMAXPS, float(0), apply(b.VADDPS, float(1), apply(b.VMULPS, float(-1.0/11), gap)))))
	sum := apply(b.VMULPS, float(-0.328246183), u)
	for _, c := range []float32{0.689696874, 0.285082991, 0.0467067554} {
		sum = apply(b.VMULPS, u, apply(b.VADDPS, float(c), sum))
	}
	return apply(b.VSUBPS, sum, floatMin(x, y))
}

// decide stores the mask that signs computes, unless decided is nil.
func decide(cell, decided op.Mem, signs func(mask reg.Register)) {
	skip, mask, index := newLabel(), b.GP32(), b.GP64()
	b.TESTQ(decided.Base, decided.Base)
	b.JZ(op.LabelRef(skip))
	signs(mask)
	b.MOVQ(cell.Index, index)
	b.SHRQ(op.U8(2), index)
	b.MOVW(mask.As16(), decided.Idx(index, 1))
	b.Label(skip)
}

func emitIntegers(posterior, scratch vectorRegister, input op.Op, cell, shape, decided op.Mem) {
	decide(cell, decided, func(mask reg.Register) {
		b.VEXTRACTI128(op.U8(1), posterior, scratch.AsX())
		b.VPACKSSWB(scratch.AsX(), posterior.AsX(), scratch.AsX())
		b.VPMOVMSKB(scratch.AsX(), mask)
		b.VPABSW(posterior, scratch)
		b.VPMINSW(shape.Offset(3*vector), scratch, scratch)
		b.VMOVDQU(scratch, shape.Offset(3*vector))
	})
	b.VPSUBW(input, posterior, posterior)
	b.VPMULHRSW(shape, posterior, posterior)
	b.VPMINSW(shape.Offset(vector), posterior, posterior)
	b.VPMAXSW(shape.Offset(2*vector), posterior, posterior)
	b.VMOVDQU(posterior, cell.Offset(vector))
}

func emitFloats(posterior, scratch vectorRegister, input op.Op, cell, shape, decided op.Mem) {
	const less = 1
	decide(cell, decided, func(mask reg.Register) {
		b.VCMPPS(op.U8(less), float(0), posterior, scratch)
		b.VMOVMSKPS(scratch, mask)
		b.VMOVDQU(apply(b.VMINPS, shape.Offset(3*vector), both(constant(math.MaxInt32), posterior)), shape.Offset(3*vector))
	})
	scaled := apply(b.VMULPS, shape, apply(b.VSUBPS, input, posterior))
	b.VMOVDQU(apply(b.VMAXPS, shape.Offset(2*vector), apply(b.VMINPS, shape.Offset(vector), scaled)), cell.Offset(vector))
}
