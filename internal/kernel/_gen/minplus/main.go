// Command minplus generates the AVX2 kernels of package minplus. A register
// holds a vector over 8 states; 16 states take two.
package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const registerBytes = 32

func main() {
	build.ConstraintExpr("amd64,!purego")
	for _, states := range []int{8, 16} {
		product(states)
		dot(states)
		productDot(states)
	}
	build.Generate()
}

func begin(name string, states int, signature string) {
	build.TEXT(fmt.Sprintf("%s%d", name, states), build.NOSPLIT, signature)
	build.Pragma("noescape")
}

func pointer(name string) operand.Mem {
	return operand.Mem{Base: build.Load(build.Param(name), build.GP64())}
}

func product(states int) {
	begin("product", states, "func(dst, v, m, add *uint32)")
	sums := multiply(states, pointer("v"), pointer("m"), pointer("add"))
	dst := pointer("dst")
	for i, sum := range sums {
		build.VMOVDQU(sum, dst.Offset(i*registerBytes))
	}
	build.VZEROUPPER()
	build.RET()
}

func dot(states int) {
	begin("dot", states, "func(v, w *uint32) uint64")
	v, w := pointer("v"), pointer("w")
	sums := make([]reg.VecVirtual, states/8)
	for i := range sums {
		sums[i] = build.YMM()
		build.VMOVDQU(v.Offset(i*registerBytes), sums[i])
		build.VPADDUSB(w.Offset(i*registerBytes), sums[i], sums[i])
	}
	returnLeast(sums)
}

func productDot(states int) {
	begin("productDot", states, "func(v, m, w *uint32) uint64")
	returnLeast(multiply(states, pointer("v"), pointer("m"), pointer("w")))
}

// multiply returns v*m + add, keeping two running minima to shorten the chain
// of dependent instructions.
func multiply(states int, v, m, add operand.Mem) []reg.VecVirtual {
	registers := states / 8
	least := [2][]reg.VecVirtual{}
	for row := range states {
		entry := build.YMM()
		build.VPBROADCASTD(v.Offset(4*row), entry)
		for i := range registers {
			sum := build.YMM()
			build.VPADDUSB(m.Offset((row*registers+i)*registerBytes), entry, sum)
			if row < 2 {
				least[row] = append(least[row], sum)
			} else {
				build.VPMINUB(sum, least[row%2][i], least[row%2][i])
			}
		}
	}
	for i, sum := range least[0] {
		build.VPMINUB(least[1][i], sum, sum)
		build.VPADDUSB(add.Offset(i*registerBytes), sum, sum)
	}
	return least[0]
}

// returnLeast returns the minimum over the states, widened to 16 bits a lane.
func returnLeast(sums []reg.VecVirtual) {
	for _, sum := range sums[1:] {
		build.VPMINUB(sum, sums[0], sums[0])
	}
	least, other := sums[0].AsX(), build.XMM()
	build.VEXTRACTI128(operand.U8(1), sums[0], other)
	build.VPMINUB(other, least, least)
	for _, swap := range []uint8{0b01001110, 0b10110001} {
		build.VPSHUFD(operand.U8(swap), least, other)
		build.VPMINUB(other, least, least)
	}
	build.VPMOVZXBW(least, least)
	result := build.GP64()
	build.VMOVQ(least, result)
	build.Store(result, build.ReturnIndex(0))
	build.VZEROUPPER()
	build.RET()
}
