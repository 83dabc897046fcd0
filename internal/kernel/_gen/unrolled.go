package main

import (
	"math/bits"

	b "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	states = 8
	// block is the number of steps between normalizations.
	block = 8
	// stride is the distance between the stored forward metrics. The backward
	// sweep computes those between again, which is cheaper than missing cache.
	stride = 2
	// ahead is how many steps early a cell is prefetched.
	ahead = 16
)

// code is an 8-state code whose trellis is unrolled with the state metrics in
// registers.
type code struct {
	name        string
	feedback    int
	feedforward []int
}

// label returns the input (bit 0) and parities of the branch that shifts a
// into state s. It leads to state 4a + s/2.
func (c code) label(s, a int) int {
	register := a*states | s
	label := bits.OnesCount(uint(register&c.feedback)) & 1
	for j, g := range c.feedforward {
		label |= bits.OnesCount(uint(register&g)) & 1 << (j + 1)
	}
	return label
}

// sweep is a routine under construction.
type sweep struct {
	code
	pool
	cells, order, parity op.Mem
	spilled              op.Mem // branch metrics that do not fit in registers
	metrics              []op.Op
}

const sweepArguments = "state, cells *[16]int16, order *int32, parity *[16]int16, blocks int"

func (c code) begin(name, moreArguments string) *sweep {
	function(name+c.name, "("+sweepArguments+moreArguments+")")
	s := &sweep{code: c, cells: pointer("cells"), order: pointer("order"), parity: pointer("parity")}
	if len(c.feedforward) > 1 {
		s.spilled = aligned(2 << len(c.feedforward))
	}
	state := pointer("state")
	for i := range states {
		s.metrics = append(s.metrics, s.load(state.Offset(i*vector)))
	}
	s.normalize(s.metrics)
	return s
}

// aligned returns stack space for vectors, none of which straddles a cache line.
func aligned(vectors int) op.Mem {
	base := b.GP64()
	b.LEAQ(b.AllocLocal((vectors+1)*vector).Offset(vector-1), base)
	b.ANDQ(op.I32(-vector), base)
	return op.Mem{Base: base}
}

func (s *sweep) end() {
	s.storeMetrics(pointer("state"))
	finish()
}

func (s *sweep) storeMetrics(to op.Mem) {
	for i, m := range s.metrics {
		b.VMOVDQU(m, to.Offset(i*vector))
	}
}

func (s *sweep) move(steps int) {
	advance(s.order, 4*steps)
	advance(s.parity, steps*len(s.feedforward)*vector)
}

// cell returns the place of a step's systematic LLR; its extrinsic follows.
func (s *sweep) cell(step int) op.Mem {
	index := b.GP64()
	b.MOVLQZX(s.order.Offset(4*step), index)
	return s.cells.Idx(index, 8)
}

// branches returns the cost of each label. Label 0 is free, and so nil.
func (s *sweep) branches(step int, cell op.Mem) []op.Op {
	parities := len(s.feedforward)
	g := []op.Op{nil, s.consume(b.VPADDW, s.load(cell), cell.Offset(vector))}
	for j := range parities {
		p := s.load(s.parity.Offset((step*parities + j) * vector))
		for _, earlier := range g {
			g = append(g, s.add(p, earlier))
		}
		s.drop(p)
	}
	if parities > 1 {
		for i := 1; i < len(g); i++ {
			b.VMOVDQU(g[i], s.spilled.Offset(i*vector))
			s.drop(g[i])
			g[i] = s.spilled.Offset(i * vector)
		}
	}
	return g
}

// butterfly returns the metrics of states j and j+4 from those of states 2j
// and 2j+1 one step earlier, which it drops.
func (s *sweep) butterfly(j int, even, odd op.Op, g []op.Op) (low, high op.Op) {
	low = s.consume(b.VPMINSW, s.add(even, g[s.label(2*j, 0)]), s.add(odd, g[s.label(2*j+1, 0)]))
	x := s.add(even, g[s.label(2*j, 1)])
	s.drop(even)
	y := s.add(odd, g[s.label(2*j+1, 1)])
	s.drop(odd)
	return low, s.consume(b.VPMINSW, x, y)
}

