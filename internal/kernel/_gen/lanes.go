package main

import (
	b "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func lanes() {
	scatterScaled()
	moveLanes()
	scatterSum()
	countMismatches()
}

// slotsAhead is how many slots early a vector is prefetched, as in package kernel.
const slotsAhead = 16

// slot returns the vector of base whose number is stored at entry.
func slot(base, entry op.Mem) op.Mem {
	m := at(base, entry)
	b.SHLQ(op.U8(5), m.Index)
	return m
}

// scatterScaled takes the scale and the two limits from shape.
func scatterScaled() {
	function("scatterScaled", "(dst *[16]int16, slots *int32, src *[16]int16, n int, shape *[16]int16)")
	dst, slots, src, shape := pointer("dst"), pointer("slots"), pointer("src"), pointer("shape")
	scale, upper, lower := load(shape), load(shape.Offset(vector)), load(shape.Offset(2*vector))
	repeat(number("n"), func() {
		b.PREFETCHT0(slot(dst, slots.Offset(4*slotsAhead)))
		b.VMOVDQU(apply(b.VPMAXSW, lower, apply(b.VPMINSW, upper, apply(b.VPMULHRSW, src, scale))), slot(dst, slots))
		advance(slots, 4)
		advance(src, vector)
	})
	finish()
}

// eachPair runs body on the pair of vectors at each slot of dst and src.
func eachPair(body func(dst, src op.Mem)) {
	dst, src, slots := pointer("dst"), pointer("src"), pointer("slots")
	repeat(number("pairs"), func() {
		soon := slot(dst, slots.Offset(4*slotsAhead))
		b.PREFETCHT0(soon)
		b.PREFETCHT0(src.Idx(soon.Index, 1))
		to := slot(dst, slots)
		body(to, src.Idx(to.Index, 1))
		advance(slots, 4)
	})
}

// moveLanes has one byte shuffle for each half of the source. Plan holds the
// two shuffles and the lanes to keep.
func moveLanes() {
	function("moveLanes", "(dst, src *[16]int16, slots *int32, pairs int, plan *[16]int16)")
	plan := pointer("plan")
	shuffles, keep := [2]reg.VecVirtual{load(plan), load(plan.Offset(vector))}, load(plan.Offset(2*vector))
	eachPair(func(dst, src op.Mem) {
		for offset := 0; offset < 2*vector; offset += vector {
			v := both(dst.Offset(offset), keep)
			for i, shuffle := range shuffles {
				half := b.YMM()
				b.VBROADCASTI128(src.Offset(offset+16*i), half)
				v = either(v, apply(b.VPSHUFB, shuffle, half))
			}
			b.VMOVDQU(v, dst.Offset(offset))
		}
	})
	finish()
}

func scatterSum() {
	function("scatterSum", "(dst *[16]int16, slots *int32, src *[16]int16, n int)")
	dst, slots, src, least := pointer("dst"), pointer("slots"), pointer("src"), load(constant(0x80018001))
	repeat(number("n"), func() {
		to := slot(dst, slots)
		b.VMOVDQU(apply(b.VPMAXSW, least, apply(b.VPADDSW, to, load(src))), to)
		advance(slots, 4)
		advance(src, vector)
	})
	finish()
}

// countMismatches shifts each lane of interest to the sign bit of 16 words.
func countMismatches() {
	function("countMismatches", "(x, y *uint16, vectors, shiftX, shiftY int) int")
	x, y, shiftX, shiftY, total := pointer("x"), pointer("y"), b.XMM(), b.XMM(), b.GP64()
	b.VMOVQ(argument("shiftX"), shiftX)
	b.VMOVQ(argument("shiftY"), shiftY)
	b.XORQ(total, total)
	repeat(number("vectors"), func() {
		signs := b.GP64()
		b.VPMOVMSKB(xor(apply(b.VPSLLW, shiftX, load(x)), apply(b.VPSLLW, shiftY, load(y))), signs.As32())
		b.ANDL(op.U32(0xaaaaaaaa), signs.As32())
		b.POPCNTQ(signs, signs)
		b.ADDQ(signs, total)
		advance(x, vector)
		advance(y, vector)
	})
	b.Store(total, b.ReturnIndex(0))
	finish()
}

func both(x, y op.Op) reg.VecVirtual   { return bitwise(b.VPAND, x, y) }
func either(x, y op.Op) reg.VecVirtual { return bitwise(b.VPOR, x, y) }
func xor(x, y op.Op) reg.VecVirtual    { return bitwise(b.VPXOR, x, y) }

func bitwise(instruction func(x, y, result op.Op), x, y op.Op) reg.VecVirtual {
	return apply(func(o ...op.Op) { instruction(o[0], o[1], o[2]) }, x, y)
}
