// Package sieve finds light codewords of a partly built ARP turbo code, some tens
// of times faster than package growth and without its guarantee.
//
// It grows the same graph of error events, but takes whole events from a table
// where growth walks the trellis. An open 1 is one that a trellis has yet to
// cover. An event through it opens its other ones in the other trellis, and the
// graph can close only where two open ones land near enough to share an event.
// Such coincidences are rare. So the sieve tries all of the few events that are
// light enough without one, and looks up the rest by the offset that a
// coincidence needs. It computes the interleaver from P and the shifts, so
// moving a layer costs nothing.
//
// What it reports is a real codeword of at most the reported weight. It misses
// those with more cycles than were asked for or an event that the table lacks,
// and many in which two ones share an event in both trellises; a high span leaves
// few of those.
package sieve

import (
	"slices"

	"github.com/arpsearch/arpsearch/internal/arith"
)

// MaxInner is the largest Level.Inner, that of four cycles.
const MaxInner = 6

// Level says how hard to look.
type Level struct {
	// Inner caps the inner ones of a codeword, as in growth.Mode.
	Inner int
	// Surcharge, in twelfths of a unit of weight, is added to the bound for each
	// lone open 1 beyond two. It cuts branches that would need several
	// coincidences in a row, each at the least cost.
	Surcharge int
}

// openOne is a 1 that one trellis has yet to cover.
type openOne struct {
	at    int32
	class uint8
	// neighbours counts the other open ones that an event could join it to, and cost
	// is its part of the bound.
	neighbours uint8
	cost       lanes
}

// openSet is the open ones of one trellis.
type openSet struct {
	n    int
	list [MaxInner + 2]openOne
	// bound is the least cost of covering them, and lone counts those that have
	// no other near.
	bound lanes
	lone  int
}

// Sieve holds an interleaver under construction. It is not safe for concurrent
// use.
type Sieve struct {
	// Steps counts the events tried. A run gives up when it reaches MaxSteps.
	Steps, MaxSteps int64
	// Done, if not nil, ends a run when it is closed.
	Done <-chan struct{}

	k, q int32
	// The bit at x in trellis t is at factor[t]*x + shift[t][class of x] in the
	// other, in class counterpart[t][class of x]. scaled[t] has factor[t] times each offset.
	factor      [2]int32
	scaled      [2][2*maxLength + 1]int32
	shift       [2][MaxQ]int32
	counterpart [2][MaxQ]uint8
	// absent has a bit for each class that no layer has been placed on.
	absent [2]uint64

	*Table
	limit      int
	surcharge  lanes
	ones, word []int32
	visit      func(ones []int32, weight int) bool
	stopped    bool
	// pause is the step at which a run next asks whether to go on.
	pause int64
}

// Reset removes all layers, and sets K, Q and P, which is coprime to K.
func (s *Sieve) Reset(k, q, p int) {
	s.k, s.q = int32(k), int32(q)
	s.factor = [2]int32{int32(arith.Inverse(p, k)), int32(p)}
	for t, factor := range s.factor {
		s.absent[t] = ^uint64(0)
		for i := range s.scaled[t] {
			s.scaled[t][i] = int32(arith.Mod(int(factor)*(i-maxLength), k))
		}
	}
}

// Place sets S[layer], in 0..K-1. The layer must be absent, and land on a class
// that no other has.
func (s *Sieve) Place(layer, shift int) {
	k := int(s.k)
	class := (int(s.factor[1])*layer + shift) % int(s.q)
	s.shift[1][layer], s.counterpart[1][layer] = int32(shift), uint8(class)
	s.shift[0][class], s.counterpart[0][class] = int32((k-shift)*int(s.factor[0])%k), uint8(layer)
	s.absent[0] &^= 1 << class
	s.absent[1] &^= 1 << layer
}

// Remove makes a placed layer absent.
func (s *Sieve) Remove(layer int) {
	s.absent[0] |= 1 << s.counterpart[1][layer]
	s.absent[1] |= 1 << layer
}

// Run passes to visit the codewords up to weight limit that have a 1 in the
// given layer and none in absent ones, until visit returns false. The ones are
// natural positions in rising order, in a slice that is only lent. A codeword
// may come several times, and in several rotations.
func (s *Sieve) Run(tb *Table, level Level, layer, limit int, visit func(ones []int32, weight int) bool) {
	s.Table, s.limit, s.visit = tb, limit, visit
	s.surcharge, s.stopped, s.pause = lanes(level.Surcharge)*laneOnes, false, 0
	natural := (s.times(1, int32(layer)) + s.shift[1][layer]) % s.k
	s.ones = append(s.ones[:0], natural)
	var first, second openSet
	s.add(0, &first, natural, s.counterpart[1][layer])
	s.add(1, &second, int32(layer), uint8(layer))
	weight := tb.systematic[1][layer]
	start := ^laneTops - lanes(limit-weight)*scale*laneOnes - lanes(level.Inner)*tb.penalty
	s.expand(0, &first, &second, start, weight, level.Inner)
}

// goesOn reports whether the run may continue, and sets its next pause.
func (s *Sieve) goesOn() bool {
	const pollSteps = 1 << 16 // about a millisecond
	select {
	case <-s.Done:
		return false
	default:
		s.pause = min(s.Steps+pollSteps, s.MaxSteps)
		return s.Steps < s.MaxSteps
	}
}

// report passes on a finished graph of events. Events that overlap still add up to
// a codeword, in which a 1 that occurs twice cancels.
func (s *Sieve) report(weight int) {
	sorted := append(s.word[:0], s.ones...)
	slices.Sort(sorted)
	s.word = sorted[:0]
	for _, one := range sorted {
		if n := len(s.word); n > 0 && s.word[n-1] == one {
			s.word = s.word[:n-1]
		} else {
			s.word = append(s.word, one)
		}
	}
	if weight <= s.limit && len(s.word) > 0 && !s.visit(s.word, weight) {
		s.stopped = true
	}
}

// times returns x times the factor of trellis t, modulo K.
func (s *Sieve) times(t int, x int32) int32 {
	return int32(uint64(s.factor[t]) * uint64(x) % uint64(s.k))
}

// gap returns b-a on the circle, from -K/2 to K/2, without a branch.
func (s *Sieve) gap(a, b int32) int32 {
	d := b - a + s.k>>1
	d += s.k & (d >> 31)
	d -= s.k & ((s.k - 1 - d) >> 31)
	return d - s.k>>1
}
