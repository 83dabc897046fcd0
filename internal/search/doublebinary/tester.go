package doublebinary

import (
	"cmp"
	"context"
	"slices"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/arith"
	"github.com/arpsearch/arpsearch/internal/distance/couples"
)

// caps is the most symbols of the codewords that event growth looks for in turn; 0 is
// any number. Most interleavers fail by a word of few symbols, which is found sooner so.
var caps = []int{3, 4, 6, 0}

// walkSteps is the work that the walks of one cap get in turn, shared among the members. An interleaver
// that has not failed in the last, of about two seconds, passes; the standard check has the last word.
var walkSteps = []int64{150_000, 2_500_000, 40_000_000}

const (
	// A cap saves no work unless the limit is more than so many times as high.
	limitPerSymbol = 3
	// hopsPerStep is about how many events a graph follows in the time of one step of event growth.
	hopsPerStep = 8
)

// tables is what the shards share of one member.
type tables struct {
	growth *couples.Tables
	hops   [][]hop
}

// trial is one member under test.
type trial struct {
	member int
	code   *couples.Code
	hops   [][]hop
	// rotation is one of the interleaved order that keeps the code.
	rotation int
	// passed is the last interleaver that has reached a target, and that target.
	passed design.Interleaver
	target int
}

// tester looks for codewords below the targets, in ARPs of one period.
type tester struct {
	problem
	ctx    context.Context
	q      int
	trials []*trial // those with the fewest roots first
	graph  *graph
	walker couples.Walker
	steps  int64
	// failures counts, for each member, the flaws that event growth has found.
	failures []int
	// cyclesOnly leaves event growth out.
	cyclesOnly bool
}

func newTester(ctx context.Context, p problem, tables []tables, q int) *tester {
	t := &tester{problem: p, ctx: ctx, q: q, graph: newGraph(p.couples), failures: make([]int, len(p.members))}
	for m, member := range p.members {
		code := couples.NewCode(member, tables[m].growth)
		rotation := t.rotation(code.Puncturing())
		t.trials = append(t.trials, &trial{member: m, code: code, hops: tables[m].hops, rotation: rotation})
	}
	slices.SortStableFunc(t.trials, func(a, b *trial) int { return cmp.Compare(a.rotation, b.rotation) })
	return t
}

// rotation joins a period of the puncturing with Q, and with the exchange of A and B.
func (t *tester) rotation(puncturing int) int {
	if t.couples%2 == 1 {
		return t.couples // the exchange has a seam
	}
	return arith.GCD(arith.LCM(arith.LCM(t.q, 2), puncturing), t.couples)
}

// flawOf describes a member's codeword.
//
// Puncturing without a period has no rotation, but a layer's symbols meet it in nearly all
// its phases. So a word that is light somewhere is taken to be light somewhere still.
func (t *tester) flawOf(m *trial, links []couples.Link, weight int, shifts []int) *flaw {
	f := newFlaw(links, shifts, t.couples)
	f.member, f.weight, f.rotation = m.member, weight, m.rotation
	if m.rotation == t.couples {
		f.rotation = t.rotation(1)
	}
	return f
}

// lay gives the graph one layer of an interleaver, which may be unplaced.
func (t *tester) lay(il design.Interleaver, layer int) {
	for i := layer; i < t.couples; i += t.q {
		t.graph.disconnect(i)
		t.graph.hopped++
	}
	for i := layer; i < t.couples && il.S[layer] != unplaced; i += t.q {
		t.graph.connect(i, (il.P*i+il.S[layer])%t.couples)
		t.graph.hopped += 2
	}
}

// cycle returns the flaw of a cycle below the targets through one of a layer's first so
// many couples, or nil. The graph must have the placed layers of the interleaver, and no others.
func (t *tester) cycle(il design.Interleaver, layer, first int, targets []int) *flaw {
	defer func() { t.steps, t.graph.hopped = t.steps+t.graph.hopped/hopsPerStep, 0 }()
	for _, m := range t.trials {
		for i := layer; i < min(m.rotation, first*t.q); i += t.q {
			for u := uint8(1); u < 4; u++ {
				if links, weight := t.graph.cycle(m.hops, i, u, targets[m.member]-1); links != nil {
					return t.flawOf(m, links, weight, il.S)
				}
			}
		}
	}
	return nil
}

// test returns the flaw of any codeword below the targets, or nil if it finds none.
// It looks first at the words with a symbol in the given layer.
func (t *tester) test(il design.Interleaver, first int, targets []int) *flaw {
	clear(t.graph.across)
	for layer := range t.q {
		t.lay(il, layer)
	}
	for layer := range t.q {
		if f := t.cycle(il, layer, t.couples, targets); f != nil {
			return f
		}
	}
	if t.cyclesOnly {
		return nil
	}
	pi, walks := il.Permutation(t.couples), t.walks(il, targets)
	// Most interleavers fail, so no long walk begins before all the short ones are done.
	for _, steps := range walkSteps {
		var unfinished []walk
		for _, w := range walks {
			f, finished := t.grow(w, il, pi, first, steps/int64(len(t.trials)))
			if f != nil {
				t.failures[w.member]++
				return f
			}
			if !finished {
				unfinished = append(unfinished, w)
			}
		}
		walks = unfinished
	}
	for _, m := range t.trials {
		m.passed, m.target = design.Interleaver{P: il.P, S: slices.Clone(il.S)}, targets[m.member]
	}
	return nil
}

// walk is a search of one member for codewords of at most so much weight and so many symbols.
type walk struct {
	*trial
	limit, symbols int
}

// walks returns those that an interleaver has yet to pass, the lowest caps first.
func (t *tester) walks(il design.Interleaver, targets []int) (walks []walk) {
	for _, most := range caps {
		for _, m := range t.trials {
			w := walk{m, targets[m.member] - 1, most}
			if w.limit <= limitPerSymbol*most {
				w.symbols = 0
			}
			passed := m.target > w.limit && m.passed.P == il.P && slices.Equal(m.passed.S, il.S)
			if !passed && !slices.Contains(walks, w) {
				walks = append(walks, w)
			}
		}
	}
	return walks
}

// grow returns the flaw of a codeword that a walk finds in so many steps, or nil.
func (t *tester) grow(w walk, il design.Interleaver, pi []int, first int, steps int64) (found *flaw, finished bool) {
	// The roots go through the layers in turn, so that a walk that is cut short has met them all.
	for i, natural := range pi {
		rank := 3 * ((i + w.rotation - first) % w.rotation)
		w.code.Connect(i, natural, [3]int{rank, rank + 1, rank + 2})
	}
	t.steps += int64(t.couples)
	end := t.steps + steps
	growth := couples.Walk{
		Code: w.code, Limit: w.limit, Cap: w.symbols,
		Visit: func(_ []int32, weight int) bool {
			found = t.flawOf(w.trial, t.walker.Links(), weight, il.S)
			return false
		},
		Poll: func(steps int64) bool {
			t.steps += steps
			return t.steps < end && t.ctx.Err() == nil
		},
	}
	for rank := range 3 * w.rotation {
		growth.Root = 3*pi[(first+rank/3)%w.rotation] + rank%3
		if !t.walker.Run(growth) {
			return found, false
		}
	}
	return nil, true
}
