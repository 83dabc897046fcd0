package main

import (
	"math"
	"slices"

	b "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func noise() {
	xoshiro()
	boxMuller("boxMuller", 4)
	boxMuller("boxMullerTwice", 8)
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

// group is independent vectors that take each instruction in turn. A single
// chain of floating-point operations is too long for the scheduler to overlap,
// and it takes 8 to keep two pipes of 4 cycles busy.
type group []reg.VecVirtual

func each(n int, f func(i int) reg.VecVirtual) group {
	g := make(group, n)
	for i := range g {
		g[i] = f(i)
	}
	return g
}

// with applies an instruction to each vector and an operand of its own.
func (g group) with(instruction func(...op.Op), x func(i int) op.Op) group {
	return each(len(g), func(i int) reg.VecVirtual { return apply(instruction, x(i), g[i]) })
}

func unary(instruction func(...op.Op), x op.Op) reg.VecVirtual {
	v := newVector()
	instruction(x, v)
	return v
}

// horner evaluates n values side by side, which take turns among some polynomials
// of one degree. Their coefficients come highest first.
func horner(n, polynomials, degree int, coefficients op.Mem, x func(i int) op.Op) group {
	coefficient := func(power int) group {
		return each(polynomials, func(j int) reg.VecVirtual {
			return load(coefficients.Offset((j*(degree+1) + degree - power) * vector))
		})
	}
	sum := slices.Repeat(coefficient(degree), n/polynomials)
	for power := degree - 1; power >= 0; power-- {
		sum = sum.with(b.VMULPS, x)
		c := coefficient(power)
		sum = sum.with(b.VADDPS, func(i int) op.Op { return c[i%polynomials] })
	}
	return sum
}

// boxMuller makes pairs of vectors, some in each round: first their squared radii, which
// it parks in dst, and then the angles. Polynomials holds 6 coefficients for
// the logarithm, 4 for the cosine and 4 for the sine.
func boxMuller(name string, pairs int) {
	function(name, "(dst *float32, raw *uint64, rounds int, polynomials *float32)")
	dst, raw, polynomials := pointer("dst"), pointer("raw"), pointer("polynomials")
	repeat(number("rounds"), func() {
		radii(dst, raw, polynomials, pairs)
		// Four angles make 8 chains.
		for offset := 0; offset < 2*pairs*vector; offset += 2 * 4 * vector {
			turn(dst.Offset(offset), raw.Offset(offset), polynomials.Offset(6*vector), 4)
		}
		advance(dst, 2*pairs*vector)
		advance(raw, 2*pairs*vector)
	})
	finish()
}

// first and second return the vectors of pair i.
func first(base op.Mem, i int) op.Mem  { return base.Offset(2 * i * vector) }
func second(base op.Mem, i int) op.Mem { return base.Offset((2*i + 1) * vector) }

// radii writes a squared radius to the first vector of each pair.
func radii(dst, raw, logarithm op.Mem, pairs int) {
	const rootHalf = 0x3f3504f3
	for i := range pairs {
		// The last bit of the float 128 is worth 2^-16.
		low := either(constant(math.Float32bits(128)|1), both(constant(0xffff), load(second(raw, i))))
		high := unary(b.VCVTDQ2PS, both(constant(math.MaxInt32), load(first(raw, i))))
		split := apply(b.VPSUBD, constant(rootHalf+31<<23), apply(b.VADDPS, apply(b.VSUBPS, float(128), low), high))
		mantissa := apply(b.VPADDD, constant(rootHalf), both(constant(0x7fffff), split))
		b.VMOVDQU(apply(b.VSUBPS, float(1), mantissa), first(dst, i))
		exponent := unary(b.VCVTDQ2PS, both(constant(0xff800000), split))
		b.VMOVDQU(apply(b.VMULPS, float(-2*math.Ln2*0x1p-23), exponent), second(dst, i))
	}
	f := func(i int) op.Op { return first(dst, i) }
	fit := horner(pairs, 1, 5, logarithm, f)
	for i, square := range fit.with(b.VMULPS, f).with(b.VADDPS, func(i int) op.Op { return second(dst, i) }) {
		b.VMOVDQU(square, first(dst, i))
	}
}

// turn replaces each squared radius by the two coordinates of its point. The
// slow roots run beside the polynomials.
func turn(dst, raw, cosineAndSine op.Mem, pairs int) {
	squares := each(pairs, func(i int) reg.VecVirtual {
		t := apply(b.VMULPS, float(0x1p-31), unary(b.VCVTDQ2PS, second(raw, i)))
		b.VMOVDQU(t, second(dst, i))
		sign := both(constant(1<<31), load(first(raw, i)))
		b.VMOVDQU(xor(sign, unary(b.VSQRTPS, first(dst, i))), first(dst, i))
		return square(t)
	})
	fits := horner(2*pairs, 2, 3, cosineAndSine, func(i int) op.Op { return squares[i/2] })
	for i := range pairs {
		r, cosine, sine := load(first(dst, i)), fits[2*i], apply(b.VMULPS, second(dst, i), fits[2*i+1])
		b.VMOVDQU(apply(b.VMULPS, r, cosine), first(dst, i))
		b.VMOVDQU(apply(b.VMULPS, r, sine), second(dst, i))
	}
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
