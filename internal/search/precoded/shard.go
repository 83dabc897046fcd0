package precoded

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/arith"
	"github.com/arpsearch/arpsearch/internal/distance/relax"
	"github.com/arpsearch/arpsearch/internal/rng"
	"github.com/arpsearch/arpsearch/metrics/ptc"
	"github.com/arpsearch/arpsearch/metrics/span"
)

// candidate is the result of a shard.
type candidate struct {
	Interleaver design.Interleaver `json:"interleaver"`
	// ID is that of the design with this Pi1.
	ID string `json:"id"`
	figure
	// Girths are the effective one and those of Pi12 and Pi1, and Span is the
	// lesser of theirs.
	Girths [3]int `json:"girths"`
	Span   int    `json:"span"`
}

// compare puts the better candidate first.
func (p *problem) compare(a, b candidate) int {
	if p.paper {
		merits := func(c candidate) []int { return []int{c.Span, c.Girths[1], c.Girths[0], c.Girths[2]} }
		return cmp.Or(slices.Compare(merits(b), merits(a)), cmp.Compare(a.ID, b.ID))
	}
	return cmp.Or(a.compare(b.figure), slices.Compare(b.Girths[:], a.Girths[:]), b.Span-a.Span, cmp.Compare(a.ID, b.ID))
}

// builder is a Pi1 whose layers are being moved.
type builder struct {
	*problem
	random *rand.Rand
	k      int
	step   int // P
	shifts []int
	// base[i] is P*i modulo K.
	base []int
}

// Shard draws a Pi1, raises its span, and gives up an eighth of that to leave
// the layers room for the moves that raise the distance.
func (p *problem) Shard(ctx context.Context, number int) (candidate, error) {
	random, offset := rng.New(p.seed, shardStream, uint64(number)), p.offsets[number%len(p.offsets)]
	if p.paper {
		return p.widest(ctx, random, offset), nil
	}
	b := p.draw(random, offset)
	c := b.strengthen(ctx, b.widen()*7/8)
	c.ID = p.with(c.Interleaver).ID()
	return c, nil
}

// widest is a shard of the paper's step 3: the best of some Pi1 by span and girth alone.
// Its figure only shows progress.
func (p *problem) widest(ctx context.Context, random *rand.Rand, offset int) (best candidate) {
	const draws = 8 // about the work of another shard
	for i := 0; i == 0 || i < draws && ctx.Err() == nil; i++ {
		b := p.draw(random, offset)
		b.widen()
		c := b.candidate(figure{})
		if c.ID = b.design().ID(); i == 0 || p.compare(c, best) < 0 {
			best = c
		}
	}
	best.figure, _ = p.weigh(relax.NewInverse(p.with(best.Interleaver)), figure{Distance: -1}, new(int))
	return best
}

func (b *builder) design() design.Precoded {
	return b.with(design.Interleaver{P: b.step, S: slices.Clone(b.shifts)})
}

func (b *builder) candidate(f figure) candidate {
	d := b.design()
	g := ptc.GeometryOf(d)
	girths := [3]int{g.EffectiveGirth, g.Girths[2], g.Girths[0]}
	return candidate{Interleaver: d.Precoder.Interleaver, figure: f, Girths: girths, Span: min(g.Spans[0], g.Spans[2])}
}

// draw picks a P and a class map, and random shifts. The map keeps punctured
// data bits at the positions where the turbo code was designed to have them, and
// gives the grid to the inputs of the turbo code at an offset within it.
func (p *problem) draw(random *rand.Rand, offset int) *builder {
	b := &builder{problem: p, random: random, k: len(p.pi2)}
	// The step from one period to the next is the same in every layer, so no
	// shift can mend a P that makes it short.
	const draws = 4
	widest := -1
	for tried := 0; tried < draws; {
		step := 1 + b.random.IntN(b.k-1)
		if arith.GCD(step, b.k) != 1 {
			continue
		}
		regular := func(step int) int {
			if b.k == b.q {
				return 0
			}
			return span.Of(design.Interleaver{P: step, S: []int{0}}, b.k/b.q)
		}
		if least := min(regular(step), regular(step*arith.Mod(b.code.Turbo.Interleaver.P, b.k))); least > widest {
			widest, b.step = least, step
		}
		tried++
	}
	b.base = design.Interleaver{P: b.step, S: []int{0}}.Permutation(b.k)
	grid := max(b.code.Precoder.Grid, 1)
	sorted := func(offset int) []int {
		kind := func(class int) int {
			return 2*int(b.code.Turbo.Masks.X[class%len(b.code.Turbo.Masks.X)]) + min(arith.Mod(class-offset, grid), 1)
		}
		order := b.random.Perm(b.q)
		slices.SortStableFunc(order, func(x, y int) int { return kind(x) - kind(y) })
		return order
	}
	layers, classes := sorted(offset), sorted(grid-1)
	b.shifts = make([]int, b.q)
	for i, layer := range layers {
		b.shifts[layer] = arith.Mod(classes[i]+b.q*b.random.IntN(b.k/b.q)-b.base[layer], b.k)
	}
	return b
}

