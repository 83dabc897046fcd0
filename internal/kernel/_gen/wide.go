package main

import (
	"math"

	b "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// wide is the size of a ZMM register in bytes.
const wide = 2 * vector

// wideRoutines writes the AVX-512 forms of the routines that make and move LLRs.
func wideRoutines() {
	newVector = b.ZMM
	defer func() { newVector = b.YMM }()
	xoshiroWide()
	boxMullerWide()
	antipodalWide()
	moveLanesWide()
}

// The truth tables of VPTERNLOGD's operands, in the order of ternary's.
const bitX, bitY, bitZ = 0xf0, 0xcc, 0xaa

// ternary replaces x by a bitwise function of x, y and z.
func ternary(table uint8, x reg.VecVirtual, y, z op.Op) reg.VecVirtual {
	b.VPTERNLOGD(op.U8(table), z, y, x)
	return x
}

func loadWide(from op.Mem) reg.VecVirtual { return unary(b.VMOVDQU32, from) }

// splat returns a constant in every 32-bit lane of a register.
func splat(x uint32) reg.VecVirtual { return unary(b.VPBROADCASTD, constant(x)) }

func splatFloat(x float32) reg.VecVirtual { return splat(math.Float32bits(x)) }

// halves returns two vectors of 256 bits as one.
func halves(low, high op.Mem) reg.VecVirtual {
	v := b.ZMM()
	b.VMOVDQU32(low, v.AsY())
	b.VINSERTI64X4(op.U8(1), high, v, v)
	return v
}

func storeHalves(v reg.VecVirtual, low, high op.Mem) {
	b.VMOVDQU32(v.AsY(), low)
	b.VEXTRACTI64X4(op.U8(1), v, high)
}

func xoshiroWide() {
	function("xoshiroWide", "(dst *uint64, rounds int, state *uint64)")
	dst, state := pointer("dst"), pointer("state")
	var s [4]reg.VecVirtual
	for i := range s {
		s[i] = loadWide(state.Offset(i * wide))
	}
	repeat(number("rounds"), func() {
		b.VMOVDQU32(apply(b.VPADDQ, s[0], s[3]), dst)
		shifted := apply(b.VPSLLQ, op.U8(17), s[1])
		b.VPXORQ(s[1], s[3], s[3])
		ternary(bitX^bitY^bitZ, s[1], s[2], s[0])
		ternary(bitX^bitY^bitZ, s[2], shifted, s[0])
		b.VPXORQ(s[3], s[0], s[0])
		b.VPROLQ(op.U8(45), s[3], s[3])
		advance(dst, wide)
	})
	for i, w := range s {
		b.VMOVDQU32(w, state.Offset(i*wide))
	}
	finish()
}

// boxMullerWide is boxMuller with two of its vectors in each register, so a
// round makes twice the samples.
func boxMullerWide() {
	function("boxMullerWide", "(dst *float32, raw *uint64, rounds int, polynomials *float32)")
	dst, raw, polynomials := pointer("dst"), pointer("raw"), pointer("polynomials")
	word := func(base op.Mem, i, second int) (low, high op.Mem) {
		low = base.Offset(2*i*wide + second*vector)
		return low, low.Offset(wide)
	}
	magnitude := splat(math.MaxInt32)
	repeat(number("rounds"), func() {
		first := each(func(i int) reg.VecVirtual { return halves(word(raw, i, 0)) })
		second := each(func(i int) reg.VecVirtual { return halves(word(raw, i, 1)) })
		t := second.unary(b.VCVTDQ2PS).with(b.VMULPS, splatFloat(0x1p-31))
		lowWord, one, fraction := splat(0xffff), splat(1), splatFloat(0x1p-16)
		low := each(func(i int) reg.VecVirtual { return ternary(bitX&bitY|bitZ, second[i], lowWord, one) })
		low, u := low.unary(b.VCVTDQ2PS), first.with(b.VPANDD, magnitude).unary(b.VCVTDQ2PS)
		for i := range u {
			b.VFMADD231PS(fraction, low[i], u[i]) // the product is exact, so fusing changes no bit
		}
		u = u.with(b.VPSUBD, splat(rootHalf+31<<23))
		exponent := u.with(b.VPSRAD, op.U8(23)).unary(b.VCVTDQ2PS).with(b.VMULPS, splatFloat(-2*math.Ln2))
		f := u.with(b.VPANDD, splat(0x7fffff)).with(b.VPADDD, splat(rootHalf)).with(b.VSUBPS, splatFloat(1))
		radius := f.horner(polynomials, 6).pair(b.VMULPS, f).pair(b.VADDPS, exponent).unary(b.VSQRTPS)
		square := t.pair(b.VMULPS, t)
		sine := square.horner(polynomials.Offset(10*wide), 4).pair(b.VMULPS, t)
		cosine := square.horner(polynomials.Offset(6*wide), 4)
		for i := range radius {
			r := ternary(bitX^bitY&^bitZ, radius[i], first[i], magnitude)
			for second, factor := range []reg.VecVirtual{cosine[i], sine[i]} {
				low, high := word(dst, i, second)
				storeHalves(apply(b.VMULPS, r, factor), low, high)
			}
		}
		advance(dst, 2*len(group{})*wide)
		advance(raw, 2*len(group{})*wide)
	})
	finish()
}

// antipodalWide does two positions at a time.
func antipodalWide() {
	function("antipodalWide", "(dst *[16]int16, bits *uint16, noise *float32, pairs int, amplitude, scale float32)")
	dst, bits, noise := pointer("dst"), pointer("bits"), pointer("noise")
	amplitude, scale := broadcastFloat(argument("amplitude")), broadcastFloat(argument("scale"))
	least, unpack := splat(0x80018001), unary(b.VPMOVZXDQ, constant(0, 2, 4, 6, 1, 3, 5, 7))
	repeat(number("pairs"), func() {
		var llr [2]reg.VecVirtual
		for i := range llr {
			ones, sample := b.K(), loadWide(noise.Offset(i*wide))
			b.KMOVW(bits.Offset(2*i), ones)
			received := apply(b.VADDPS, amplitude, sample)
			b.VSUBPS(amplitude, sample, ones, received)
			llr[i] = unary(b.VCVTPS2DQ, apply(b.VMULPS, scale, received))
		}
		packed := apply(b.VPERMQ, apply(b.VPACKSSDW, llr[1], llr[0]), unpack)
		b.VMOVDQU32(apply(b.VPMAXSW, least, packed), dst)
		advance(dst, wide)
		advance(bits, 4)
		advance(noise, 2*wide)
	})
	finish()
}

// moveLanesWide does a cache line at a time. From holds the source of each of its lanes.
func moveLanesWide() {
	function("moveLanesWide", "(dst, src *[16]int16, pairs int, from *[16]int16, lanes uint32)")
	dst, src, from, lanes := pointer("dst"), pointer("src"), loadWide(pointer("from")), b.K()
	b.KMOVD(b.Load(b.Param("lanes"), b.GP32()), lanes)
	repeat(number("pairs"), func() {
		line := loadWide(dst)
		b.VPERMW(src, from, lanes, line)
		b.VMOVDQU32(line, dst)
		advance(dst, wide)
		advance(src, wide)
	})
	finish()
}
