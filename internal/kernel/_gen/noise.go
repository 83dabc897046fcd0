package main

import (
	"math"

	b "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func noise() {
	xoshiro()
	boxMuller()
	magnitudes()
}

func float(x float32) op.Mem { return constant(math.Float32bits(x)) }

// xoshiro runs two sets of four generators, to hide each other's latency.
func xoshiro() {
	function("xoshiro", "(dst *uint64, rounds int, state *uint64)")
	dst, state := pointer("dst"), pointer("state")
	var words [8]reg.VecVirtual
	for i := range words {
		words[i] = load(state.Offset(i * vector))
	}
	repeat(number("rounds"), func() {
		for set := range 2 {
			s0, s1, s2, s3 := words[set], words[2+set], words[4+set], words[6+set]
			b.VMOVDQU(apply(b.VPADDQ, s0, s3), dst.Offset(set*vector))
			t := apply(b.VPSLLQ, op.U8(17), s1)
			b.VPXOR(s0, s2, s2)
			b.VPXOR(s1, s3, s3)
			b.VPXOR(s2, s1, s1)
			b.VPXOR(s3, s0, s0)
			b.VPXOR(t, s2, s2)
			b.VPOR(apply(b.VPSLLQ, op.U8(45), s3), apply(b.VPSRLQ, op.U8(19), s3), s3)
		}
		advance(dst, 2*vector)
	})
	for i, w := range words {
		b.VMOVDQU(w, state.Offset(i*vector))
	}
	finish()
}

func unary(instruction func(...op.Op), x op.Op) reg.VecVirtual {
	v := newVector()
	instruction(x, v)
	return v
}

// coefficients loads those of a polynomial, highest power first.
func coefficients(from op.Mem, count int) (fit []reg.VecVirtual) {
	for i := range count {
		fit = append(fit, load(from.Offset(i*vector)))
	}
	return fit
}

// horner evaluates polynomial fits[i] at xs[i], for all i side by side. A single chain
// of floating-point operations is too long for the CPU to overlap with the next.
func horner(fits [][]reg.VecVirtual, xs []reg.VecVirtual) (sums []reg.VecVirtual) {
	for _, fit := range fits {
		sums = append(sums, fit[0])
	}
	for power := 1; power < len(fits[0]); power++ {
		for i, x := range xs {
			sums[i] = apply(b.VMULPS, x, sums[i])
		}
		for i, fit := range fits {
			sums[i] = apply(b.VADDPS, fit[power], sums[i])
		}
	}
	return sums
}

// pairsABlock is the number of pairs of vectors in kernel.NormalBlock samples.
const pairsABlock = 4

// boxMuller turns each pair of raw vectors into a pair of normal ones. It takes
// three loops, which hand on their results in dst, so that each has all its
// constants in registers. Fits holds 6 coefficients for the logarithm, 4 for the
// cosine and 4 for the sine.
func boxMuller() {
	function("boxMuller", "(dst *float32, raw *uint64, blocks int, fits *float32)")
	fits := pointer("fits")
	splitUniforms()
	squaredRadii(coefficients(fits, 6))
	turn(coefficients(fits.Offset(6*vector), 4), coefficients(fits.Offset(10*vector), 4))
	finish()
}

// eachBlock runs body with the places of a block in dst and in raw.
func eachBlock(body func(dst, raw op.Mem)) {
	dst, raw := pointer("dst"), pointer("raw")
	repeat(number("blocks"), func() {
		body(dst, raw)
		advance(dst, 2*pairsABlock*vector)
		advance(raw, 2*pairsABlock*vector)
	})
}

// first and second return the vectors of pair i.
func first(base op.Mem, i int) op.Mem  { return base.Offset(2 * i * vector) }
func second(base op.Mem, i int) op.Mem { return base.Offset((2*i + 1) * vector) }

// splitUniforms writes each uniform variate as 2^e (1+f): first f, and then -2 ln(2^e).
func splitUniforms() {
	const rootHalf = 0x3f3504f3
	var (
		// The last bit of the float 128 is worth 2^-16.
		low16, oddOffset, offset = load(constant(0xffff)), load(constant(math.Float32bits(128) | 1)), load(float(128))
		low31, bias              = load(constant(math.MaxInt32)), load(constant(rootHalf + 31<<23))
		fraction, least, one     = load(constant(0x7fffff)), load(constant(rootHalf)), load(float(1))
		logarithm                = load(float(-2 * math.Ln2 * 0x1p-23))
	)
	eachBlock(func(dst, raw op.Mem) {
		for i := range pairsABlock {
			low := apply(b.VSUBPS, offset, either(oddOffset, both(second(raw, i), low16)))
			high := unary(b.VCVTDQ2PS, both(first(raw, i), low31))
			split := apply(b.VPSUBD, bias, apply(b.VADDPS, low, high))
			b.VMOVDQU(apply(b.VSUBPS, one, apply(b.VPADDD, least, both(fraction, split))), first(dst, i))
			exponent := unary(b.VCVTDQ2PS, bitwise(b.VPANDN, split, fraction))
			b.VMOVDQU(apply(b.VMULPS, logarithm, exponent), second(dst, i))
		}
	})
}

// squaredRadii writes -2 ln of each variate to the first vector of its pair.
func squaredRadii(logarithm []reg.VecVirtual) {
	eachBlock(func(dst, _ op.Mem) {
		var fits [][]reg.VecVirtual
		var fs []reg.VecVirtual
		for i := range pairsABlock {
			fits, fs = append(fits, logarithm), append(fs, load(first(dst, i)))
		}
		for i, fit := range horner(fits, fs) {
			b.VMOVDQU(apply(b.VADDPS, second(dst, i), apply(b.VMULPS, fs[i], fit)), first(dst, i))
		}
	})
}

// turn replaces each squared radius by the two coordinates of its point. The
// slow roots run beside the polynomials.
func turn(cosine, sine []reg.VecVirtual) {
	unit, sign := load(float(0x1p-31)), load(constant(1<<31))
	eachBlock(func(dst, raw op.Mem) {
		for i := range pairsABlock {
			t := apply(b.VMULPS, unit, unary(b.VCVTDQ2PS, second(raw, i)))
			tt := square(t)
			root := unary(b.VSQRTPS, first(dst, i))
			fits := horner([][]reg.VecVirtual{cosine, sine}, []reg.VecVirtual{tt, tt})
			r := xor(both(first(raw, i), sign), root)
			b.VMOVDQU(apply(b.VMULPS, r, fits[0]), first(dst, i))
			b.VMOVDQU(apply(b.VMULPS, r, apply(b.VMULPS, t, fits[1])), second(dst, i))
		}
	})
}

func magnitudes() {
	function("magnitudes", "(dst, x, y *float32, vectors int)")
	dst, x, y := pointer("dst"), pointer("x"), pointer("y")
	repeat(number("vectors"), func() {
		power := apply(b.VADDPS, square(load(x)), square(load(y)))
		b.VMOVDQU(unary(b.VSQRTPS, apply(b.VMULPS, float(0.5), power)), dst)
		for _, m := range []op.Mem{dst, x, y} {
			advance(m, vector)
		}
	})
	finish()
}

func square(v reg.VecVirtual) reg.VecVirtual { return apply(b.VMULPS, v, v) }
