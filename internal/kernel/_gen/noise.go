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

// group is independent vectors that take each instruction in turn. A single
// chain of floating-point operations is too long for the scheduler to overlap.
type group [4]reg.VecVirtual

func each(f func(i int) reg.VecVirtual) (g group) {
	for i := range g {
		g[i] = f(i)
	}
	return g
}

func (g group) with(instruction func(...op.Op), x op.Op) group {
	return each(func(i int) reg.VecVirtual { return apply(instruction, x, g[i]) })
}

func (g group) pair(instruction func(...op.Op), h group) group {
	return each(func(i int) reg.VecVirtual { return apply(instruction, h[i], g[i]) })
}

func (g group) unary(instruction func(...op.Op)) group {
	return each(func(i int) reg.VecVirtual { return unary(instruction, g[i]) })
}

func unary(instruction func(...op.Op), x op.Op) reg.VecVirtual {
	v := newVector()
	instruction(x, v)
	return v
}

// horner evaluates a polynomial whose coefficients come highest first, each in a wide vector.
func (g group) horner(coefficients op.Mem, n int) group {
	sum := g.with(b.VMULPS, coefficients).with(b.VADDPS, coefficients.Offset(wide))
	for i := 2; i < n; i++ {
		sum = sum.pair(b.VMULPS, g).with(b.VADDPS, coefficients.Offset(i*wide))
	}
	return sum
}

// rootHalf is the bits of sqrt(1/2).
const rootHalf = 0x3f3504f3

// boxMuller makes the radii first and parks them in dst, then the angles.
// Polynomials holds 6 coefficients for the logarithm, 4 for the cosine and 4
// for the sine.
func boxMuller() {
	function("boxMuller", "(dst *float32, raw *uint64, rounds int, polynomials *float32)")
	dst, raw, polynomials := pointer("dst"), pointer("raw"), pointer("polynomials")
	word := func(base op.Mem, i, second int) op.Mem { return base.Offset((2*i + second) * vector) }
	repeat(number("rounds"), func() {
		masked := func(second int, mask uint32) group {
			return each(func(i int) reg.VecVirtual { return both(constant(mask), load(word(raw, i, second))) })
		}
		low := masked(1, 0xffff)
		low = each(func(i int) reg.VecVirtual { return either(constant(1), low[i]) }).unary(b.VCVTDQ2PS).with(b.VMULPS, float(0x1p-16))
		u := masked(0, 0x7fffffff).unary(b.VCVTDQ2PS).pair(b.VADDPS, low).with(b.VPSUBD, constant(rootHalf+31<<23))
		exponent := u.with(b.VPSRAD, op.U8(23)).unary(b.VCVTDQ2PS).with(b.VMULPS, float(-2*math.Ln2))
		f := each(func(i int) reg.VecVirtual { return both(constant(0x7fffff), u[i]) }).
			with(b.VPADDD, constant(rootHalf)).with(b.VSUBPS, float(1))
		radius := f.horner(polynomials, 6).pair(b.VMULPS, f).pair(b.VADDPS, exponent).unary(b.VSQRTPS)
		for i, r := range radius {
			b.VMOVDQU(xor(both(constant(1<<31), load(word(raw, i, 0))), r), word(dst, i, 0))
		}
		t := each(func(i int) reg.VecVirtual { return unary(b.VCVTDQ2PS, word(raw, i, 1)) }).with(b.VMULPS, float(0x1p-31))
		square := t.pair(b.VMULPS, t)
		sine := square.horner(polynomials.Offset(10*wide), 4).pair(b.VMULPS, t)
		cosine := square.horner(polynomials.Offset(6*wide), 4)
		for i := range sine {
			r := load(word(dst, i, 0))
			b.VMOVDQU(apply(b.VMULPS, r, cosine[i]), word(dst, i, 0))
			b.VMOVDQU(apply(b.VMULPS, r, sine[i]), word(dst, i, 1))
		}
		advance(dst, 2*len(group{})*vector)
		advance(raw, 2*len(group{})*vector)
	})
	finish()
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
