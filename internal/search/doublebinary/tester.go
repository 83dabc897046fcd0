package doublebinary

import (
	"context"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/arith"
	"github.com/arpsearch/arpsearch/internal/distance/couples"
)

// rungs is the order in which a test looks for a codeword: with at most so many
// symbols (0 for any number), up to so many eighths of the limit. Most interleavers
// fail by a word that is short and well below it, which is found at once.
var rungs = []struct{ symbols, eighths int }{{2, 8}, {4, 6}, {4, 7}, {4, 8}, {6, 7}, {6, 8}, {0, 8}}

// rungSteps bounds one member's work on one rung, to about two seconds. An interleaver
// that has not failed by then passes; the standard check has the last word.
const rungSteps = 40_000_000

// tester looks for codewords below the targets, in ARPs of one period.
type tester struct {
	problem
	ctx    context.Context
	codes  []*couples.Code // of each member
	walker couples.Walker
	// rotation is, for each member, one of the interleaved order that keeps the code.
	rotation []int
	steps    int64
}

func newTester(ctx context.Context, p problem, tables []*couples.Tables, q int) *tester {
	t := &tester{problem: p, ctx: ctx}
	for m, member := range p.members {
		code := couples.NewCode(member, tables[m])
		// The exchange of A and B has period 2.
		rotation := arith.LCM(arith.LCM(q, 2), code.Puncturing())
		if p.couples%rotation != 0 {
			rotation = p.couples
		}
		t.codes, t.rotation = append(t.codes, code), append(t.rotation, rotation)
	}
	return t
}

// test returns the flaw of a codeword below the targets, or nil if it finds none.
// It looks first at the words with a symbol in the given layer.
func (t *tester) test(il design.Interleaver, layer int, targets []int) *flaw {
	pi := il.Permutation(t.couples)
	for _, rung := range rungs {
		for m := range t.codes {
			if f := t.look(m, il, pi, layer, (targets[m]-1)*rung.eighths/8, rung.symbols); f != nil {
				return f
			}
		}
	}
	return nil
}

func (t *tester) look(member int, il design.Interleaver, pi []int, first, limit, symbols int) (found *flaw) {
	code, q, rotation := t.codes[member], len(il.S), t.rotation[member]
	// The roots go layer by layer, and within one symbol by symbol.
	perLayer := rotation / q
	for i, natural := range pi {
		rank := (i+q-first)%q*3*perLayer + i%rotation/q
		code.Connect(i, natural, [3]int{rank, rank + perLayer, rank + 2*perLayer})
	}
	t.steps += int64(t.couples)
	end := t.steps + rungSteps
	walk := couples.Walk{
		Code: code, Limit: limit, Cap: symbols,
		Visit: func(_ []int32, weight int) bool {
			found = newFlaw(t.walker.Links(), il.S, t.couples)
			found.member, found.weight, found.rotation = member, weight, rotation
			return false
		},
		Poll: func(steps int64) bool {
			t.steps += steps
			return t.steps < end && t.ctx.Err() == nil
		},
	}
	for rank := range 3 * rotation {
		layer, symbol := (first+rank/(3*perLayer))%q, rank/perLayer%3
		walk.Root = 3*pi[layer+rank%perLayer*q] + symbol
		if !t.walker.Run(walk) {
			break
		}
	}
	return found
}
