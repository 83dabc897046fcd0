package kernel

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/arpsearch/arpsearch/internal/trellis"
)

// eachKernel runs a test on every kernel that the CPU has.
func eachKernel(t *testing.T, test func(t *testing.T)) {
	defer func(avx2, avx512 bool) { useAVX2, useAVX512 = avx2, avx512 }(useAVX2, useAVX512)
	for _, name := range Names() {
		useAVX2, useAVX512 = choose(name)
		t.Run(name, test)
	}
}

const guard = 0x5a5a

// guarded returns n vectors between guards, which are checked when the test ends.
func guarded(t *testing.T, n int) []Vector {
	all := slices.Repeat([]Vector{Splat(guard)}, n+4)
	t.Cleanup(func() {
		for _, v := range slices.Concat(all[:2], all[n+2:]) {
			if v != Splat(guard) {
				t.Error("a guard was overwritten")
			}
		}
	})
	clear(all[2 : n+2])
	return all[2 : n+2 : n+2]
}

// plainLane is Max-Log-MAP on one lane, in wide integers and never normalized.
type plainLane struct {
	tr          *trellis.Trellis
	input       []int
	parity      [][]int
	alpha, beta [trellis.MaxStates]int
}

const far = 1 << 40

func (p *plainLane) cost(i, s, u int) int {
	cost := u * p.input[i]
	for j, llr := range p.parity[i] {
		cost += int(p.tr.Parity[s][u]>>j&1) * llr
	}
	return cost
}

func (p *plainLane) forward(i int) {
	was := p.alpha
	for s, prev := range p.tr.Prev[:p.tr.States] {
		p.alpha[s] = min(was[prev[0]]+p.cost(i, int(prev[0]), 0), was[prev[1]]+p.cost(i, int(prev[1]), 1))
	}
}

func (p *plainLane) backward(i int, alpha [trellis.MaxStates]int) (posterior int) {
	was, best := p.beta, [2]int{far, far}
	for s, next := range p.tr.Next[:p.tr.States] {
		zero, one := was[next[0]]+p.cost(i, s, 0), was[next[1]]+p.cost(i, s, 1)
		p.beta[s], best = min(zero, one), [2]int{min(best[0], alpha[s]+zero), min(best[1], alpha[s]+one)}
	}
	return best[1] - best[0]
}

func (p *plainLane) pass(k int) []int {
	alphas, posterior := make([][trellis.MaxStates]int, k), make([]int, k)
	for i := range k {
		alphas[i] = p.alpha
		p.forward(i)
	}
	for i := k - 1; i >= 0; i-- {
		posterior[i] = p.backward(i, alphas[i])
	}
	return posterior
}

func (p *plainLane) start(k int, tails bool) {
	if !tails {
		for i := range Training {
			p.forward(((i-Training)%k + k) % k)
			p.backward((Training-1-i)%k, p.alpha)
		}
		return
	}
	for s := 1; s < p.tr.States; s++ {
		p.alpha[s], p.beta[s] = p.tr.Memory*Limit(p.tr.Memory), far
	}
	for i := k + p.tr.Memory - 1; i >= k; i-- {
		p.backward(i, p.alpha)
	}
}

func TestPassEqualsWideArithmetic(t *testing.T) {
	eachKernel(t, func(t *testing.T) {
		random := rand.New(rand.NewPCG(1, 2))
		for _, code := range [][]uint8{{0o13, 0o15}, {0o13, 0o15, 0o17}, {0o7, 0o5}, {0o23, 0o35, 0o25}, {0o15, 0o13}, {0o13, 0o15, 0o17, 0o11, 0o16, 0o12}} {
			for _, k := range []int{8, 16, 17, 24, 31, 32, 43, 104} {
				checkPasses(t, random, code, k, false)
				checkPasses(t, random, code, k, true)
			}
		}
		checkPasses(t, random, []uint8{0o13, 0o15}, 2*segment+3, false)
	})
}

