package layers

import (
	"slices"

	"github.com/arpsearch/arpsearch/internal/distance/growth"
	"github.com/arpsearch/arpsearch/internal/distance/impulse"
	"github.com/arpsearch/arpsearch/internal/distance/sieve"
	"github.com/arpsearch/arpsearch/internal/kernel"
)

// Engine is a way to find light codewords.
type Engine string

const (
	Sieve    Engine = "sieve"    // joins tabulated error events of the two encoders
	Growth   Engine = "growth"   // grows error events in the two trellises
	Impulses Engine = "impulses" // decodes error impulses, on complete interleavers only
)

// Test is one look for the codewords through a layer.
type Test struct {
	Engine Engine `json:"engine"`
	// Inner caps the inner ones, or is growth.Uncapped.
	Inner int `json:"inner"`
	// ExtraSurcharge adds that many times the usual sieve.Level.Surcharge, which prunes
	// more branches: the test is faster, and misses more codewords.
	ExtraSurcharge int `json:"haste,omitempty"`
}

// The work of each engine, in units of about 20 ns.
const (
	callWork       = 10
	growthStepWork = 3
	// impulseWork is for each bit of a batch of trials.
	impulseWork = 20
)

// tailReach is the number of positions at the end of a long terminated block, in
// either order, that are searched for codewords that run into the tail.
const tailReach = 40

// growthCode is a member's code for package growth, brought up to date on demand.
type growthCode struct {
	code *growth.Code
	// p and shifts are what it holds.
	p      int
	shifts []int
}

// run applies a test of one member to a layer, up to a weight. It adds the codewords
// to the list and their cost to b.spent, and stops once that passes b.allowance.
func (b *Builder) run(test Test, member, layer, limit int) {
	b.Work += callWork
	b.member, b.layer = member, layer
	switch test.Engine {
	case Sieve:
		// A surcharge of a twelfth of the limit loses about one codeword in twenty,
		// and makes the test several times faster.
		b.symmetry, b.sieve.Steps, b.sieve.MaxSteps = b.q, 0, b.Budget-b.Work
		level := sieve.Level{Inner: test.Inner, Surcharge: (1 + test.ExtraSurcharge) * limit}
		b.sieve.Run(b.eventTable(member, test.Inner), level, layer, limit, b.visit)
		b.Work += b.sieve.Steps
	case Growth:
		b.grow(test, limit)
	case Impulses:
		b.decode(limit)
	}
}

// eventTable remembers the problem's tables, to keep its lock out of the scans.
func (b *Builder) eventTable(member, inner int) *sieve.Table {
	slot := &b.events[member][inner]
	if *slot == nil {
		*slot = b.problem.eventTable(member, b.limits[member], inner)
	}
	return *slot
}

func (b *Builder) grow(test Test, limit int) {
	mode := growth.Exact
	if test.Inner != growth.Uncapped {
		mode = growth.Capped(test.Inner, b.limits[b.member])
	} else if r := b.problem.inputList(b.member, b.limits[b.member]); r != nil {
		b.weighInputs(r, limit)
		return
	}
	tables := b.problem.boundTables(b.member, mode)
	walk := growth.Walk{Code: b.growthCode(), Tables: tables, Limit: limit, Visit: b.visit, Poll: b.poll}
	for _, walk.Root = range b.roots() {
		b.Work += callWork
		if !b.walker.Run(walk) {
			return
		}
	}
}

// roots lists natural positions of which every codeword through the layer has
// one, up to rotation. In a long terminated block it lists those near the ends
// instead, and leaves the rest to the sieve.
func (b *Builder) roots() []int {
	b.symmetry = b.period
	if b.problem.terminated() {
		b.symmetry = b.k
	}
	roots := b.rootList[:0]
	if b.symmetry/b.q <= 2*tailReach || b.symmetry < b.k || !b.problem.sievable() {
		for i := b.layer; i < b.symmetry; i += b.q {
			roots = append(roots, b.natural(i))
		}
	} else {
		for i := b.k - tailReach; i < b.k; i++ {
			if b.owner[i%b.q] != absent {
				roots = append(roots, i)
			}
			if b.shifts[i%b.q] != absent {
				roots = append(roots, b.natural(i))
			}
		}
	}
	b.rootList = roots
	return roots
}

// growthCode returns the member's code with the placed layers at rank 1, and all
// else at rank 0.
func (b *Builder) growthCode() *growth.Code {
	m := &b.growthCodes[b.member]
	if m.code == nil {
		m.code, m.shifts = b.problem.code(b.member), slices.Repeat([]int{absent}, b.q)
	}
	connect := func(layer, rank int) {
		for i, natural := layer, (m.p*layer+m.shifts[layer])%b.k; i < b.k; i, natural = i+b.q, (natural+m.p*b.q)%b.k {
			m.code.Connect(i, natural, rank)
		}
		b.Work += int64(b.k / b.q)
	}
	for layer, shift := range m.shifts {
		if shift != absent && (m.p != b.p || shift != b.shifts[layer]) {
			connect(layer, 0)
			m.shifts[layer] = absent
		}
	}
	m.p = b.p
	for layer, shift := range b.shifts {
		if shift != m.shifts[layer] {
			m.shifts[layer] = shift
			connect(layer, 1)
		}
	}
	return m.code
}

// decode runs the error impulses whose first lies in the layer.
func (b *Builder) decode(limit int) {
	d := b.problem.Members[b.member]
	d.Interleaver = b.Interleaver()
	decoder := impulse.NewDecoder(d, b.growthCode(), limit)
	for batch := range slices.Chunk(impulse.Trials(d, b.roots(), impulse.Budget(b.k)/b.q), kernel.Lanes) {
		b.Work += impulseWork * int64(b.k)
		if b.stopped() {
			return
		}
		decoder.Run(batch, limit, func(ones []int32, weight int) { b.note(ones, weight, false) })
	}
}

// note adds a codeword to the list unless it is there, or must pass through the
// layer under test and does not. It reports whether the allowance still holds.
func (b *Builder) note(ones []int32, weight int, through bool) bool {
	b.scratch = append(b.scratch[:0], ones...)
	slices.Sort(b.scratch)
	b.Work += callWork
	w := newWord(b.scratch, b.k, b.q, b.symmetry)
	if through && !w.classes.has(b.natural(b.layer)%b.q) {
		return true
	}
	w.member, w.weight = b.member, weight
	w.cost = b.price(w)
	i := slices.IndexFunc(b.words, func(have word) bool { return have.key == w.key && have.member == w.member })
	if i < 0 {
		b.words = append(b.words, w)
		b.spent += w.cost
	} else if weight < b.words[i].weight {
		b.spent += w.cost - b.words[i].cost
		b.words[i] = w
	}
	return b.spent <= b.allowance && len(b.words) < maxWords
}

// maxWords ends a test of a layout that is far from its limits.
const maxWords = 1 << 12
