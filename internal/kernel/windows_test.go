package kernel

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/arpsearch/arpsearch/internal/trellis"
)

// plainWindows is one lane of Windows. It runs each recursion over the whole
// block, and restarts it wherever there is a cut.
type plainWindows struct {
	plainLane
	Cuts
	k     int
	tails bool
	// The metrics with which the pass before reached each time, modulo k.
	alphas, betas map[int][trellis.MaxStates]int
}

func (p *plainWindows) pass() (posterior []int) {
	p.alpha, p.beta = [trellis.MaxStates]int{}, [trellis.MaxStates]int{}
	if p.tails {
		p.start(p.k, true)
	}
	first, last, length := p.alpha, p.beta, p.k/p.SubBlocks
	alphas, betas := p.alphas, p.betas
	p.alphas, p.betas = map[int][trellis.MaxStates]int{}, map[int][trellis.MaxStates]int{}
	if p.Training > 0 {
		alphas, betas = nil, nil
	}
	before, posterior := make([][trellis.MaxStates]int, p.k), make([]int, p.k)
	for t := range p.k {
		if t%length == 0 {
			from := t - p.Training
			p.alpha = alphas[t]
			if p.tails && from <= 0 {
				p.alpha, from = first, 0
			}
			for ; from < t; from++ {
				p.forward((from + p.k) % p.k)
			}
		}
		before[t] = p.alpha
		p.forward(t)
		p.alphas[(t+1)%p.k] = p.alpha
	}
	for t := p.k; t > 0; t-- {
		if t%length%p.Window == 0 {
			from := t + p.Training
			p.beta = betas[t%p.k]
			if p.tails && from >= p.k {
				p.beta, from = last, p.k
			}
			for ; from > t; from-- {
				p.backward((from-1)%p.k, first)
			}
		}
		posterior[t-1] = p.backward(t-1, before[t-1])
		p.betas[t-1] = p.beta
	}
	return posterior
}

func TestWindowsEqualWideArithmetic(t *testing.T) {
	eachKernel(t, func(t *testing.T) {
		random := rand.New(rand.NewPCG(11, 12))
		for _, code := range [][]uint8{{0o7, 0o5}, {0o13, 0o15}, {0o23, 0o35, 0o25}} {
			for trial := range 24 {
				c := Cuts{SubBlocks: 1 + random.IntN(4), Window: ShortestWindow + random.IntN(34)}
				k := c.SubBlocks * (ShortestWindow + random.IntN(44))
				if trial%4 >= 2 {
					c.Training = 1 + random.IntN(k)
				}
				checkWindows(t, random, code, k, c, trial%2 == 0)
			}
		}
		checkWindows(t, random, []uint8{0o7, 0o5}, 2*segment+22, Cuts{SubBlocks: 2, Window: segment + 9}, false)
	})
}

// checkWindows runs three passes. Before the last, the odd lanes take those of a new decoder.
func checkWindows(t *testing.T, random *rand.Rand, code []uint8, k int, c Cuts, tails bool) {
	const odd = 0xaaaa
	b := newTestBlock(t, random, code, k)
	w := NewWindows(b.SISO, c)
	var ends Edges
	if tails {
		b.Terminate(b.cells[k:], b.parity[k*b.parities:], &ends)
	}
	var lanes [Lanes]plainWindows
	for round := range 3 {
		if round == 2 {
			w.Take(NewWindows(b.SISO, c), Route{Lanes: odd})
		}
		before := slices.Clone(b.cells)
		w.Pass(b.cells, b.parity, &ends, &b.scale, b.clip, b.decided)
		for l := range lanes {
			p := &lanes[l]
			if round == 0 || round == 2 && odd>>l&1 == 1 {
				*p = plainWindows{Cuts: c, k: k, tails: tails}
			}
			b.load(&p.plainLane, before, l)
			b.expect(t, fmt.Sprintf("code %o, k=%d, %+v, tails %v, round %d", code, k, c, tails, round), l, p.input, p.pass())
		}
	}
}

func TestOneWindowEqualsPass(t *testing.T) {
	eachKernel(t, func(t *testing.T) {
		const k = 59
		for _, tails := range []bool{false, true} {
			code := []uint8{0o13, 0o15}
			whole := newTestBlock(t, rand.New(rand.NewPCG(1, 1)), code, k)
			cut := newTestBlock(t, rand.New(rand.NewPCG(1, 1)), code, k)
			var edges Edges
			if tails {
				whole.Terminate(whole.cells[k:], whole.parity[k:], &edges)
			}
			w, ends := NewWindows(cut.SISO, Cuts{SubBlocks: 1, Window: k}), edges
			for round := range 3 {
				whole.Pass(whole.cells, whole.parity, &edges, &whole.scale, whole.clip, whole.decided)
				w.Pass(cut.cells, cut.parity, &ends, &cut.scale, cut.clip, cut.decided)
				if !slices.Equal(whole.cells, cut.cells) || !slices.Equal(whole.decided, cut.decided) {
					t.Fatalf("tails %v: pass %d differs", tails, round)
				}
			}
		}
	})
}
