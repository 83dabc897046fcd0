package main

import (
	"fmt"

	b "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func demappers() {
	antipodal()
	demap(1, 1)
	demap(2, 1)
	demap(3, 1)
	demap(3, 2)
}

// toSign returns the shifts that bring the bits of one half of the frames to
// the sign of 8 lanes.
func toSign(half int) op.Mem {
	var shifts []uint32
	for lane := range 8 {
		shifts = append(shifts, uint32(31-8*half-lane))
	}
	return constant(shifts...)
}

func antipodal() {
	function("antipodal",
		"(dst *[16]int16, bits *uint16, noise *float32, n int, signs *float32, amplitude, scale float32)")
	dst, bits, noise := pointer("dst"), pointer("bits"), pointer("noise")
	amplitude, scale := broadcastFloat(argument("amplitude")), broadcastFloat(argument("scale"))
	signs, least := pointer("signs"), load(constant(0x80018001))
	repeat(number("n"), func() {
		var llr [2]reg.VecVirtual
		for half := range llr {
			row := b.GP64()
			b.MOVBQZX(bits.Offset(half), row)
			b.SHLQ(op.U8(5), row)
			sent := xor(signs.Idx(row, 1), amplitude)
			llr[half] = unary(b.VCVTPS2DQ, apply(b.VMULPS, scale, apply(b.VADDPS, noise.Offset(half*vector), sent)))
		}
		packed := apply(b.VPERMQ, op.U8(0b11_01_10_00), apply(b.VPACKSSDW, llr[1], llr[0]))
		b.VMOVDQU(apply(b.VPMAXSW, least, packed), dst)
		b.PREFETCHT0(dst.Offset(16 * vector))
		advance(dst, vector)
		advance(bits, 2)
		advance(noise, 2*vector)
	})
	finish()
}

// demap sends and demaps symbols of up to 8 points, which is what one VPERMPS
// can look up. Points holds 8 coordinates for each dimension.
func demap(width, dimensions int) {
	function(fmt.Sprintf("demap%dx%d", width, dimensions),
		"(dst *[16]int16, bits *uint16, noise, gain *float32, symbols int, points *float32, scale float32)")
	dst, bits, noise := pointer("dst"), pointer("bits"), pointer("noise")
	gain, points := pointer("gain"), pointer("points")
	scale := broadcastFloat(argument("scale"))
	repeat(number("symbols"), func() {
		for half := range 2 {
			var label reg.VecVirtual
			for j := width - 1; j >= 0; j-- {
				word := unary(b.VPBROADCASTW, bits.Offset(2*j))
				bit := apply(b.VPSRLD, op.U8(31), apply(b.VPSLLVD, toSign(half), word))
				if label != nil {
					bit = either(bit, apply(b.VPADDD, label, label))
				}
				label = bit
			}
			g := load(gain.Offset(half * vector))
			distance := make([]reg.VecVirtual, 1<<width)
			for d := range dimensions {
				sent := apply(b.VMULPS, g, apply(b.VPERMPS, points.Offset(d*vector), label))
				y := apply(b.VADDPS, noise.Offset((2*d+half)*vector), sent)
				for p := range distance {
					term := square(apply(b.VSUBPS, apply(b.VMULPS, g, broadcastFloat(points.Offset(d*vector+4*p))), y))
					if d > 0 {
						term = apply(b.VADDPS, term, distance[p])
					}
					distance[p] = term
				}
			}
			for j := range width {
				storeHalf(apply(b.VMULPS, scale, nearestDifference(distance, j)), dst.Offset(j*vector+16*half))
			}
		}
		advance(dst, width*vector)
		advance(bits, 2*width)
		advance(noise, 2*dimensions*vector)
		advance(gain, 2*vector)
	})
	finish()
}

// nearestDifference returns the least distance with bit j set less the least without.
func nearestDifference(distance []reg.VecVirtual, j int) reg.VecVirtual {
	var nearest [2]reg.VecVirtual
	for p, d := range distance {
		bit := p >> j & 1
		if nearest[bit] != nil {
			d = apply(b.VMINPS, d, nearest[bit])
		}
		nearest[bit] = d
	}
	return apply(b.VSUBPS, nearest[0], nearest[1])
}

// storeHalf saturates and rounds 8 LLRs.
func storeHalf(llr reg.VecVirtual, to op.Mem) {
	v, high := unary(b.VCVTPS2DQ, apply(b.VMAXPS, float(-32767), apply(b.VMINPS, float(32767), llr))), b.XMM()
	b.VEXTRACTI128(op.U8(1), v, high)
	b.VPACKSSDW(high, v.AsX(), high)
	b.VMOVDQU(high, to)
}
