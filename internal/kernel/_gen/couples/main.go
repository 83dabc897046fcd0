// Command couples generates the AVX2 kernels of package couples.
//
// Both trellises fall into butterflies, in which four states lead to the same
// four. The parities of a branch are those of its state under the symbol 0, both
// inverted if A and B differ. So the states fall into four groups that have the
// same four branch costs, and each group lies within one butterfly. A step takes
// one butterfly at a time: then all that it needs fits the 16 registers, and each
// branch cost is formed once.
package main

import (
	"fmt"
	"slices"

	b "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	vectorBytes = 32
	// block is as in package couples.
	block = 4
)

func main() {
	b.ConstraintExpr("amd64,!purego")
	for _, states := range []int{8, 16} {
		forward(states)
		backward(states)
	}
	b.Generate()
}

// branch returns the next state and the parities, Y below W, as trellis.NewCouples has them.
func branch(states, s, u int) (next, parity int) {
	x, y := u>>1, u&1
	if states == 8 {
		s1, s2, s3 := s>>2, s>>1&1, s&1
		f := x ^ y ^ s1 ^ s3
		return f<<2 | (s1^y)<<1 | (s2 ^ y), (f ^ s2 ^ s3) | (f^s3)<<1
	}
	s1, s2, s3, s4 := s>>3, s>>2&1, s>>1&1, s&1
	f := x ^ y ^ s3 ^ s4
	return f<<3 | (s1^y)<<2 | s2<<1 | (s3 ^ y), (f ^ s1 ^ s2 ^ s4) | (f^s2^s3^s4)<<1
}

// butterfly is four states, in groups of equal branch costs, and the four that they lead to.
type butterfly struct {
	groups [][]int
	to     []int
}

func butterflies(states int) (all []butterfly) {
	for parity := range 4 {
		var group, to []int
		for s := range states {
			if _, p := branch(states, s, 0); p == parity {
				group = append(group, s)
			}
		}
		for u := range 4 {
			next, _ := branch(states, group[0], u)
			to = append(to, next)
		}
		slices.Sort(to)
		if i := slices.IndexFunc(all, func(f butterfly) bool { return slices.Equal(f.to, to) }); i >= 0 {
			all[i].groups = append(all[i].groups, group)
		} else {
			all = append(all, butterfly{[][]int{group}, to})
		}
	}
	return all
}

func pointer(name string) reg.Register { return b.Load(b.Param(name), b.GP64()) }

func vector(base reg.Register, i int) op.Mem { return op.Mem{Base: base, Disp: i * vectorBytes} }

// soft is the arguments that both recursions have, and the places of the step in hand.
type soft struct {
	alpha, input, single, both, parity, order reg.Register
	// x and y are the byte offsets of the step's bits A and B among the vectors,
	// and couple that of its couple.
	x, y, couple reg.GPVirtual
}

const softArguments = "alpha, input, single, both, parity *[16]int16, order *int32, steps int"

func begin(name string, states int, more string) soft {
	b.TEXT(fmt.Sprintf("%s%d", name, states), b.NOSPLIT, "func("+softArguments+more+")")
	b.Pragma("noescape")
	return soft{
		pointer("alpha"), pointer("input"), pointer("single"), pointer("both"), pointer("parity"), pointer("order"),
		b.GP64(), b.GP64(), b.GP64(),
	}
}

// prior returns the place of the prior of a symbol other than 0.
func (s soft) prior(u int) op.Mem {
	return [4]op.Mem{
		1: {Base: s.single, Index: s.y, Scale: 1},
		2: {Base: s.single, Index: s.x, Scale: 1},
		3: {Base: s.both, Index: s.couple, Scale: 1},
	}[u]
}

// ownCosts finds the bits of a step, and puts the costs of the symbols 1 to 3 in own.
func (s soft) ownCosts(step reg.Register, own [4]op.Op) {
	b.MOVLQSX(op.Mem{Base: s.order, Index: step, Scale: 4}, s.x)
	b.SHLQ(op.U8(5), s.x)
	b.MOVQ(s.x, s.y)
	b.XORQ(op.U8(vectorBytes), s.y)
	b.MOVQ(s.x, s.couple)
	b.ANDQ(s.y, s.couple)
	b.SHRQ(op.U8(1), s.couple)
	b.VMOVDQU(op.Mem{Base: s.input, Index: s.y, Scale: 1}, own[1])
	b.VMOVDQU(op.Mem{Base: s.input, Index: s.x, Scale: 1}, own[2])
	b.VPADDW(own[1], own[2], own[3])
	for u := 1; u < 4; u++ {
		b.VPADDW(s.prior(u), own[u], own[u])
	}
}

