package couples

import (
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/kernel/minplus"
	"github.com/arpsearch/arpsearch/internal/trellis"
)

// lanes is four weights of 16 bits each, in quarters. They differ in how the two
// trellises share the systematic weight of a free symbol.
type lanes = uint64

const (
	// unit is the weight of one bit in every lane.
	unit lanes = 4 * 0x0001000100010001
	// tops holds the bits that a lane sets when it passes the limit.
	tops lanes = 0x8000800080008000
)

// shares is the part of a free bit that each trellis pays: half, all, nothing, and
// three quarters or one. A trellis with no uncovered symbol needs no free one, and
// the bound is then best where the other pays all.
var shares = [2]uint32{0x03_00_04_02, 0x01_04_00_02}

// bias returns the weight from which a walk starts, so that over needs no limit.
func bias(limit int) lanes { return tops - unit/4 - lanes(limit)*unit }

func over(weight lanes) bool { return weight&tops != 0 }

// ones is the systematic weight of each symbol, and the weight of each pair of parities.
var ones = [4]uint32{0, 1, 1, 2}

const (
	// farthest is the gap from which two symbols are bounded apart. Half of it is
	// enough steps for a path without input to cost more than a return to state 0.
	farthest = 48
	// maxGaps bounds the classes times the gaps, and so the tables to 128 MB.
	maxGaps = 1 << 15
)

// vector holds a cost for each state, as package minplus has them.
type vector [trellis.MaxStates]uint32

var zeros vector

// only returns the costs of a path that must be in one state.
func only(state uint8) (v vector) {
	for s := range v {
		v[s] = minplus.Infinite
	}
	v[state] = 0
	return v
}

// The directions of a walk along a trellis.
const (
	forward = iota
	backward
)

// Tables bounds the weights of free stretches of trellis. It depends on the states
// and the puncturing, not on the interleaver, and is safe for concurrent use.
type Tables struct {
	trellis *trellis.Couples
	kernel  minplus.Kernel
	// far is the least gap that has no matrix of its own.
	far int32
	// sent says for each step which of Y and W are sent, as trellis.Parity has them.
	sent []uint8
	// times holds the tables of each trellis at each time. Times with the same
	// puncturing for far steps on both sides share them.
	times [2][]*class
	// symbols holds the matrix of a step with a fixed symbol, by direction, sent and symbol.
	symbols [2][4][4][]uint32
	// weights is the parity weight of each branch, by sent.
	weights [4][trellis.MaxStates][4]lanes
}

// class is the tables of one time, which lies between two steps.
type class struct {
	// gaps holds, for each direction and each gap of 0 to far free steps, the least
	// costs between the state here (the row) and that at the other end. Each row of
	// the last matrix repeats an entry of away.
	gaps [2][]uint32
	// away is the least cost of far/2 free steps from each state.
	away [2]vector
	// lone is the least cost of each symbol in the next step, with no other within reach.
	lone [4]lanes
}

// NewTables prepares the codes that are punctured as the valid design d is.
func NewTables(d design.DoubleBinary) *Tables {
	tb := &Tables{trellis: trellis.NewCouples(d.States), kernel: minplus.New(d.States)}
	tb.sent = make([]uint8, d.Couples())
	// A buffer may end between Y1 and Y2. Here that step counts as punctured in
	// both; the walk itself has the true weights.
	both := Sent(d)
	for i := range tb.sent {
		tb.sent[i] = both[0][i] & both[1][i]
	}
	for sent := range uint8(4) {
		tb.weighBranches(sent)
	}
	tb.far = farthest
	first, classes := tb.classify()
	for classes*int(tb.far) > maxGaps {
		tb.far = tb.far / 4 * 2
		first, classes = tb.classify()
	}
	for t := range 2 {
		tb.fill(t, first)
	}
	return tb
}

