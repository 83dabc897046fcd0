package main

import b "github.com/mmcloughlin/avo/build"

// filter takes the taps in rising order, so that feedback waits for the last one only.
func filter() {
	function("filter", "(dst, src *uint16, vectors int, taps *int32, count int)")
	dst, src := pointer("dst"), pointer("src")
	repeat(number("vectors"), func() {
		sum, taps := b.YMM(), pointer("taps")
		b.VPXOR(sum, sum, sum)
		repeat(number("count"), func() {
			tap := at(src, taps)
			tap.Scale = 2
			b.VPXOR(tap, sum, sum)
			advance(taps, 4)
		})
		b.VMOVDQU(sum, dst)
		advance(dst, vector)
		advance(src, vector)
	})
	finish()
}