func (c code) forward() {
	s := c.begin("forward", ", store *[16]int16")
	store := pointer("store")
	repeat(number("blocks"), func() {
		for step := range block {
			if step%stride == 0 {
				s.storeMetrics(store.Offset(step / stride * states * vector))
			}
			b.PREFETCHT0(s.cell(step + ahead))
			g := s.branches(step, s.cell(step))
			next := make([]op.Op, states)
			for j := range states / 2 {
				next[j], next[j+states/2] = s.butterfly(j, s.metrics[2*j], s.metrics[2*j+1], g)
			}
			s.metrics = next
			s.drop(g...)
		}
		s.normalize(s.metrics)
		s.move(block)
		advance(store, block/stride*states*vector)
	})
	s.end()
}

// backward writes the sweep that gives the extrinsics, or without output the
// one that only trains the metrics. Its pointers start at the last block.
func (c code) backward(output bool) {
	if !output {
		s := c.begin("train", "")
		repeat(number("blocks"), func() {
			for step := block - 1; step >= 0; step-- {
				g := s.branches(step, s.cell(step))
				s.stepBack(g, nil)
				s.drop(g...)
			}
			s.normalize(s.metrics)
			s.move(-block)
		})
		s.end()
		return
	}
	s := c.begin("backward", ", store, shape *[16]int16, decided *uint16")
	store, shape, decided := pointer("store"), pointer("shape"), pointer("decided")
	between := aligned((stride - 1) * states)
	repeat(number("blocks"), func() {
		for first := block - stride; first >= 0; first -= stride {
			alpha := []op.Mem{store.Offset(first / stride * states * vector)}
			for line := range states / 2 {
				b.PREFETCHT0(alpha[0].Offset(64*line - ahead/stride*states*vector))
			}
			for i := range stride - 1 {
				alpha = append(alpha, between.Offset(i*states*vector))
				s.recompute(first+i, alpha[i], alpha[i+1])
			}
			for i := stride - 1; i >= 0; i-- {
				b.PREFETCHT0(s.cell(first + i - ahead))
				cell := s.cell(first + i)
				g := s.branches(first+i, cell)
				posterior := s.stepBack(g, &alpha[i]).(reg.VecPhysical)
				s.drop(g[2:]...)
				high := s.take()
				emitIntegers(posterior, high, g[1], cell, shape, decided)
				s.drop(posterior, high, g[1])
			}
		}
		s.normalize(s.metrics)
		s.move(-block)
		advance(store, -block/stride*states*vector)
	})
	s.end()
}

// recompute does a forward step from memory to memory.
func (s *sweep) recompute(step int, from, to op.Mem) {
	g := s.branches(step, s.cell(step))
	for j := range states / 2 {
		low, high := s.butterfly(j, s.load(from.Offset(2*j*vector)), s.load(from.Offset((2*j+1)*vector)), g)
		b.VMOVDQU(low, to.Offset(j*vector))
		b.VMOVDQU(high, to.Offset((j+states/2)*vector))
		s.drop(low, high)
	}
	s.drop(g...)
}

// stepBack does a backward step. Given the forward metrics, it returns the
// posterior LLR, for which it uses the sums of the recursion again.
func (s *sweep) stepBack(g []op.Op, alpha *op.Mem) op.Op {
	var best [2]op.Op
	previous := make([]op.Op, states)
	for state := range states {
		var sum [2]op.Op
		for a := range 2 {
			next := s.metrics[a*states/2+state/2]
			sum[a] = s.add(next, g[s.label(state, a)])
			if state%2 == 1 {
				s.drop(next)
			}
		}
		if alpha == nil {
			previous[state] = s.consume(b.VPMINSW, sum[0], sum[1])
			continue
		}
		previous[state] = s.consume(b.VPMINSW, s.hold(sum[0]), s.hold(sum[1]))
		// The sum that has a register of its own goes first, to free it.
		first := 0
		if s.label(state, 0) == 0 {
			first = 1
		}
		for _, a := range []int{first, 1 - first} {
			path, u := s.consume(b.VPADDW, sum[a], alpha.Offset(state*vector)), s.label(state, a)&1
			if best[u] != nil {
				path = s.consume(b.VPMINSW, path, best[u])
			}
			best[u] = path
		}
	}
	s.metrics = previous
	if alpha == nil {
		return nil
	}
	return s.consume(b.VPSUBW, best[1], best[0])
}
