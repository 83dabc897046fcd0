package layers

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/arith"
	"github.com/arpsearch/arpsearch/internal/distance/growth"
	"github.com/arpsearch/arpsearch/internal/distance/sieve"
)

// unlimited is an allowance that no list of codewords passes.
const unlimited = math.MaxInt64 / 4

// Settings is how a Builder works.
type Settings struct {
	// P must be coprime to K.
	P                 int
	MinSpan, MinGirth int
	// Tests are applied to every placement, in this order. Checks are too dear
	// for that, and are applied to a complete interleaver that is worth keeping.
	Tests, Checks []Test
	// Budget is the work after which the builder stops.
	Budget int64
}

// Builder improves one interleaver. Its course depends only on its inputs and
// its random stream, not on time. It is not safe for concurrent use.
type Builder struct {
	// Work counts what it has done, in units of about 20 ns.
	Work int64

	Settings
	ctx     context.Context
	problem *Problem
	random  *rand.Rand
	layout
	period int

	// words lists the known codewords of the placed layers, for each member up
	// to its limit.
	words  []word
	limits []int
	// prices has, for each member, the cost of a codeword at its limit.
	prices []int64
	// checked has, for each layer and member, the weight up to which Checks have
	// run since the layer last moved.
	checked [][]int

	// The test under way. symmetry is the rotation that it takes to map the code onto
	// itself, spent the cost of the codewords found, and allowance the cost that ends it.
	member, layer, symmetry int
	spent, allowance        int64
	visit                   func(ones []int32, weight int) bool
	poll                    func(steps int64) bool

	sieve       sieve.Sieve
	events      [][sieve.MaxInner + 1]*sieve.Table
	walker      growth.Walker
	growthCodes []growthCode
	cycles      cycleFinder
	excluded    []bool
	scratch     []int32
	rootList    []int
	// scans is the number of layers that fill may still begin.
	scans int
}

// New returns a builder with no layer placed, which will keep track of each
// member's codewords up to its limit.
func New(ctx context.Context, problem *Problem, settings Settings, limits []int, random *rand.Rand) *Builder {
	k, q, members := problem.K(), len(problem.ClassMap), len(problem.Members)
	b := &Builder{
		Settings: settings, ctx: ctx, problem: problem, random: random, period: problem.period(),
		layout: layout{
			k: k, q: q, p: settings.P, inverse: arith.Inverse(settings.P, k),
			shifts: slices.Repeat([]int{absent}, q), owner: slices.Repeat([]int{absent}, q),
		},
		limits: slices.Clone(limits), prices: make([]int64, members), checked: make([][]int, q),
		events: make([][sieve.MaxInner + 1]*sieve.Table, members), growthCodes: make([]growthCode, members),
		excluded: make([]bool, k/q),
	}
	for layer := range b.checked {
		b.checked[layer] = make([]int, members)
	}
	b.reprice()
	b.sieve.Reset(k, q, b.p)
	b.visit = func(ones []int32, weight int) bool { return b.note(ones, weight, true) }
	b.poll = func(steps int64) bool {
		b.Work += growthStepWork * steps
		return !b.stopped()
	}
	return b
}

func (b *Builder) stopped() bool { return b.Work >= b.Budget || b.ctx.Err() != nil }

// Interleaver returns the interleaver, whose layers must all be placed.
func (b *Builder) Interleaver() design.Interleaver {
	return design.Interleaver{P: b.p, S: slices.Clone(b.shifts)}
}

func (b *Builder) place(layer, shift int) {
	b.shifts[layer] = shift
	b.owner[b.natural(layer)%b.q] = layer
	if b.q <= sieve.MaxQ {
		b.sieve.Place(layer, shift)
	}
}

func (b *Builder) remove(layer int) {
	b.owner[b.natural(layer)%b.q] = absent
	b.shifts[layer] = absent
	if b.q <= sieve.MaxQ {
		b.sieve.Remove(layer)
	}
}

// takeOut removes layers, and forgets the codewords through them.
func (b *Builder) takeOut(layers []int) {
	for _, layer := range layers {
		class := b.natural(layer) % b.q
		b.words = slices.DeleteFunc(b.words, func(w word) bool { return w.classes.has(class) })
		b.remove(layer)
	}
}
