package main

import (
	b "github.com/mmcloughlin/avo/build"
)

func walk() {
	mixFloats()
	blendFloats()
}

func mixFloats() {
	function("mixFloats", "(dst, old *float32, vectors int, keep, fresh float32)")
	dst, old := pointer("dst"), pointer("old")
	keep, fresh := broadcastFloat(argument("keep")), broadcastFloat(argument("fresh"))
	repeat(number("vectors"), func() {
		b.VMOVDQU(apply(b.VADDPS, apply(b.VMULPS, old, keep), apply(b.VMULPS, dst, fresh)), dst)
		advance(dst, vector)
		advance(old, vector)
	})
	finish()
}

// blendFloats takes the 16 lanes of a position as two vectors, with a mask for each.
func blendFloats() {
	function("blendFloats", "(dst, src *float32, positions int, mask *[16]int32)")
	dst, src, mask := pointer("dst"), pointer("src"), pointer("mask")
	low, high := load(mask), load(mask.Offset(vector))
	repeat(number("positions"), func() {
		first, second := load(dst), load(dst.Offset(vector))
		b.VBLENDVPS(low, src, first, first)
		b.VBLENDVPS(high, src.Offset(vector), second, second)
		b.VMOVDQU(first, dst)
		b.VMOVDQU(second, dst.Offset(vector))
		advance(dst, 2*vector)
		advance(src, 2*vector)
	})
	finish()
}
