package couples

import (
	"slices"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/arith"
)

// Code is a double-binary code as the walker sees it.
//
// Each symbol of each couple has a rank, and a walk uses none that ranks below
// its root. That is how a proof bans the roots that are done.
type Code struct {
	*Tables
	couples int32
	// steps has the steps of each trellis twice over, so that a walk from any
	// origin needs no reduction.
	steps [2][]step
}

// step is one step of one trellis, with the time before it.
type step struct {
	*class
	// counterpart is the step of the other trellis that reads the same couple, and
	// exchanged says that it reads A for B.
	counterpart int32
	exchanged   bool
	// sent is what is sent of its parities, and bounded what the tables take it to be.
	sent, bounded uint8
	rank          [4]int32 // by symbol, as this trellis reads it
}

// seen returns a symbol as the other trellis reads it.
func (s *step) seen(u uint8) uint8 {
	if s.exchanged {
		return u>>1 | u&1<<1
	}
	return u
}

// NewCode prepares a valid design, with the tables of its puncturing. All ranks are 0.
func NewCode(d design.DoubleBinary, tables *Tables) *Code {
	n := d.Couples()
	c := &Code{Tables: tables, couples: int32(n)}
	for t, sent := range Sent(d) {
		for i := range 2*n + 1 {
			c.steps[t] = append(c.steps[t], step{class: tables.times[t][i%n], sent: sent[i%n], bounded: tables.sent[i%n]})
		}
	}
	for i, natural := range d.Interleaver.Permutation(n) {
		c.Connect(i, natural, [3]int{})
	}
	return c
}

// Connect sets Pi(i) = natural, and ranks the symbols 1 to 3 of that couple. For a
// walk, the couples must be connected one to one.
func (c *Code) Connect(i, natural int, ranks [3]int) {
	for lap := 0; lap <= int(c.couples); lap += int(c.couples) {
		first, second := &c.steps[0][natural+lap], &c.steps[1][i+lap]
		first.counterpart, first.exchanged = int32(i), i%2 == 0
		second.counterpart, second.exchanged = int32(natural), i%2 == 0
		for u := uint8(1); u < 4; u++ {
			first.rank[u], second.rank[first.seen(u)] = int32(ranks[u-1]), int32(ranks[u-1])
		}
	}
}

// RankRoots gives the symbols the ranks of their roots. Root 3j+u-1 is symbol u
// of couple j, and stands for its rotations by a period too. The order holds every
// root of one period.
func (c *Code) RankRoots(order []int) {
	ranks := design.Inverse(order)
	for natural, s := range c.steps[0][:c.couples] {
		c.Connect(int(s.counterpart), natural, [3]int(ranks[3*natural%len(order):]))
	}
}

// Clone returns a copy that can be changed on its own.
func (c *Code) Clone() *Code {
	return &Code{c.Tables, c.couples, [2][]step{slices.Clone(c.steps[0]), slices.Clone(c.steps[1])}}
}

// Puncturing returns the least rotation of the steps that keeps the puncturing of both encoders.
func (c *Code) Puncturing() int {
	n := int(c.couples)
	for _, period := range arith.Divisors(n) {
		same := true
		for i := 0; same && i < n; i++ {
			same = c.steps[0][i].sent == c.steps[0][i+period].sent && c.steps[1][i].sent == c.steps[1][i+period].sent
		}
		if same {
			return period
		}
	}
	return n
}

// Period returns the least rotation of the couples that maps the code onto itself.
// It is all of them if the period of a mask does not divide the block.
func (c *Code) Period() int {
	n := int(c.couples)
	inverse := make([]int, n)
	for natural := range inverse {
		inverse[natural] = int(c.steps[0][natural].counterpart)
	}
	for _, period := range arith.Divisors(n) {
		turn, ok := design.Advance(inverse, period)
		for i := 0; ok && i < n; i++ {
			first, second := c.steps[0][i:], c.steps[1][i:]
			samePuncturing := first[0].sent == first[period].sent && second[0].sent == second[turn].sent
			ok = samePuncturing && second[0].exchanged == second[turn].exchanged
		}
		if ok {
			return period
		}
	}
	return n
}