// branchCosts returns the costs of the four branches from a state, where nil is
// 0. Those that need an addition or a load go to the spare registers.
func branchCosts(states, s int, own, parity, spare [4]op.Op) (costs [4]op.Op) {
	for u := range costs {
		_, p := branch(states, s, u)
		switch {
		case u == 0:
			costs[u] = parity[p]
		case p == 0:
			costs[u] = own[u]
		case op.IsMem(own[u]):
			b.VMOVDQU(own[u], spare[u])
			b.VPADDW(parity[p], spare[u], spare[u])
			costs[u] = spare[u]
			continue
		default:
			b.VPADDW(parity[p], own[u], spare[u])
			costs[u] = spare[u]
		}
		if op.IsMem(costs[u]) {
			b.VMOVDQU(costs[u], spare[u])
			costs[u] = spare[u]
		}
	}
	return costs
}

// add sets sum to x+y, where a nil y is 0.
func add(x, y, sum op.Op) {
	if y == nil {
		b.VMOVDQA(x, sum)
	} else {
		b.VPADDW(y, x, sum)
	}
}

// least is a running minimum in a register.
type least struct {
	op.Op
	begun bool
}

// take lowers the minimum to x+y, where a nil y is 0.
func (m *least) take(x, y, spare op.Op) {
	switch {
	case !m.begun:
		add(x, y, m.Op)
	case y == nil:
		b.VPMINSW(x, m.Op, m.Op)
	default:
		b.VPADDW(y, x, spare)
		b.VPMINSW(spare, m.Op, m.Op)
	}
	m.begun = true
}

// normalize subtracts the first metric from all, when block divides the time.
func normalize(states int, metrics, time reg.Register) {
	b.TESTQ(op.U32(block-1), time)
	b.JNZ(op.LabelRef("normalized"))
	b.VPXOR(reg.Y0, reg.Y0, reg.Y0)
	b.VPSUBW(vector(metrics, 0), reg.Y0, reg.Y0)
	for s := range states {
		b.VPADDW(vector(metrics, s), reg.Y0, reg.Y1)
		b.VMOVDQU(reg.Y1, vector(metrics, s))
	}
	b.Label("normalized")
}

func forward(states int) {
	s := begin("forward", states, "")
	steps, step := pointer("steps"), b.GP64()
	own := [4]op.Op{nil, reg.Y0, reg.Y1, reg.Y2}
	parity := [4]op.Op{nil, reg.Y3, reg.Y4, reg.Y5}
	spare := [4]op.Op{nil, reg.Y6, reg.Y7, reg.Y8}
	alpha, sum := reg.Y13, reg.Y14
	b.XORQ(step, step)
	b.Label("step")
	s.ownCosts(step, own)
	b.VMOVDQU(vector(s.parity, 0), parity[1])
	b.VMOVDQU(vector(s.parity, 1), parity[2])
	b.VPADDW(parity[1], parity[2], parity[3])
	for _, f := range butterflies(states) {
		after := [4]least{{Op: reg.Y9}, {Op: reg.Y10}, {Op: reg.Y11}, {Op: reg.Y12}}
		for _, group := range f.groups {
			costs := branchCosts(states, group[0], own, parity, spare)
			for _, from := range group {
				b.VMOVDQU(vector(s.alpha, from), alpha)
				for u, cost := range costs {
					next, _ := branch(states, from, u)
					after[slices.Index(f.to, next)].take(alpha, cost, sum)
				}
			}
		}
		for i, to := range f.to {
			b.VMOVDQU(after[i].Op, vector(s.alpha, states+to))
		}
	}
	b.ADDQ(op.U32(states*vectorBytes), s.alpha)
	b.ADDQ(op.U8(2*vectorBytes), s.parity)
	b.INCQ(step)
	normalize(states, s.alpha, step)
	b.CMPQ(step, steps)
	b.JLT(op.LabelRef("step"))
	b.VZEROUPPER()
	b.RET()
}

