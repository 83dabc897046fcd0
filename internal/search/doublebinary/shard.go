package doublebinary

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/arith"
	"github.com/arpsearch/arpsearch/internal/portable"
	"github.com/arpsearch/arpsearch/internal/rng"
)

const (
	// A shard has stepsPerCouple steps of event growth for each couple and member, of
	// about 50 ns each: at 752 couples, enough for several full tests. mostSteps keeps it
	// to about a minute, since an interruption loses the shard.
	stepsPerCouple = 400_000
	mostSteps      = 1_000_000_000
	// After each shardsOfOneSize shards the last climb gets twice the steps, up to mostSteps.
	// The last unit of distance may be had by only a few interleavers in all.
	shardsOfOneSize = 2
	maxDoublings    = 10
	// cyclePatience ends the climb by cycles where interleavers are still plenty. One in ten
	// or twenty passes event growth, and a test costs several times these steps.
	cyclePatience = 1_000_000
	// Each attempt on the way down has one part in descentShare of the steps that are left.
	descentShare = 4
	// triesPerStep is about how many flaws are tried in the time of one such step.
	triesPerStep = 2
	// A round ends when so many layers in a row have found no shift, which says that
	// few interleavers are left to it, or when it has met so many flaws.
	mostDeadEnds, mostFlaws = 100, 4000
	// sampledCouples is how many of a layer's couples are tried for cycles before it is placed,
	// where the puncturing has no period. They meet most of its phases.
	sampledCouples = 12
)

// The standards' tables have no P from these on, by 8 and 16 states, nor a Q0 to Q3 from rcs2Values on.
const (
	rcsSteps   = 64
	rcs2Steps  = 128
	rcs2Values = 16
)

// Proposal is the result of a shard: an interleaver, and the distance of each member
// as far as the shard's tests can tell. It has no distances if the shard found none.
type Proposal struct {
	Interleaver *design.Interleaver `json:"interleaver,omitempty"`
	Distances   []int               `json:"distances,omitempty"`
}

// climber raises the targets one at a time, and repairs the interleaver each time.
type climber struct {
	*tester
	random *rand.Rand
	// targets is the distance wanted of each member.
	targets []int

	// A round keeps P, and each layer's class modulo Q once it has one. What it learns
	// of the shifts holds to its end.
	p, q0   int // Q0 is that of DVB-RCS2's form
	classes []int
	flaws   []*flaw
	// shifts has no known flaw among the layers that are placed.
	shifts []int
	dead   []bool // scratch, by shift
}

// runShard climbs as far as the cycles allow, which is quick, then comes down to what
// event growth confirms, and climbs on with the steps that are left.
func (p problem) runShard(ctx context.Context, tables []tables, number int) Proposal {
	q := p.periods[number%len(p.periods)]
	c := climber{
		tester: newTester(ctx, p, tables, q), random: rng.New(p.seed, uint64(number)),
		targets: slices.Repeat([]int{1}, len(p.members)), shifts: make([]int, q), dead: make([]bool, p.couples),
	}
	c.cyclesOnly = true
	c.beginRound()
	if !c.repair(p.shardSteps) {
		return Proposal{}
	}
	untested := c.proposal()
	c.climb(cyclePatience, p.shardSteps/2)
	c.cyclesOnly = false
	if !c.descend(p.shardSteps) {
		// It is worth a check, but must not displace one that was tested.
		return Proposal{c.proposal().Interleaver, untested.Distances}
	}
	end := min(p.shardSteps<<min(number/shardsOfOneSize, maxDoublings), mostSteps)
	c.climb(end, end)
	return c.proposal()
}

// climb raises the targets one at a time, until each has failed or the steps reach end.
// An attempt has at most patience steps.
func (c *climber) climb(patience, end int64) {
	open := make([]int, len(c.members)) // the members that have not failed
	for m := range open {
		open[m] = m
	}
	for len(open) > 0 && !c.spent(end) {
		m := slices.MinFunc(open, c.byShortfall)
		c.targets[m]++
		// A member that is stuck must leave the others their share of the work.
		if !c.attempt(c.steps + min(patience, (end-c.steps)/int64(len(open)))) {
			c.targets[m]--
			open = slices.DeleteFunc(open, func(other int) bool { return other == m })
		}
	}
}

// descend lowers the targets until an interleaver passes its test, each time that of the member
// which event growth has failed most often for the dB that it gives up: a unit of a high
// distance is worth less. It returns false if the context ends.
func (c *climber) descend(end int64) bool {
	for c.ctx.Err() == nil {
		clear(c.failures)
		if c.attempt(c.steps + max((end-c.steps)/descentShare, 1)) {
			return true
		}
		for m, target := range c.targets {
			c.failures[m] *= target
		}
		m := slices.Index(c.failures, slices.Max(c.failures))
		c.targets[m] -= c.stepDown(m)
	}
	return false
}

// stepDown returns by how much to lower a member's target: a third of the way to the
// distance in hand, or 1. Short codes of 16 states fall far short of their cycles.
func (c *climber) stepDown(member int) int {
	const parts = 3
	m := c.trials[slices.IndexFunc(c.trials, func(m *trial) bool { return m.member == member })]
	il, target := c.interleaver(), c.targets[member]
	for limit := 1; limit <= target-2*parts; limit++ {
		if f, _ := c.grow(walk{m, limit, 0}, il, il.Permutation(c.couples), 0, slices.Max(walkSteps)); f != nil {
			return (target - limit) / parts
		}
	}
	return 1
}

