package growth

import (
	"math"
	"slices"

	"github.com/arpsearch/arpsearch/internal/kernel/minplus"
	"github.com/arpsearch/arpsearch/internal/trellis"
)

const (
	// maxHorizon bounds the steps that a table looks ahead, and so the time to
	// build it. A shorter one only weakens the bounds.
	maxHorizon = 128
	// maxMatrixWords bounds the entries of one trellis' matrices, per direction.
	maxMatrixWords = 1 << 19
)

// vector is a cost for each state, as entries of package minplus.
type vector [trellis.MaxStates]uint32

// wideVector is a cost for each state.
type wideVector [trellis.MaxStates]lanes

// Tables holds lower bounds on the cost of any stretch of either trellis. It
// is read-only, so walkers can share it, and it depends on the interleaver
// only through the classes of the positions in use, unless the mode has a window.
type Tables struct {
	mode       Mode
	charges    charges
	rank       int32
	kernel     minplus.Kernel
	branches   [][trellis.MaxStates][2]lanes // by pattern, state and input
	components [2]component
	windows    [2]windowTable
}

// component is the tables of one trellis.
//
// A forward vector (alpha) of a 1 is indexed by the state before that 1 and
// includes its branch; so is a backward vector (beta). A whole event's alpha
// is indexed as if it ended in a 1. No product then has to permute states.
type component struct {
	classes []class
	// far is the gap from which on a path may as well pass through state 0.
	far int32
	// forward holds, for each class and each gap below far, the matrix from an
	// alpha that ends at that class to the state one gap later. backward holds
	// their transposes.
	forward, backward []uint32
	// tailBeta is the cost of ending the block in each state.
	tailBeta vector
	tail     wideVector
	// only[s] is the beta of an event that must be entered in state s.
	only [trellis.MaxStates]vector
	zero vector
}

// class is what the tables know of the positions with one residue.
type class struct {
	// in and out are the cost of reaching, and of leaving, each state at the
	// start of such a position, from and to far away.
	in, out wideVector
	// arrive is in as a vector; leave is out, indexed as an alpha is.
	arrive, leave vector
	// one is the cost of the branch of a 1. alone and aloneBeta are the alpha
	// and beta of a 1 with nothing near, and lone is its whole cost.
	one, alone, aloneBeta vector
	lone                  lanes
	// share is the least that a free 1 is charged here.
	share lanes
}

// NewTables builds the bounds for walks that use the positions of the given
// rank or higher.
func (c *Code) NewTables(mode Mode, rank int) *Tables {
	tb := &Tables{mode: mode, charges: mode.charges(), rank: int32(rank), kernel: minplus.New(c.trellis.States)}
	tb.branches = make([][trellis.MaxStates][2]lanes, len(c.patterns))
	for id, p := range c.patterns {
		tb.branches[id] = tb.price(c.trellis, p)
	}
	for t := range tb.components {
		b := builder{Tables: tb, component: &tb.components[t], trellis: c.trellis, n: tb.kernel.States}
		b.cheapestSections(c, t)
		b.fill(c, t)
		if mode.Window > 0 {
			tb.windows[t] = c.newWindowTable(t, mode.Window, tb.rank)
		}
	}
	return tb
}

// price returns the cost of each branch of a section, without systematic bits.
func (tb *Tables) price(tr *trellis.Trellis, p pattern) (cost [trellis.MaxStates][2]lanes) {
	for s := range tr.States {
		cost[s] = [2]lanes{lanes(p[s][0]) * tb.charges.weight, lanes(p[s][1]) * tb.charges.weight}
		if s != 0 && tr.Next[s][1] != 0 {
			cost[s][1] += tb.charges.inner
		}
	}
	return cost
}

// builder fills the tables of one trellis.
type builder struct {
	*Tables
	*component
	trellis *trellis.Trellis
	n       int // entries in a vector
	// ahead and behind are the matrix of one free step of each class, and its
	// transpose.
	ahead, behind [][]uint32
}