// Sent returns, for each encoder and step, 1 if its Y is sent plus 2 if its W is.
func Sent(d design.DoubleBinary) [2][]uint8 {
	sent := [2][]uint8{make([]uint8, d.Couples()), make([]uint8, d.Couples())}
	for _, place := range d.Sent() {
		if place >= d.K {
			sent[place/d.K-1][place%d.K/2] |= 1 << (place % 2)
		}
	}
	return sent
}

func (tb *Tables) weighBranches(sent uint8) {
	states := tb.trellis.States
	for u := range 4 {
		ahead, back := tb.impassable(), tb.impassable()
		for s := range states {
			next, weight := int(tb.trellis.Next[s][u]), ones[tb.trellis.Parity[s][u]&sent]
			tb.weights[sent][s][u] = lanes(weight) * unit
			ahead[s*states+next], back[next*states+s] = weight*0x04040404, weight*0x04040404
		}
		tb.symbols[forward][sent][u], tb.symbols[backward][sent][u] = ahead, back
	}
}

func (tb *Tables) impassable() []uint32 {
	m := make([]uint32, tb.trellis.States*tb.trellis.States)
	for i := range m {
		m[i] = minplus.Infinite
	}
	return m
}

// wrap returns the time on the circle.
func (tb *Tables) wrap(time int) int {
	n := len(tb.sent)
	return (time%n + n) % n
}

// classify returns for each time the first that has the same puncturing around it.
func (tb *Tables) classify() (first []int, classes int) {
	known, window := map[string]int{}, make([]uint8, 2*tb.far)
	for time := range tb.sent {
		for i := range window {
			window[i] = tb.sent[tb.wrap(time-int(tb.far)+i)]
		}
		if _, seen := known[string(window)]; !seen {
			known[string(window)] = time
		}
		first = append(first, known[string(window)])
	}
	return first, len(known)
}

// fill builds the classes of trellis t.
func (tb *Tables) fill(t int, first []int) {
	var free [2][4][]uint32 // the matrix of a step with any input, by direction and sent
	for direction := range free {
		for sent := range free[direction] {
			free[direction][sent] = tb.impassable()
			for u, m := range tb.symbols[direction][sent] {
				for i, cost := range m {
					if cost != minplus.Infinite {
						free[direction][sent][i] = cost + ones[u]*shares[t]
					}
				}
			}
		}
	}
	times := make([]*class, len(first))
	for time, like := range first {
		if like == time {
			times[time] = &class{}
			tb.fillGaps(times[time], time, forward, &free[forward])
			tb.fillGaps(times[time], time, backward, &free[backward])
		}
		times[time] = times[like]
	}
	for time, c := range times {
		if first[time] != time {
			continue
		}
		before, after := &c.away[backward], &times[tb.wrap(time+1)].away[forward]
		for u, m := range tb.symbols[forward][tb.sent[time]] {
			c.lone[u] = tb.kernel.ProductDot(&before[0], &m[0], &after[0])
		}
	}
	tb.times[t] = times
}

func (tb *Tables) fillGaps(c *class, time, direction int, free *[4][]uint32) {
	states, far := tb.trellis.States, int(tb.far)
	gaps := make([]uint32, (far+1)*states*states)
	row := func(gap, s int) []uint32 { return gaps[(gap*states+s)*states:][:states] }
	for s := range states {
		start := only(uint8(s))
		copy(row(0, s), start[:])
		for gap := 1; gap < far; gap++ {
			step := time + gap - 1
			if direction == backward {
				step = time - gap
			}
			tb.kernel.Product(&row(gap, s)[0], &row(gap-1, s)[0], &free[tb.sent[tb.wrap(step)]][0], &zeros[0])
		}
		c.away[direction][s] = minplus.Infinite
		for _, cost := range row(far/2, s) {
			c.away[direction][s] = minplus.Min(c.away[direction][s], cost)
		}
		for to := range states {
			row(far, s)[to] = c.away[direction][s]
		}
	}
	c.gaps[direction] = gaps
}