// attempt is repair, but goes back to the interleaver and the round before it if it fails.
func (c *climber) attempt(end int64) bool {
	before := *c
	before.shifts = slices.Clone(c.shifts)
	repaired := c.repair(end)
	if !repaired {
		*c = before
	}
	return repaired
}

func (c *climber) spent(end int64) bool { return c.steps >= end || c.ctx.Err() != nil }

func (c *climber) proposal() Proposal {
	return Proposal{&design.Interleaver{P: c.p, S: slices.Clone(c.shifts)}, slices.Clone(c.targets)}
}

// byShortfall orders members by their targets, against what their rates allow.
// At 752 couples the standard's distances grow about as the parity to the power 2/3. The
// power 1/2 lets the high rates choose first, where a unit of distance is worth most.
func (c *climber) byShortfall(a, b int) int {
	level := func(m int) int {
		k, n := c.members[m].Size()
		return int(1000 * (2*portable.Log(float64(c.targets[m]+1)) - portable.Log(float64(n-k))))
	}
	return level(a) - level(b)
}

// repair moves layers until the interleaver passes its test, or the steps reach end.
func (c *climber) repair(end int64) bool {
	layer, deadEnds := 0, 0
	for !c.spent(end) {
		if missing := c.anyLayer(true); missing >= 0 {
			layer = missing
			if c.place(layer) {
				continue
			}
			deadEnds++
			if other := c.anyLayer(false); other >= 0 && deadEnds < mostDeadEnds && len(c.flaws) < mostFlaws {
				c.set(other, unplaced)
			} else {
				c.beginRound()
				deadEnds = 0
			}
			continue
		}
		f := c.test(c.interleaver(), layer, c.targets)
		if f == nil {
			return c.ctx.Err() == nil
		}
		c.flaws, deadEnds = append(c.flaws, f), 0
		c.set(f.layers[c.random.IntN(len(f.layers))], unplaced)
	}
	return false
}

// anyLayer draws a layer that is missing, or one that is placed. It returns -1 if there is none.
func (c *climber) anyLayer(missing bool) int {
	for _, layer := range c.random.Perm(len(c.shifts)) {
		if (c.shifts[layer] == unplaced) == missing {
			return layer
		}
	}
	return -1
}

// place gives a layer a random shift that keeps the span and has no known flaw.
func (c *climber) place(layer int) bool {
	clear(c.dead)
	tried := 0
	for _, f := range c.flaws {
		if f.weight < c.targets[f.member] {
			tried += f.strike(c.dead, c.shifts, layer)
		}
	}
	first, stride, count := c.shiftsOf(layer)
	c.steps += int64(len(c.flaws)+tried+count)/triesPerStep + 1
	for _, i := range c.random.Perm(count) {
		shift := (first + i*stride) % c.couples
		class := (c.p*layer + shift) % len(c.shifts)
		if !c.mayHave(layer, class) || c.dead[shift] || !c.spreads(layer, shift) {
			continue
		}
		c.set(layer, shift)
		f := c.cycle(c.interleaver(), layer, sampledCouples, c.targets)
		if f == nil {
			c.classes[layer] = class
			return true
		}
		c.flaws = append(c.flaws, f)
		f.strike(c.dead, c.shifts, layer)
		c.set(layer, unplaced)
	}
	return false
}

// mayHave reports whether a layer may read the couples of a class modulo Q.
func (c *climber) mayHave(layer, class int) bool {
	if c.classes[layer] != unplaced {
		return c.classes[layer] == class
	}
	if c.alternate && c.q%2 == 0 && layer%2 == class%2 {
		return false
	}
	return !slices.Contains(c.classes, class)
}

func (c *climber) interleaver() design.Interleaver { return design.Interleaver{P: c.p, S: c.shifts} }

func (c *climber) set(layer, shift int) {
	c.shifts[layer] = shift
	c.lay(c.interleaver(), layer)
}

// spreads reports whether a shift keeps the span among the layers that are placed.
func (c *climber) spreads(layer, shift int) bool {
	q, own := len(c.shifts), (c.p*layer+shift)%c.couples
	for gap := 1 - c.minSpan; gap < c.minSpan; gap++ {
		i := arith.Mod(layer+gap, c.couples)
		other := c.shifts[i%q]
		if i%q == layer {
			other = shift
		}
		apart := max(gap, -gap) + arith.Circular(own, arith.Mod(c.p*i+other, c.couples), c.couples)
		if other != unplaced && gap != 0 && apart < c.minSpan {
			return false
		}
	}
	return true
}

// shiftsOf returns the shifts that a layer may have: count of them, a stride apart.
func (c *climber) shiftsOf(layer int) (first, stride, count int) {
	sixteen := c.members[0].States == 16
	switch {
	case !c.standardForm:
		return 0, 1, c.couples
	case !sixteen && layer == 0:
		return 1, 0, 1
	case !sixteen:
		return 1, 2, c.couples / 2
	case layer == 0:
		return 3, 0, 1
	case layer == 1:
		return 3, 4, rcs2Values
	}
	return 3 + 4*c.q0*c.p, 4, rcs2Values
}

func (c *climber) beginRound() {
	end := c.couples
	if c.standardForm && c.members[0].States == 16 {
		end = min(end, rcs2Steps)
	} else if c.standardForm {
		end = min(end, rcsSteps)
	}
	for c.p = 0; arith.GCD(c.p, c.couples) != 1; {
		c.p = c.random.IntN(end)
	}
	c.q0, c.flaws = c.random.IntN(rcs2Values), nil
	c.classes = slices.Repeat([]int{unplaced}, len(c.shifts))
	copy(c.shifts, c.classes)
	clear(c.graph.across)
}
