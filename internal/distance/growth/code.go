package growth

import (
	"slices"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/arith"
	"github.com/arpsearch/arpsearch/internal/trellis"
)

// Code is a turbo code as the walker sees it: an interleaver, and a weight for
// each bit of the mother code.
//
// Each position also has a rank, at first 0. A walk leaves zero the positions
// below the rank of its root. That is how a proof bans the roots that are
// done, and how a search hides the layers that it has not placed.
type Code struct {
	K int
	// Period is the shortest rotation that maps the code onto itself: K if
	// there is none. Connect does not update it.
	Period int

	trellis  *trellis.Trellis
	circular bool
	// sections has the positions of each trellis twice over, so that a walk from
	// any origin needs no reduction modulo K.
	sections [2][]section
	// patterns lists the distinct parity weights of a trellis section.
	patterns []pattern
	// tail is the weight of the tail bits, by the state before them.
	tail [2][trellis.MaxStates]int
	// classes is the period of each trellis' bound tables.
	classes [2]int
}

// section is one step of one trellis.
type section struct {
	counterpart int32 // the same input bit in the other trellis
	rank        int32
	pattern     uint16
	class       uint8
	systematic  uint8
}

// pattern is the parity weight of each branch, by state and input.
type pattern [trellis.MaxStates][2]uint16

// NewCode prepares a valid design.
func NewCode(d design.Turbo) *Code {
	weights := make([]uint8, d.Layout().Len())
	for _, bit := range d.Sent() {
		weights[bit]++
	}
	return NewWeighted(d, weights)
}

// NewWeighted prepares a valid design in which bit i of the mother code counts
// weights[i] times, whatever the masks say.
func NewWeighted(d design.Turbo, weights []uint8) *Code {
	l := d.Layout()
	c := &Code{K: d.K, trellis: trellis.New(d.Component.Feedback, d.Component.Feedforward), circular: l.Tail == 0}
	type streams [16]uint8
	known := map[streams]uint16{}
	for t := range 2 {
		c.sections[t] = make([]section, 2*c.K+1)
		for i := range c.K {
			var key streams
			for j := range l.Parities {
				key[j] = weights[l.Parity(t, j, i)]
			}
			id, ok := known[key]
			if !ok {
				id = uint16(len(c.patterns))
				known[key] = id
				c.patterns = append(c.patterns, c.newPattern(key[:l.Parities]))
			}
			c.sections[t][i].pattern, c.sections[t][i+c.K].pattern = id, id
		}
		c.weighTail(t, l, weights)
	}
	for i, w := range weights[:c.K] {
		c.sections[0][i].systematic, c.sections[0][i+c.K].systematic = w, w
	}
	pi := d.Permutation()
	for i, natural := range pi {
		c.Connect(i, natural, 0)
	}
	c.Period = c.findPeriod(pi)
	for t := range 2 {
		c.setClasses(t, c.chooseClasses(t))
	}
	return c
}

func (c *Code) newPattern(streams []uint8) (p pattern) {
	for s := range c.trellis.States {
		for u := range 2 {
			for j, w := range streams {
				p[s][u] += c.trellis.Parity[s][u] >> j & 1 * uint16(w)
			}
		}
	}
	return p
}

func (c *Code) weighTail(t int, l design.Layout, weights []uint8) {
	for start := range c.trellis.States {
		s := uint8(start)
		for step := range l.Tail {
			u := c.trellis.Tail[s]
			c.tail[t][start] += int(u) * int(weights[l.TailInput(t, step)])
			for j := range l.Parities {
				c.tail[t][start] += int(c.trellis.Parity[s][u]>>j&1) * int(weights[l.Parity(t, j, c.K+step)])
			}
			s = c.trellis.Next[s][u]
		}
	}
}

// Clone returns a copy that can be changed on its own.
func (c *Code) Clone() *Code {
	clone := *c
	clone.sections = [2][]section{slices.Clone(c.sections[0]), slices.Clone(c.sections[1])}
	return &clone
}

// Connect sets Pi(i) = natural and gives that bit a rank. The positions that a
// walk may use must be connected one to one.
func (c *Code) Connect(i, natural, rank int) {
	first, second := c.sections[0][natural], c.sections[1][i]
	first.counterpart, first.rank = int32(i), int32(rank)
	second.counterpart, second.rank, second.systematic = int32(natural), int32(rank), first.systematic
	c.sections[0][natural], c.sections[0][natural+c.K] = first, first
	c.sections[1][i], c.sections[1][i+c.K] = second, second
}

// SetRank gives a rank to the bit at a natural position.
func (c *Code) SetRank(natural, rank int) {
	c.Connect(int(c.sections[0][natural].counterpart), natural, rank)
}

// findPeriod returns the least rotation of the natural order that turns the
// interleaved order as a whole too, and keeps every weight in place.
func (c *Code) findPeriod(pi []int) int {
	if !c.circular {
		return c.K
	}
	inverse := design.Inverse(pi)
	for _, period := range arith.Divisors(c.K) {
		step, ok := design.Advance(inverse, period)
		for i := 0; ok && i < c.K; i++ {
			a, b := c.sections[0][i], c.sections[0][i+period]
			sameFirst := a.pattern == b.pattern && a.systematic == b.systematic
			ok = sameFirst && c.sections[1][i].pattern == c.sections[1][i+step].pattern
		}
		if ok {
			return period
		}
	}
	return c.K
}

// chooseClasses picks the period of a trellis' tables. They take the lightest
// weights in each class, so any period is sound; the best one gives up least,
// and is the code's own where that is short, so that bans can tighten them.
func (c *Code) chooseClasses(t int) int {
	if c.Period <= design.MaxPeriod/4 && c.Period < c.K {
		return c.Period
	}
	// A longer period must keep this share more to pay for its larger tables.
	const gain = 1.01
	sections := c.sections[t][:c.K]
	weight := make([]int, len(c.patterns))
	for id, p := range c.patterns {
		for _, branches := range p {
			weight[id] += int(branches[0] + branches[1])
		}
	}
	best, bestKept := 1, -1.0
	for period := 1; period <= min(design.MaxPeriod, c.K); period++ {
		if c.circular && c.K%period != 0 {
			continue
		}
		kept := 0
		for class := range period {
			parity, systematic, count := weight[sections[class].pattern], sections[class].systematic, 0
			for i := class; i < c.K; i += period {
				parity, systematic = min(parity, weight[sections[i].pattern]), min(systematic, sections[i].systematic)
				count++
			}
			kept += count * (parity + c.trellis.States*int(systematic))
		}
		if float64(kept) > gain*bestKept {
			best, bestKept = period, float64(kept)
		}
	}
	return best
}

// SetClasses makes the tables of both trellises periodic with the given number
// of classes, at most 256, which must divide K in a tail-biting code.
func (c *Code) SetClasses(classes int) {
	c.setClasses(0, classes)
	c.setClasses(1, classes)
}

func (c *Code) setClasses(t, classes int) {
	c.classes[t] = classes
	for i := range c.sections[t] {
		c.sections[t][i].class = uint8(i % classes)
	}
}