// backward takes alpha and parity at the last step. The backward metrics start in
// the first half of beta, and change halves in each step.
func backward(states int) {
	s := begin("backward", states, ", beta, shape *[16]int16, decided *uint16")
	step, after, before := pointer("steps"), pointer("beta"), b.GP64()
	b.LEAQ(vector(after, states), before)
	// The registers are all taken, so the parts of the costs wait on the stack, aligned.
	scratch := b.GP64()
	b.LEAQ(b.AllocLocal(5*vectorBytes).Offset(vectorBytes-1), scratch)
	b.ANDQ(op.I8(-vectorBytes), scratch)
	own := [4]op.Op{nil, vector(scratch, 0), vector(scratch, 1), vector(scratch, 2)}
	parity := [4]op.Op{nil, vector(s.parity, 0), vector(s.parity, 1), vector(scratch, 3)}
	spare := [4]op.Op{reg.Y0, reg.Y1, reg.Y2, reg.Y3}
	beta := [4]op.Op{reg.Y4, reg.Y5, reg.Y6, reg.Y7}
	posterior := [4]least{{Op: reg.Y8}, {Op: reg.Y9}, {Op: reg.Y10}, {Op: reg.Y11}}
	alpha, onward, best := reg.Y12, reg.Y13, reg.Y14

	b.Label("step")
	b.DECQ(step)
	s.ownCosts(step, spare)
	b.VMOVDQU(parity[1], spare[0])
	b.VPADDW(parity[2], spare[0], spare[0])
	b.VMOVDQU(spare[0], parity[3])
	for u := 1; u < 4; u++ {
		b.VMOVDQU(spare[u], own[u])
	}
	for _, f := range butterflies(states) {
		for i, to := range f.to {
			b.VMOVDQU(vector(after, to), beta[i])
		}
		for _, group := range f.groups {
			costs := branchCosts(states, group[0], own, parity, spare)
			for _, from := range group {
				b.VMOVDQU(vector(s.alpha, from), alpha)
				for u, cost := range costs {
					next, _ := branch(states, from, u)
					path := best
					if u > 0 {
						path = onward
					}
					add(beta[slices.Index(f.to, next)], cost, path)
					if u > 0 {
						b.VPMINSW(path, best, best)
					}
					posterior[u].take(alpha, path, reg.Y15)
				}
				b.VMOVDQU(best, vector(before, from))
			}
		}
	}
	s.output(own, [4]op.Op{posterior[0].Op, posterior[1].Op, posterior[2].Op, posterior[3].Op})
	b.MOVQ(after, s.x)
	b.MOVQ(before, after)
	b.MOVQ(s.x, before)
	b.SUBQ(op.U32(states*vectorBytes), s.alpha)
	b.SUBQ(op.U8(2*vectorBytes), s.parity)
	normalize(states, after, step)
	b.TESTQ(step, step)
	b.JNZ(op.LabelRef("step"))
	b.VZEROUPPER()
	b.RET()
}

// output writes the extrinsics of a step, and its decisions if they are wanted.
func (s soft) output(own, posterior [4]op.Op) {
	shape := pointer("shape")
	for u := 1; u < 4; u++ {
		extrinsic := reg.Y0
		b.VPSUBW(posterior[0], posterior[u], extrinsic)
		b.VPSUBW(own[u], extrinsic, extrinsic)
		b.VPMULHRSW(vector(shape, 0), extrinsic, extrinsic)
		b.VPMINSW(vector(shape, 1), extrinsic, extrinsic)
		b.VPMAXSW(vector(shape, 2), extrinsic, extrinsic)
		b.VMOVDQU(extrinsic, s.prior(u))
	}
	decided := b.Load(b.Param("decided"), s.couple)
	b.TESTQ(decided, decided)
	b.JZ(op.LabelRef("decided"))
	llrA, llrB, spare := reg.Y0, reg.Y1, reg.Y2
	bitLLR := func(llr op.Op, otherZero, one int) {
		b.VPMINSW(posterior[0], posterior[otherZero], spare)
		b.VPMINSW(posterior[one], posterior[3], llr)
		b.VPSUBW(spare, llr, llr)
	}
	bitLLR(llrA, 1, 2)
	bitLLR(llrB, 2, 1)
	b.VPACKSSWB(llrB, llrA, spare)
	b.VPERMQ(op.U8(0b11011000), spare, spare)
	b.VPABSW(llrA, llrA)
	b.VPABSW(llrB, llrB)
	b.VPMINSW(llrA, llrB, llrA)
	b.VPMINSW(vector(shape, 3), llrA, llrA)
	b.VMOVDQU(llrA, vector(shape, 3))
	signs := b.GP32()
	b.VPMOVMSKB(spare, signs)
	for _, bit := range []reg.GPVirtual{s.x, s.y} {
		b.SHRQ(op.U8(4), bit)
		b.MOVW(signs.As16(), op.Mem{Base: decided, Index: bit, Scale: 1})
		b.SHRL(op.U8(16), signs)
	}
	b.Label("decided")
}
