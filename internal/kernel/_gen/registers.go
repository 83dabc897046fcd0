package main

import (
	"slices"

	b "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

var ymm = []reg.VecPhysical{
	reg.Y0, reg.Y1, reg.Y2, reg.Y3, reg.Y4, reg.Y5, reg.Y6, reg.Y7,
	reg.Y8, reg.Y9, reg.Y10, reg.Y11, reg.Y12, reg.Y13, reg.Y14, reg.Y15,
}

// pool hands out YMM registers in straight-line code. The unrolled trellis
// needs all 16 at once, which is more than avo's allocator can place.
type pool struct{ holders [16]int }

func (p *pool) take() reg.VecPhysical {
	i := slices.Index(p.holders[:], 0)
	if i < 0 {
		panic("out of vector registers")
	}
	p.holders[i]++
	return ymm[i]
}

// hold adds a holder to a register.
func (p *pool) hold(v op.Op) op.Op {
	p.holders[v.(reg.VecPhysical).PhysicalIndex()]++
	return v
}

// drop removes a holder from each operand that is a register.
func (p *pool) drop(operands ...op.Op) {
	for _, v := range operands {
		if r, ok := v.(reg.VecPhysical); ok {
			p.holders[r.PhysicalIndex()]--
		}
	}
}

func (p *pool) load(from op.Op) op.Op {
	v := p.take()
	b.VMOVDQU(from, v)
	return v
}

// add returns x+y for a register x and leaves both held. A nil y is zero,
// which costs no instruction.
func (p *pool) add(x, y op.Op) op.Op {
	if y == nil {
		return p.hold(x)
	}
	v := p.take()
	b.VPADDW(y, x, v)
	return v
}

// consume returns the instruction's result on x and y, and drops both.
func (p *pool) consume(instruction func(...op.Op), x, y op.Op) op.Op {
	p.drop(x, y)
	v := p.take()
	instruction(y, x, v)
	return v
}

// normalize subtracts metrics[0] from every metric and leaves metric i in
// register i, where the next turn of the loop expects it.
func (p *pool) normalize(metrics []op.Op) {
	spare := func(from op.Op) op.Op {
		i := len(metrics) + slices.Index(p.holders[len(metrics):], 0)
		p.holders[i]++
		b.VMOVDQA(from, ymm[i])
		p.drop(from)
		return ymm[i]
	}
	reference := spare(metrics[0])
	var pending []int
	for i := 1; i < len(metrics); i++ {
		pending = append(pending, i)
	}
	for len(pending) > 0 {
		at := slices.IndexFunc(pending, func(i int) bool { return p.holders[i] == 0 || metrics[i] == op.Op(ymm[i]) })
		if at < 0 {
			blocker := slices.Index(metrics[1:], op.Op(ymm[pending[0]])) + 1
			metrics[blocker] = spare(metrics[blocker])
			continue
		}
		i := pending[at]
		b.VPSUBW(reference, metrics[i], ymm[i])
		p.drop(metrics[i])
		metrics[i] = p.hold(ymm[i])
		pending = slices.Delete(pending, at, at+1)
	}
	b.VPXOR(ymm[0], ymm[0], ymm[0])
	metrics[0] = p.hold(ymm[0])
	p.drop(reference)
}