// Each code has machine code of its own. With 43 steps every sweep takes part.
func TestEveryCodeEqualsWideArithmetic(t *testing.T) {
	eachKernel(t, func(t *testing.T) {
		random := rand.New(rand.NewPCG(7, 8))
		for memory := 2; memory <= 4; memory++ {
			polynomials := 2 << memory
			for feedback := polynomials/2 + 1; feedback < polynomials; feedback += 2 {
				for g := 1; g < polynomials; g++ {
					checkPasses(t, random, []uint8{uint8(feedback), uint8(g)}, 43, g%2 == 0)
				}
				code := []uint8{uint8(feedback), uint8(1 + random.IntN(polynomials-1))}
				for len(code) <= 8 {
					code = append(code, uint8(1+random.IntN(polynomials-1)))
					checkPasses(t, random, code, 43, len(code)%2 == 0)
				}
			}
		}
	})
}

// The table gives the same bits, so no other test would notice if it ran alone.
func TestVectorKernelsAreUnrolled(t *testing.T) {
	eachKernel(t, func(t *testing.T) {
		s := NewSISO(trellis.New(0o23, []uint8{0o33}), 1, nil, 40)
		if (s.straight != nil) != useAVX2 || (s.folded != nil) != useAVX512 {
			t.Errorf("straight sweeps %v, folded sweeps %v", s.straight != nil, s.folded != nil)
		}
	})
}

func TestDecisionsDoNotChangeExtrinsics(t *testing.T) {
	eachKernel(t, func(t *testing.T) {
		const k = 59
		random := rand.New(rand.NewPCG(9, 10))
		for _, code := range [][]uint8{{0o7, 0o5}, {0o13, 0o15}, {0o13, 0o16, 0o17}, {0o23, 0o35}, {0o37, 0o21, 0o12}} {
			s := NewSISO(trellis.New(code[0], code[1:]), len(code)-1, random.Perm(k), k)
			silent, scale := guarded(t, (1+len(code))*k), Splat(Scale(0.75))
			for i := range len(silent) * Lanes {
				silent[i/Lanes][i%Lanes] = int16(random.IntN(1001) - 500)
			}
			deciding := slices.Clone(silent)
			s.Pass(Cells(silent), silent[2*k:], &Edges{}, &scale, 500, nil)
			s.Pass(Cells(deciding), deciding[2*k:], &Edges{}, &scale, 500, make([]uint16, k))
			if !slices.Equal(silent, deciding) {
				t.Errorf("code %o: the extrinsics differ", code)
			}
		}
	})
}

// testBlock is a decoder with the LLRs of a block and its tail.
type testBlock struct {
	*SISO
	tr      *trellis.Trellis
	steps   []int // the cell of each
	cells   []Cell
	parity  []Vector
	decided []uint16
	scale   Vector
	clip    int16
}

// newTestBlock fills the lanes with LLRs up to the limit: random in lanes 0 to
// 7, of full size and random sign in 8 to 13, and of one sign in 14 and 15.
func newTestBlock(t *testing.T, random *rand.Rand, code []uint8, k int) *testBlock {
	tr, parities, order := trellis.New(code[0], code[1:]), len(code)-1, random.Perm(k)
	s, steps := NewSISO(tr, parities, order, k), k+tr.Memory
	clip := s.Limit() / (parities + 2)
	pairs, parity := guarded(t, 2*steps), guarded(t, steps*parities)
	for _, vectors := range [][]Vector{pairs, parity} {
		for i := range vectors {
			for l := range Lanes {
				choices := [Lanes]int{8: 1, 1, 1, 1, 1, 1, 2, 3}[l]
				vectors[i][l] = int16([]int{random.IntN(2*clip+1) - clip, clip - 2*clip*random.IntN(2), clip, -clip}[choices])
			}
		}
	}
	ClearExtrinsics(Cells(pairs)[k:])
	for i := k; i < steps; i++ {
		order = append(order, i)
	}
	return &testBlock{s, tr, order, Cells(pairs), parity, make([]uint16, k), Splat(Scale(0.75)), int16(clip)}
}