// cheapestSections finds the cheapest section of each class.
func (b *builder) cheapestSections(c *Code, t int) {
	count, tr := c.classes[t], b.trellis
	b.classes = make([]class, count)
	for r := range b.classes {
		id := c.sections[t][r].pattern
		least, systematic := c.patterns[id], math.MaxInt
		for i := r; i < c.K; i += count {
			at := c.sections[t][i]
			if at.rank >= b.rank {
				systematic = min(systematic, int(at.systematic))
			}
			for s := 0; at.pattern != id && s < tr.States; s++ {
				p := c.patterns[at.pattern][s]
				least[s] = [2]uint16{min(least[s][0], p[0]), min(least[s][1], p[1])}
			}
		}
		cl, cost := &b.classes[r], b.price(tr, least)
		if systematic != math.MaxInt {
			cl.share = lanes(systematic) * b.charges.share[t]
		}
		step := slices.Repeat([]uint32{minplus.Infinite}, b.n*b.n)
		cl.one = infinite()
		for s := range tr.States {
			cl.one[s] = saturate(cost[s][1])
			step[s*b.n+int(tr.Next[s][0])] = saturate(cost[s][0])
			if systematic != math.MaxInt {
				step[s*b.n+int(tr.Next[s][1])] = saturate(cost[s][1] + cl.share)
			}
		}
		back := make([]uint32, len(step))
		b.transpose(back, step)
		b.ahead, b.behind = append(b.ahead, step), append(b.behind, back)
	}
}

func infinite() (v vector) {
	for s := range v {
		v[s] = minplus.Infinite
	}
	return v
}

func (b *builder) transpose(dst, m []uint32) {
	n := b.n
	for i := range n {
		for j, entry := range m[i*n : (i+1)*n] {
			dst[j*n+i] = entry
		}
	}
}

// fill computes the vectors of each class, and then the matrices.
func (b *builder) fill(c *Code, t int) {
	tr, count := b.trellis, len(b.classes)
	b.tailBeta = infinite()
	for s := range tr.States {
		b.only[s] = infinite()
		b.only[s][s] = 0
		b.tail[s] = lanes(c.tail[t][s]) * b.charges.weight
		b.tailBeta[s] = saturate(b.tail[s])
	}
	most := max(1, min(maxHorizon, c.K/2+1, maxMatrixWords/(2*count*b.n*b.n)))
	in, inSteps := b.horizon(most, b.ahead, count-1, count-1)
	out, outSteps := b.horizon(most, b.behind, 1, 0)
	if window := b.mode.Window; window > 0 {
		nearIn, _ := b.horizon(window, b.ahead, count-1, count-1)
		nearOut, _ := b.horizon(window, b.behind, 1, 0)
		for r := range b.classes {
			for s := range tr.States {
				in[r][s], out[r][s] = withWindowLane(in[r][s], nearIn[r][s]), withWindowLane(out[r][s], nearOut[r][s])
			}
		}
	}
	for r := range b.classes {
		cl := &b.classes[r]
		cl.arrive, cl.leave, cl.alone, cl.aloneBeta = in[r], infinite(), infinite(), infinite()
		for s := range tr.States {
			cl.in[s], cl.out[s] = minplus.Widen(in[r][s]), minplus.Widen(out[r][s])
			cl.leave[s] = out[r][tr.Next[s][1]]
			cl.alone[s] = minplus.Add(in[r][s], cl.one[s])
			cl.aloneBeta[s] = minplus.Add(cl.one[s], out[(r+1)%count][tr.Next[s][1]])
		}
		cl.lone = b.kernel.Dot(&cl.arrive[0], &cl.aloneBeta[0])
	}
	b.matrices(max(inSteps+outSteps, 2*b.mode.Window))
}