// spanDeficits returns, for each multiple of Q that could be added to a layer's
// shift, how far pairs of that layer and another would fall short of a span, in
// Pi1 and Pi12 together.
func (b *builder) spanDeficits(layer, wanted int) []int {
	costs := make([]int, b.k/b.q)
	pi1 := func(i int) int { return b.base[i] + b.shifts[i%b.q] }
	for _, order := range [2]func(int) int{func(i int) int { return i }, func(i int) int { return b.pi2[i] }} {
		own := 0
		for order(own)%b.q != layer {
			own++
		}
		for gap := 1 - wanted; gap < wanted; gap++ {
			other, room := order(arith.Mod(own+gap, b.k)), wanted-max(gap, -gap)
			if other%b.q == layer {
				continue
			}
			// Adding m*Q leaves the two this far apart: -apart + m*Q.
			apart := arith.Mod(pi1(other)-pi1(order(own)), b.k)
			for m := (apart - room + b.k) / b.q; m*b.q < apart+room+b.k; m++ {
				off := m*b.q - apart - b.k
				costs[m%len(costs)] += max(room-max(off, -off), 0)
			}
		}
	}
	return costs
}

// widestShift returns the least span deficit of a layer, and one of the shifts that have it.
func (b *builder) widestShift(layer, wanted int) (shift, cost int) {
	costs := b.spanDeficits(layer, wanted)
	cost, ties := slices.Min(costs), 0
	for m, c := range costs {
		if c != cost {
			continue
		}
		ties++
		if b.random.IntN(ties) == 0 {
			shift = (b.shifts[layer] + m*b.q) % b.k
		}
	}
	return shift, cost
}

// widen raises the span that the layers keep from each other as far as it can,
// and returns it. Each round moves every layer to its widest shift; after four rounds
// without success, one layer jumps at random.
func (b *builder) widen() (reached int) {
	const patience = 40 // rounds over the layers
	kept := slices.Clone(b.shifts)
	for round := 0; round < patience && reached*reached < 2*b.k; round++ {
		total := 0
		for _, layer := range b.random.Perm(b.q) {
			shift, cost := b.widestShift(layer, reached+1)
			b.shifts[layer], total = shift, total+cost
		}
		if total == 0 {
			reached, round = reached+1, 0
			copy(kept, b.shifts)
		} else if round%4 == 3 {
			layer := b.random.IntN(b.q)
			b.shifts[layer] = (b.shifts[layer] + b.q*b.random.IntN(b.k/b.q)) % b.k
		}
	}
	b.shifts = kept
	return reached
}

// strengthen moves layers within a span, and keeps each move that leaves the
// figure, and then the girths, no worse.
func (b *builder) strengthen(ctx context.Context, wanted int) candidate {
	// The budget counts rotations weighed, and charges the girths as geometryWork for each bit.
	const moves, budget, geometryWork = 400, 16_000_000, 32
	v, work := relax.NewInverse(b.design()), 0
	place := func(layer, shift int) {
		b.shifts[layer] = shift
		for i := layer; i < b.k; i += b.q {
			v.Pi1[i] = (b.base[i] + shift) % b.k
		}
	}
	first, _ := b.weigh(v, figure{Distance: -1}, &work)
	best := b.candidate(first)
	for move := 0; move < moves && work < budget && ctx.Err() == nil; move++ {
		layer := b.random.IntN(b.q)
		was := b.shifts[layer]
		shift, cost := b.widestShift(layer, wanted)
		if cost > 0 || shift == was {
			continue
		}
		place(layer, shift)
		if f, ok := b.weigh(v, best.figure, &work); ok {
			work += geometryWork * b.k
			if c := b.candidate(f); f != best.figure || slices.Compare(c.Girths[:], best.Girths[:]) >= 0 {
				best = c
				continue
			}
		}
		place(layer, was)
	}
	return best
}