// load gives p the LLRs of a lane, with the cells as they were before a pass.
func (b *testBlock) load(p *plainLane, before []Cell, l int) {
	p.tr, p.input, p.parity = b.tr, make([]int, len(b.steps)), make([][]int, len(b.steps))
	for i, at := range b.steps {
		p.input[i] = int(before[at].Systematic[l] + before[at].Extrinsic[l])
		for _, v := range b.parity[i*b.parities:][:b.parities] {
			p.parity[i] = append(p.parity[i], int(v[l]))
		}
	}
}

// expect compares what a pass wrote in a lane with the posteriors that it should have found.
func (b *testBlock) expect(t *testing.T, what string, l int, input, posteriors []int) {
	weakest, clip := far, int(b.clip)
	for i, posterior := range posteriors {
		weakest = min(weakest, max(posterior, -posterior))
		want := max(min(((posterior-input[i])*int(b.scale[l])+1<<14)>>15, clip), -clip)
		got, one := b.cells[b.steps[i]].Extrinsic[l], b.decided[b.steps[i]]>>l&1 == 1
		if int(got) != want || one != (posterior < 0) {
			t.Fatalf("%s, lane %d, step %d: extrinsic %d, want %d (posterior %d)", what, l, i, got, want, posterior)
		}
	}
	if got := b.Weakest()[l]; int(got) != weakest {
		t.Fatalf("%s, lane %d: weakest posterior %d, want %d", what, l, got, weakest)
	}
}

func checkPasses(t *testing.T, random *rand.Rand, code []uint8, k int, tails bool) {
	b := newTestBlock(t, random, code, k)
	var edges Edges
	if tails {
		b.Terminate(b.cells[k:], b.parity[k*b.parities:], &edges)
	} else {
		b.Train(b.cells, b.parity, &edges)
	}
	var lanes [Lanes]plainLane
	for round := range 2 {
		before := slices.Clone(b.cells)
		b.Pass(b.cells, b.parity, &edges, &b.scale, b.clip, b.decided)
		for l := range lanes {
			p := &lanes[l]
			b.load(p, before, l)
			if tails {
				p.alpha[0], p.beta[0] = 0, 0
			}
			if round == 0 || tails {
				p.start(k, tails)
			}
			b.expect(t, fmt.Sprintf("code %o, k=%d, tails %v, round %d", code, k, tails, round), l, p.input, p.pass(k))
		}
	}
}

func BenchmarkPass(b *testing.B) {
	for _, code := range [][]uint8{
		{0o7, 0o5}, {0o13, 0o15}, {0o13, 0o17}, {0o13, 0o16}, {0o23, 0o35}, {0o23, 0o33},
		{0o13, 0o15, 0o17}, {0o13, 0o15, 0o17, 0o11, 0o16, 0o12},
	} {
		for _, k := range []int{96, 1504, 6144} {
			b.Run(fmt.Sprintf("%o/K=%d", code, k), func(b *testing.B) {
				s := NewSISO(trellis.New(code[0], code[1:]), len(code)-1, rand.Perm(k), k)
				cells, parity, scale := Cells(Vectors(2*k)), Vectors(k*(len(code)-1)), Splat(Scale(0.75))
				for i := range parity {
					parity[i] = Splat(1)
				}
				var edges Edges
				for b.Loop() {
					s.Pass(cells, parity, &edges, &scale, 1000, nil)
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N*k), "ns/step")
			})
		}
	}
}

func BenchmarkWriteSweep(b *testing.B) {
	tr := trellis.New(0o23, []uint8{0o35})
	for b.Loop() {
		writeSweep(tr, 1, backwardDeciding, true)
	}
}
