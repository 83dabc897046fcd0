package doublebinary

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/arith"
	"github.com/arpsearch/arpsearch/internal/distance/couples"
	"github.com/arpsearch/arpsearch/internal/portable"
	"github.com/arpsearch/arpsearch/internal/rng"
)

const (
	// A shard has stepsPerCouple steps of event growth for each couple and member, of
	// about 50 ns each, up to mostSteps.
	stepsPerCouple = 400_000
	mostSteps      = 400_000_000
	// triesPerStep is about how many flaws are tried in the time of one such step.
	triesPerStep = 2
	// A round ends when so many layers in a row have found no shift, which says that
	// few interleavers are left to it, or when it has met so many flaws.
	mostDeadEnds = 500
	mostFlaws    = 4000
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

func (p problem) runShard(ctx context.Context, tables []*couples.Tables, number int) (best Proposal) {
	q := p.periods[number%len(p.periods)]
	c := climber{
		tester: newTester(ctx, p, tables, q), random: rng.New(p.seed, uint64(number)),
		targets: slices.Repeat([]int{1}, len(p.members)), shifts: make([]int, q), dead: make([]bool, p.couples),
	}
	budget := p.shardSteps
	c.beginRound()
	if !c.repair(budget) {
		return best
	}
	open := make([]int, len(p.members)) // the members whose targets may still rise
	for m := range open {
		open[m] = m
	}
	best = c.proposal()
	for len(open) > 0 && !c.spent(budget) {
		m, before := slices.MinFunc(open, c.byShortfall), c
		before.shifts = slices.Clone(c.shifts)
		c.targets[m]++
		// A member that is stuck must leave the others their share of the work.
		if c.repair(c.steps + (budget-c.steps)/int64(len(open))) {
			best = c.proposal()
			continue
		}
		c = before
		c.targets[m]--
		open = slices.DeleteFunc(open, func(other int) bool { return other == m })
	}
	return best
}

func (c *climber) spent(end int64) bool { return c.steps >= end || c.ctx.Err() != nil }

func (c *climber) proposal() Proposal {
	return Proposal{&design.Interleaver{P: c.p, S: slices.Clone(c.shifts)}, slices.Clone(c.targets)}
}

// byShortfall orders members by their targets, against what their rates allow.
// At 752 couples the standard's distances grow about as the parity to the power 2/3.
func (c *climber) byShortfall(a, b int) int {
	level := func(m int) int {
		k, n := c.members[m].Size()
		return int(1000 * (3*portable.Log(float64(c.targets[m]+1)) - 2*portable.Log(float64(n-k))))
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
			if other := c.anyLayer(false); other >= 0 && deadEnds < mostDeadEnds {
				c.shifts[other] = unplaced
			} else {
				c.beginRound()
				deadEnds = 0
			}
			continue
		}
		f := c.test(design.Interleaver{P: c.p, S: c.shifts}, layer, c.targets)
		if f == nil {
			return c.ctx.Err() == nil
		}
		c.flaws, deadEnds = append(c.flaws, f), 0
		c.shifts[f.layers[c.random.IntN(len(f.layers))]] = unplaced
		if len(c.flaws) == mostFlaws {
			c.beginRound()
		}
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
		free := c.classes[layer] == class || c.classes[layer] == unplaced && !slices.Contains(c.classes, class)
		if free && !c.dead[shift] && c.spreads(layer, shift) {
			c.shifts[layer], c.classes[layer] = shift, class
			return true
		}
	}
	return false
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
}
