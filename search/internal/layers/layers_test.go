package layers

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/arith"
	"github.com/arpsearch/arpsearch/internal/sample"
	"github.com/arpsearch/arpsearch/metrics/dmin"
	"github.com/arpsearch/arpsearch/metrics/girth"
	"github.com/arpsearch/arpsearch/metrics/span"
)

// TestSpanAndGirthOfTheLastLayer holds the tests on a layout to the public metrics.
func TestSpanAndGirthOfTheLastLayer(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 5))
	for range 300 {
		il, k := sample.ARP(r)
		q, p := len(il.S), arith.Mod(il.P, k)
		l := layout{k: k, q: q, p: p, inverse: arith.Inverse(p, k), shifts: slices.Repeat([]int{absent}, q), owner: slices.Repeat([]int{absent}, q)}
		wantSpan, wantGirth := span.Of(il, k), girth.Of(il, k)
		keepsSpan, hasCycle := [2]bool{LatticeSpan(k, q, p) >= wantSpan, LatticeSpan(k, q, p) > wantSpan}, [2]bool{}
		var finder cycleFinder
		for layer, shift := range il.S {
			shift = arith.Mod(shift, k)
			class := (p*layer + shift) % q
			for more := range 2 {
				keepsSpan[more] = keepsSpan[more] && slices.Contains(l.appendShifts(nil, layer, class, wantSpan+more, make([]bool, k/q)), shift)
			}
			l.shifts[layer], l.owner[class] = shift, layer
			for more := range 2 {
				found, _ := finder.shorter(&l, layer, wantGirth+more)
				hasCycle[more] = hasCycle[more] || found
			}
		}
		if keepsSpan != [2]bool{true, false} || hasCycle != [2]bool{false, true} {
			t.Fatalf("K=%d %+v, span %d, girth %d: span kept %v, cycles %v", k, il, wantSpan, wantGirth, keepsSpan, hasCycle)
		}
	}
}

// TestBookkeeping checks that after many moves the builder's list is the truth.
func TestBookkeeping(t *testing.T) {
	code := func(k int, termination design.Termination, x, y design.Mask) design.Turbo {
		return design.Turbo{K: k, Component: design.StandardComponent(1), Termination: termination, Masks: design.Masks{X: x, Parity: []design.Mask{y}}}
	}
	for name, c := range map[string]struct {
		members   []design.Turbo
		q         int
		inputList bool
	}{
		"inputList":           {[]design.Turbo{code(48, design.TailBiting, "1", "1000")}, 8, true},
		"punctured":           {[]design.Turbo{code(64, design.TailBiting, "01111111", "10001010")}, 8, false},
		"growth":              {[]design.Turbo{code(96, design.TailBiting, "1", "1")}, 8, false},
		"tails":               {[]design.Turbo{code(56, design.Tails, "1", "10")}, 4, false},
		"masks longer than Q": {[]design.Turbo{code(48, design.TailBiting, "1", "10001001")}, 4, true},
		"family":              {[]design.Turbo{code(64, design.TailBiting, "1", "1000"), code(64, design.TailBiting, "1", "1110")}, 8, true},
	} {
		problem := &Problem{Members: c.members, FreeMap: true}
		for class := range c.q {
			problem.ClassMap = append(problem.ClassMap, class)
		}
		settings := Settings{P: 11, MinSpan: 3, Tests: []Test{{Engine: Sieve}, exhaustive}, Budget: 2_000_000}
		if !problem.sievable() {
			settings.Tests = settings.Tests[1:]
		}
		b := New(t.Context(), problem, settings, slices.Repeat([]int{2}, len(c.members)), rand.New(rand.NewPCG(6, 6)))
		if !b.Build(problem.ClassMap) {
			t.Fatalf("%s: no build", name)
		}
		best, passed := b.Improve()
		if hasList := problem.inputList(0, b.limits[0]) != nil; !passed || hasList != c.inputList {
			t.Errorf("%s: passed %v, inputList %v", name, passed, hasList)
		}
		for member, d := range c.members {
			d.Interleaver = best.Interleaver
			truth, err := dmin.Exact(t.Context(), d, dmin.Options{})
			// With tails the sieve and growth count rotations differently.
			f := best.Figures[member]
			counted := f.Multiplicity != 0 && d.Termination == design.TailBiting
			if err != nil || f.Distance > truth.Upper || f.Multiplicity != 0 && f.Distance != truth.Upper || counted && f.Multiplicity != truth.Multiplicity || truth.Upper < 4 {
				t.Errorf("%s: the builder believes %+v; the truth is %+v, %v", name, f, truth, err)
			}
		}
	}
}
