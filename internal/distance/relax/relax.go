// Package relax finds the light codewords of a precoded code with the
// enumerator of plain turbo codes.
//
// A precoded codeword is a codeword of the inner turbo code with the data in
// place of its systematic bits. Wherever the precoder does not replace a bit,
// the data equals the turbo code's input. So the inner codeword, weighed without
// its systematic bits at the replaced positions, is never the heavier of the
// two. Enumerating that relaxed code up to a weight therefore meets every
// precoded codeword up to that weight.
package relax

import (
	"cmp"
	"slices"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/arith"
	"github.com/arpsearch/arpsearch/internal/distance/growth"
)

// maxDropped is how many positions may lose their weight for each that is
// replaced, for the sake of symmetry. Each one more weakens the relaxed code.
const maxDropped = 2

// Cover is the inner code under some weights, with the positions that walks start
// from. It covers the precoded codewords that it weighs no more than they do.
type Cover struct {
	code *growth.Code
	// systematic is the weight of each input bit.
	systematic []uint8
	roots      []int
}

// Period returns the rotation under which the cover's codewords repeat.
func (c *Cover) Period() int { return c.code.Period }

// weights returns how often each bit of the inner mother code is sent, where an
// input bit stands for the data bit that it comes from; and apart, how often
// each data bit is.
func weights(d design.Precoded, pi1 []int) (mother, data []uint8) {
	mother = make([]uint8, d.Turbo.Layout().Len())
	for _, bit := range d.Turbo.Sent() {
		mother[bit]++
	}
	data = slices.Clone(mother[:len(pi1)])
	for i, from := range pi1 {
		mother[i] = data[from]
	}
	return mother, data
}

// Covers returns covers whose codewords up to any weight, with their rotations,
// include all those of a valid design up to that weight. The first is the one
// to search when time is short.
//
// Symmetry makes enumeration fast, and most precoders break it. If the replaced
// positions fill much of a few residue classes, one cover drops the weight of
// those whole classes. Otherwise one cover takes the codewords that avoid the
// replaced positions, and a slower one starts from each of them.
func Covers(d design.Precoded) []*Cover {
	k, pi1 := d.Turbo.K, d.Precoder.Interleaver.Permutation(d.Turbo.K)
	mother, _ := weights(d, pi1)
	roles := d.Precoder.Roles(k)
	var replaced []int
	for i, from := range pi1 {
		if roles[from] == design.Replaced {
			replaced = append(replaced, i)
		}
	}
	// without drops the weight of each class of a period that has a replaced position.
	without := func(period int) (relaxed []uint8, dropped int) {
		relaxed, seen := slices.Clone(mother), make([]bool, period)
		for _, at := range replaced {
			for i := at % period; i < k && !seen[at%period]; i += period {
				relaxed[i] = 0
				dropped++
			}
			seen[at%period] = true
		}
		return relaxed, dropped
	}
	plain := newCover(d.Turbo, mother, nil)
	if len(replaced) == 0 {
		return []*Cover{plain}
	}
	for _, period := range arith.Divisors(k) {
		if period%plain.Period() != 0 || period > min(design.MaxPeriod, k/4) {
			continue
		}
		if relaxed, dropped := without(period); dropped <= maxDropped*len(replaced) {
			return []*Cover{newCover(d.Turbo, relaxed, nil)}
		}
	}
	relaxed, _ := without(k)
	return []*Cover{plain, newCover(d.Turbo, relaxed, replaced)}
}

// newCover ranks the roots: those listed, in rising order, or by default one
// period of positions. A walk leaves out the roots before its own, so those
// without weight, whose trees are by far the largest, go last.
func newCover(t design.Turbo, mother []uint8, listed []int) *Cover {
	c := &Cover{code: growth.NewWeighted(t, mother), systematic: mother[:t.K]}
	c.roots = slices.DeleteFunc(c.code.ByClass(), func(position int) bool {
		_, found := slices.BinarySearch(listed, position)
		return listed != nil && !found
	})
	slices.SortStableFunc(c.roots, func(a, b int) int { return cmp.Compare(mother[b], mother[a]) })
	c.code.RankRoots(c.roots)
	return c
}

// Root is the start of a walk in a cover.
type Root struct {
	*Cover
	growth.Root
}

// Roots lists the walks that enumerate the covers in a mode.
func Roots(covers []*Cover, mode growth.Mode) (roots []Root) {
	for _, c := range covers {
		for _, root := range c.code.Roots(c.roots, mode) {
			roots = append(roots, Root{c, root})
		}
	}
	return roots
}

// Walk returns the walk from the root up to a weight. It hands visit each
// codeword as its input ones, its relaxed weight, and the part of that which is
// not systematic.
func (r Root) Walk(limit int, visit func(ones []int32, weight, parity int)) growth.Walk {
	walk := r.Root.Walk()
	walk.Limit = limit
	walk.Visit = func(ones []int32, weight int) bool {
		visit(ones, weight, weight-r.Systematic(ones))
		return true
	}
	return walk
}

// Systematic returns the relaxed weight of some input ones themselves.
func (c *Cover) Systematic(ones []int32) (weight int) {
	for _, one := range ones {
		weight += int(c.systematic[one])
	}
	return weight
}

// Canonical returns the one rotation of a codeword that stands for all.
func (c *Cover) Canonical(ones []int32) []int32 {
	canonical, _ := c.code.Canonical(ones)
	return canonical
}

// Parity returns a function that weighs what is not systematic of the inner
// codeword with the given input ones, or returns some number above limit. The
// function is not safe for concurrent use.
func (c *Cover) Parity() func(ones []int32, limit int) int {
	weigher := c.code.NewWeigher()
	return func(ones []int32, limit int) int {
		systematic := c.Systematic(ones)
		return weigher.Weigh(ones, limit+systematic) - systematic
	}
}
