package main

import (
	b "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The table-driven routines run any code. Their state metrics stay in memory,
// and the wiring and the sums hold byte offsets.
const tableArguments = "cells *[16]int16, order *int32, parity *[16]int16, steps int, " +
	"wiring *int32, states int, costs *[16]int16, parities int, sums *int32, additions int"

type table struct {
	arithmetic
	cells, order, parity, costs op.Mem
}

func (a arithmetic) begin(name, moreArguments string) table {
	function(name+a.name, "("+tableArguments+moreArguments+")")
	return table{a, pointer("cells"), pointer("order"), pointer("parity"), pointer("costs")}
}

// at returns base plus the byte offset that is stored at entry.
func at(base, entry op.Mem) op.Mem {
	offset := b.GP64()
	b.MOVLQZX(entry, offset)
	return base.Idx(offset, 1)
}

// branches fills costs for one step: zero, the input, the parities, the sums.
func (t table) branches() (cell op.Mem) {
	cell = at(t.cells, t.order)
	cell.Scale = 8
	b.VMOVDQU(apply(t.add, cell.Offset(vector), load(cell)), t.costs.Offset(vector))
	from, to := op.Mem{Base: b.GP64()}, op.Mem{Base: b.GP64()}
	b.MOVQ(t.parity.Base, from.Base)
	b.LEAQ(t.costs.Offset(2*vector), to.Base)
	repeat(number("parities"), func() {
		b.VMOVDQU(load(from), to)
		advance(from, vector)
		advance(to, vector)
	})
	sums := pointer("sums")
	repeat(number("additions"), func() {
		first := load(at(t.costs, sums))
		b.VMOVDQU(apply(t.add, at(t.costs, sums.Offset(4)), first), to)
		advance(sums, 8)
		advance(to, vector)
	})
	return cell
}

// step computes the metrics to from the metrics from, less from[0]. It shows
// visit the sums of each state's branches with input 0 and 1.
func (t table) step(from, to op.Mem, visit func(sum [2]reg.VecVirtual)) {
	wiring, reference := pointer("wiring"), load(from)
	repeat(number("states"), func() {
		var sum [2]reg.VecVirtual
		for u := range 2 {
			metric := load(at(from, wiring.Offset(8*u)))
			sum[u] = apply(t.add, at(t.costs, wiring.Offset(8*u+4)), metric)
		}
		b.VMOVDQU(apply(t.subtract, reference, t.either(sum[0], sum[1])), to)
		visit(sum)
		advance(wiring, 16)
		advance(to, vector)
	})
}

// bytesOf returns the size of as many vectors as an argument counts.
func bytesOf(name string) reg.Register {
	n := number(name)
	b.SHLQ(op.U8(5), n)
	return n
}

func (a arithmetic) sweep() {
	t := a.begin("tableSweep", ", store *[16]int16, direction int")
	store := pointer("store")
	repeat(number("steps"), func() {
		t.branches()
		size, to := bytesOf("states"), op.Mem{Base: b.GP64()}
		b.LEAQ(store.Idx(size, 1), to.Base)
		t.step(store, to, func([2]reg.VecVirtual) {})
		b.ADDQ(size, store.Base)
		direction, move := number("direction"), bytesOf("parities")
		b.IMULQ(direction, move)
		b.ADDQ(move, t.parity.Base)
		b.LEAQ(t.order.Idx(direction, 4), t.order.Base)
	})
	finish()
}

// output starts at the last step, with store just past its forward
// metrics, and alternates between beta and spare.
func (a arithmetic) output() {
	t := a.begin("tableOutput", ", store, beta, spare, shape *[16]int16, decided *uint16")
	store := pointer("store")
	repeat(argument("steps"), func() {
		cell := t.branches()
		b.SUBQ(bytesOf("states"), store.Base)
		from, to := pointer("beta"), pointer("spare")
		b.MOVQ(from.Base, argument("spare"))
		b.MOVQ(to.Base, argument("beta"))
		best := [2]reg.VecVirtual{load(constant(t.worst)), load(constant(t.worst))}
		t.step(from, to, func(sum [2]reg.VecVirtual) {
			for u := range 2 {
				b.VMOVDQA(t.either(apply(t.add, store, sum[u]), best[u]), best[u])
			}
			advance(store, vector)
		})
		b.SUBQ(bytesOf("states"), store.Base)
		t.emit(apply(t.subtract, best[0], best[1]), b.YMM(), t.costs.Offset(vector), cell, pointer("shape"), pointer("decided"))
		b.SUBQ(bytesOf("parities"), t.parity.Base)
		advance(t.order, -4)
	})
	finish()
}