// horizon returns, for each class, the least cost of some number of free steps
// that lead to (or from) each state, with any state at their other end. It adds
// steps until they change nothing, or there are most of them. A class's vector
// extends that of the class `from` places on, by the step `via` places on.
func (b *builder) horizon(most int, steps [][]uint32, from, via int) (costs []vector, length int) {
	count := len(b.classes)
	costs, next := make([]vector, count), make([]vector, count)
	for ; length < most; length++ {
		for r := range next {
			b.kernel.Product(&next[r][0], &costs[(r+from)%count][0], &steps[(r+via)%count][0], &b.zero[0])
		}
		if slices.Equal(costs, next) {
			break
		}
		costs, next = next, costs
	}
	return costs, length
}

// matrices tabulates the short gaps. Over a gap of at least sure steps, the two
// horizons do not overlap, so leaving plus arriving is a lower bound; far is
// the shortest gap from which on the matrices confirm the same.
func (b *builder) matrices(sure int) {
	n, count, size := b.n, len(b.classes), b.n*b.n
	layer := count * size
	b.forward = make([]uint32, layer, layer*max(sure, 1))
	for r := range count {
		for s := range n {
			row := infinite()
			if s < b.trellis.States {
				row[b.trellis.Next[s][1]] = 0
			}
			copy(b.forward[r*size+s*n:], row[:n])
		}
	}
	b.forward = b.forward[:cap(b.forward)]
	for gap := 1; gap < sure; gap++ {
		for r := range count {
			step, at := &b.ahead[(r+gap-1)%count][0], gap*layer+r*size
			for row := at; row < at+size; row += n {
				b.kernel.Product(&b.forward[row], &b.forward[row-layer], step, &b.zero[0])
			}
		}
	}
	for gap := b.mode.Window + 1; b.mode.Window > 0 && gap < sure; gap++ {
		b.confine(gap)
	}
	gaps := max(sure, 1)
	for gaps > 1 && b.separates(gaps-1) {
		gaps--
	}
	b.far, b.forward = int32(gaps), b.forward[:gaps*layer]
	b.backward = make([]uint32, len(b.forward))
	for at := 0; at < len(b.forward); at += size {
		b.transpose(b.backward[at:at+size], b.forward[at:at+size])
	}
}

// withWindowLane returns an entry with the window lane of another.
func withWindowLane(entry, other uint32) uint32 {
	const lane = 0xff << (windowShift / 2)
	return entry&^lane | other&lane
}

// confine makes the window lane of a gap that is longer than a window pay for no position
// outside the windows. Up to two windows long, it lies within those of its ends, unless
// the path is in state 0 at one: that end may be a finished event, which has none.
// Otherwise leaving and arriving look at disjoint steps, and cost nothing from state 0.
// An end of the block has no window either, but it is free in state 0, which caps the least over its states.
func (b *builder) confine(gap int) {
	n, count := b.n, len(b.classes)
	for r := range b.classes {
		m, to := b.forward[(gap*count+r)*n*n:], &b.classes[(r+gap)%count]
		for s := range b.trellis.States {
			for next := range b.trellis.States {
				if gap >= 2*b.mode.Window || b.trellis.Next[s][1] == 0 || next == 0 {
					m[s*n+next] = withWindowLane(m[s*n+next], minplus.Add(b.classes[r].leave[s], to.arrive[next]))
				}
			}
		}
	}
}

// separates reports whether no path over the gap is cheaper than leaving one
// end and arriving at the other.
func (b *builder) separates(gap int) bool {
	n, count := b.n, len(b.classes)
	for r := range b.classes {
		m, to := b.forward[(gap*count+r)*n*n:], &b.classes[(r+gap)%count]
		for s := range b.trellis.States {
			leave := minplus.Widen(b.classes[r].leave[s])
			for next, entry := range m[s*n : s*n+b.trellis.States] {
				// A lane keeps its top bit unless the subtraction borrows it.
				margin := (minplus.Widen(entry) | laneTops) - (leave + to.in[next])
				if margin&laneTops != laneTops {
					return false
				}
			}
		}
	}
	return true
}

// matrix returns the offset of the matrix for a gap that starts at a class.
func (tb *component) matrix(n int, class uint8, gap int32) int {
	return (int(gap)*len(tb.classes) + int(class)) * n * n
}
