package main

import (
	"flag"
	"math"

	b "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

var forChase = flag.Bool("chase", false, "write the routines of package chase")

// These repeat the constants of package chase.
const (
	chaseMaxLLR       = 24 * 16
	chaseImpossible   = 127 * 16
	chaseLogShift     = 19
	chasePositions    = 10
	chasePositionBits = 10
	chaseTails        = 5
	chaseHopeless     = 0x1p40
)

func chase() {
	chaseExchange()
	chaseDecide()
	chaseRank()
	chaseDouble()
	chaseSift()
	chaseFold()
	chaseTailSums()
	chaseEmit()
	b.Generate()
}

// chaseLoop runs body as many times as the argument n says, and moves each
// stream on by a vector.
func chaseLoop(body func(), streams ...op.Mem) {
	repeat(number("n"), func() {
		body()
		for _, m := range streams {
			advance(m, vector)
		}
	})
}

// secondHalf returns the memory n vectors after m.
func secondHalf(m op.Mem) op.Mem {
	half := pointer("n")
	b.SHLQ(op.U8(5), half.Base)
	b.ADDQ(m.Base, half.Base)
	return half
}

// addColumn adds the next column to the syndromes of the negative lanes of y.
func addColumn(syndromes, y reg.VecVirtual, columns op.Mem) {
	b.VPXOR(bitwise(b.VPAND, broadcastFloat(columns), apply(b.VPSRAD, op.U8(31), y)), syndromes, syndromes)
	advance(columns, 4)
}

func chaseExchange() {
	function("exchangeAVX2", "(dst, channel, extrinsic *int32, weight int32)")
	dst, channel, extrinsic, weight := pointer("dst"), pointer("channel"), pointer("extrinsic"), broadcastFloat(argument("weight"))
	for half := range 2 {
		// Four columns of lines 0..3 and 4..7 side by side, then a 4x4 transpose.
		var rows [4]reg.VecVirtual
		for i := range rows {
			rows[i] = b.YMM()
			b.VMOVDQU(extrinsic.Offset(i*vector+16*half), rows[i].AsX())
			b.VINSERTI128(op.U8(1), extrinsic.Offset((i+4)*vector+16*half), rows[i], rows[i])
		}
		at := 4 * half * vector
		for _, pairs := range []func(...op.Op){b.VPUNPCKLDQ, b.VPUNPCKHDQ} {
			upper, lower := apply(pairs, rows[1], rows[0]), apply(pairs, rows[3], rows[2])
			for _, quads := range []func(...op.Op){b.VPUNPCKLQDQ, b.VPUNPCKHQDQ} {
				v := apply(b.VPADDD, constant(128), apply(b.VPMULLD, weight, apply(quads, lower, upper)))
				v = apply(b.VPADDD, channel.Offset(at), apply(b.VPSRAD, op.U8(8), v))
				b.VMOVDQU(apply(b.VPMINSD, constant(chaseMaxLLR), apply(b.VPMAXSD, constant(1<<32-chaseMaxLLR), v)), dst.Offset(at))
				at += vector
			}
		}
	}
	finish()
}

func chaseDecide() {
	function("decideAVX2", "(dst *byte, syndromes *uint32, y, extrinsic *int32, columns *uint32, n int)")
	dst, y, extrinsic, columns, syndromes := pointer("dst"), pointer("y"), pointer("extrinsic"), pointer("columns"), load(constant(0))
	chaseLoop(func() {
		posterior, signs := apply(b.VPADDD, extrinsic, load(y)), b.GP32()
		b.VMOVMSKPS(posterior, signs)
		b.MOVB(signs.As8(), dst)
		advance(dst, 1)
		addColumn(syndromes, posterior, columns)
	}, y, extrinsic)
	b.VMOVDQU(syndromes, pointer("syndromes"))
	finish()
}

func chaseRank() {
	function("rankAVX2", "(least *int32, syndromes *uint32, costs, y *int32, columns *uint32, n int)")
	costs, y, columns, syndromes, position := pointer("costs"), pointer("y"), pointer("columns"), load(constant(0)), load(constant(0))
	var least [chasePositions]reg.VecVirtual
	for i := range least {
		least[i] = load(constant(math.MaxInt32))
	}
	chaseLoop(func() {
		v := load(y)
		addColumn(syndromes, v, columns)
		b.VPABSD(v, v)
		b.VMOVDQU(v, costs)
		key := bitwise(b.VPOR, position, apply(b.VPSLLD, op.U8(chasePositionBits), v))
		for _, held := range least {
			greater := apply(b.VPMAXSD, held, key)
			b.VPMINSD(held, key, held)
			key = greater
		}
		b.VPADDD(constant(1), position, position)
	}, costs, y)
	dst := pointer("least")
	for i, held := range least {
		b.VMOVDQU(held, dst.Offset(i*vector))
	}
	b.VMOVDQU(syndromes, pointer("syndromes"))
	finish()
}

func chaseDouble() {
	function("doubleAVX2", "(syndromes *uint32, costs *int32, column *uint32, cost *int32, n int)")
	syndromes, costs, column, cost := pointer("syndromes"), pointer("costs"), load(pointer("column")), load(pointer("cost"))
	newSyndromes, newCosts := secondHalf(syndromes), secondHalf(costs)
	chaseLoop(func() {
		b.VMOVDQU(bitwise(b.VPXOR, syndromes, column), newSyndromes)
		b.VMOVDQU(apply(b.VPADDD, costs, cost), newCosts)
	}, syndromes, costs, newSyndromes, newCosts)
	finish()
}

func chaseSift() {
	function("siftAVX2", "(hits *uint16, syndromes, decodable *uint32, setLanes *uint16, n int) int")
	hits, syndromes, decodable, setLanes := pointer("hits"), pointer("syndromes"), pointer("decodable"), pointer("setLanes")
	count, first := b.GP64(), load(constant(0))
	b.XORQ(count, count)
	chaseLoop(func() {
		s, words, found, list := load(syndromes), load(constant(0)), b.GP64(), b.XMM()
		index := apply(b.VPSRLD, op.U8(6), apply(b.VPADDD, s, s))
		b.VPGATHERDD(load(constant(math.MaxUint32)), decodable.Idx(index, 4), words)
		// Move bit s mod 32 of each word to its sign.
		b.VMOVMSKPS(apply(b.VPSLLVD, bitwise(b.VPANDN, constant(31), s), words), found.As32())
		b.ADDQ(found, found) // an entry of setLanes has 16 bytes
		b.VPADDW(setLanes.Idx(found, 8), first.AsX(), list)
		b.VMOVDQU(list, hits.Idx(count, 2))
		b.POPCNTQ(found, found)
		b.ADDQ(found, count)
		b.VPADDW(constant(8<<16|8), first, first)
	}, syndromes)
	b.Store(count, b.ReturnIndex(0))
	finish()
}

func chaseFold() {
	function("foldAVX2", "(sums, x *float32, n int)")
	first, sums := pointer("x"), load(constant(0))
	second := secondHalf(first)
	chaseLoop(func() {
		v := load(second)
		b.VADDPS(v, sums, sums)
		b.VMOVDQU(apply(b.VADDPS, first, v), first)
	}, first, second)
	b.VMOVDQU(sums, pointer("sums"))
	finish()
}

func chaseTailSums() {
	function("tailsAVX2", "(atLeast *float32, costs *int32, n int)")
	costs, one, impossible := pointer("costs"), constant(math.Float32bits(1)), load(constant(chaseImpossible))
	atLeast := []reg.VecVirtual{load(one)}
	for len(atLeast) < chaseTails {
		atLeast = append(atLeast, load(constant(0)))
	}
	chaseLoop(func() {
		q := apply(b.VPSLLD, op.U8(chaseLogShift), apply(b.VPSUBD, apply(b.VPMINSD, costs, impossible), impossible))
		for k := chaseTails - 1; k > 0; k-- {
			b.VADDPS(apply(b.VMULPS, q, atLeast[k-1]), atLeast[k], atLeast[k])
		}
		b.VMINPS(constant(math.Float32bits(chaseHopeless)), apply(b.VMULPS, apply(b.VADDPS, one, q), atLeast[0]), atLeast[0])
	}, costs)
	dst := pointer("atLeast")
	for k, sum := range atLeast {
		b.VMOVDQU(sum, dst.Offset(k*vector))
	}
	finish()
}

func chaseEmit() {
	function("emitAVX2", "(dst, y, costs *int32, flipped, weights *float32, n int)")
	dst, y, costs, flipped, weights := pointer("dst"), pointer("y"), pointer("costs"), pointer("flipped"), pointer("weights")
	total, floor, unlisted, ifFlipped := load(weights), load(weights.Offset(vector)), load(weights.Offset(2*vector)), load(weights.Offset(3*vector))
	zero := load(constant(0))
	chaseLoop(func() {
		v, f, magnitude, beyond := load(y), load(flipped), b.YMM(), b.YMM()
		b.VMOVDQU(zero, flipped)
		b.VPABSD(v, magnitude)
		b.VBLENDVPS(apply(b.VPCMPGTD, constant(chaseMaxLLR), load(costs)), unlisted, ifFlipped, beyond)
		against := apply(b.VADDPS, beyond, apply(b.VPADDD, f, apply(b.VPSLLD, op.U8(chaseLogShift), magnitude)))
		agreeing := apply(b.VADDPS, floor, apply(b.VMAXPS, zero, apply(b.VSUBPS, f, total)))
		ratio := apply(b.VPADDD, constant(1<<(chaseLogShift-1)), apply(b.VPSUBD, against, agreeing))
		sign := apply(b.VPSRAD, op.U8(31), v)
		b.VMOVDQU(apply(b.VPSUBD, sign, bitwise(b.VPXOR, sign, apply(b.VPSRAD, op.U8(chaseLogShift), ratio))), dst)
	}, dst, y, costs, flipped)
	finish()
}
