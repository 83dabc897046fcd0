package main

import (
	b "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// wide is the size of a ZMM register in bytes.
const wide = 2 * vector

// wideRoutines writes the AVX-512 forms of the routines that make random bits and move
// lanes. Floating point stays at 256 bits: at 512 Ice Lake lowers its clock, which
// costs the decoder more than the noise gains.
func wideRoutines() {
	newVector = b.ZMM
	defer func() { newVector = b.YMM }()
	xoshiroWide()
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

// moveLanesWide does a cache line at a time. From holds the source of each of its lanes.
func moveLanesWide() {
	function("moveLanesWide", "(dst, src *[16]int16, slots *int32, pairs int, from *[16]int16, lanes uint32)")
	from, lanes := loadWide(pointer("from")), b.K()
	b.KMOVD(b.Load(b.Param("lanes"), b.GP32()), lanes)
	eachPair(func(dst, src op.Mem) {
		line := loadWide(dst)
		b.VPERMW(src, from, lanes, line)
		b.VMOVDQU32(line, dst)
	})
	finish()
}
