package sieve

import (
	"cmp"
	"slices"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/arith"
)

// MaxQ is the longest period that a Table can have.
const MaxQ = 64

// lanes is four costs of 16 bits in units of 1/scale. Lanes 0 and 2 charge a
// new 1 in full to the first trellis, lanes 1 and 3 to the second. Lanes 0 and 1
// add a small penalty for each inner 1 of an event, lanes 2 and 3 a large one.
type lanes = uint64

const (
	scale          = 12
	laneOnes lanes = 0x0001000100010001
	laneTops lanes = 0x8000800080008000
	// never is a cost that no limit allows, and that a few of can be added.
	never = 0x0fff * laneOnes
	// MaxLimit is the largest weight that a Table can serve.
	MaxLimit = 300
)

func over(w lanes) bool { return w&laneTops != 0 }

func least(a, b lanes) lanes {
	notBelow := ((a | laneTops) - b) >> 15 & laneOnes * 0xffff
	return a ^ (a^b)&notBelow
}

func most(a, b lanes) lanes { return a ^ b ^ least(a, b) }

func divide(w lanes, n int) (quotient lanes) {
	for shift := 0; shift < 64; shift += 16 {
		quotient |= w >> shift & 0xffff / lanes(n) << shift
	}
	return quotient
}

// full selects the lanes in which a trellis pays for its new ones in full.
var full = [2]lanes{0x0000ffff0000ffff, 0xffff0000ffff0000}

// event is an error event seen from one of its ones.
type event struct {
	// cost is its parity and penalty, and the systematic bits of its other ones.
	cost lanes
	// floor bounds, for this event and all after it in a list, the cost with
	// the least that covering those ones again can add. apart is the same if
	// each lands far from any other.
	floor, apart lanes
	// classes has a bit for the class of each 1.
	classes uint64
	offset  [maxEventOnes - 1]int16
	class   [maxEventOnes - 1]uint8
	others  uint8
	weight  int16 // parity, and the systematic bits of the other ones
}

// anchor is what a trellis knows of a 1 in one class.
type anchor struct {
	// events lists those through it, by their number of inner ones.
	events [maxEventOnes - 1][]event
	// lone bounds the cost of covering it when no other open 1 is near; share
	// bounds it in any case.
	lone, share lanes
	// pairs has an entry for each offset from -reach to reach, and each has
	// the bound on this 1 when one other is near, at that offset.
	pairs []pair
	each  []lanes
	// partners lists the offsets in events of up to so many inner ones.
	partners [maxEventOnes - 1][]partner
}

// partner is a place where an event through an anchor can have another 1.
type partner struct {
	// floor bounds the events through this partner and all later ones, own
	// those through this one.
	floor, own lanes
	offset     int16
	class      uint8
}

// pair lists the events through two ones, by their number of inner ones.
type pair [maxEventOnes - 1][]*event

// Table lists the light error events of both components of a code whose masks
// repeat after Q steps. It does not depend on the interleaver, except for the
// interleaved classes that carry systematic bits. It is read-only.
type Table struct {
	k, q    int
	limit   int
	reach   int32 // the longest offset in any event
	penalty lanes
	// systematic is the weight of an input 1, by trellis and class.
	systematic [2][]int
	anchors    [2][]anchor
	// again is the share in the other trellis that floors charge a new 1.
	again [2][]lanes
}

// NewTable lists the events for codewords up to weight limit, with at most
// inner inner ones. The interleaver of d is ignored; classMap gives the natural
// class of each interleaved one, and its length Q is a multiple of the period of
// the masks.
func NewTable(d design.Turbo, classMap []int, limit, inner int) *Table {
	q := len(classMap)
	tb := &Table{k: d.K, q: q, limit: limit, systematic: [2][]int{make([]int, q), make([]int, q)}}
	small, large := lanes(scale*limit/20), lanes(scale*limit/7)
	tb.penalty = small | small<<16 | large<<32 | large<<48
	for class, natural := range classMap {
		if d.Masks.X.Sends(natural) {
			tb.systematic[0][natural], tb.systematic[1][class] = 1, 1
		}
	}
	var components [2]component
	for t := range components {
		components[t] = newComponent(d.Component, d.Masks.Of(t), tb.systematic[t])
	}
	length := min(maxLength, d.K/2)

	// The short events tell what a 1 costs in the other trellis at least, and
	// that rules out most long ones.
	var shapes [2][]shape
	for t, c := range components {
		shapes[t] = slices.Concat(c.shapes(2, limit, length, c.systematic), c.shapes(3, limit/2, length, c.systematic))
	}
	charges := [2][]int{tb.charges(0, shapes[1]), tb.charges(1, shapes[0])}
	for t, c := range components {
		shapes[t] = nil
		for ones := 2; ones <= min(maxEventOnes, inner+2); ones++ {
			shapes[t] = append(shapes[t], c.shapes(ones, limit, length, charges[t])...)
		}
		for _, s := range shapes[t] {
			tb.reach = max(tb.reach, int32(s.offsets[s.ones-1]))
		}
		tb.setShares(t, shapes[t])
	}
	for t := range shapes {
		tb.index(t, shapes[t])
	}
	for t := range shapes {
		tb.arrange(t)
	}
	return tb
}

// charges returns, for each class of trellis t, the least that a 1 there adds
// to a codeword if it is alone in one of the other trellis' shapes.
func (tb *Table) charges(t int, other []shape) []int {
	cheapest := [2]int{tb.limit, tb.limit}
	for _, s := range other {
		for _, offset := range s.offsets[:s.ones] {
			sent := tb.systematic[1-t][(s.class+int(offset))%tb.q]
			cheapest[sent] = min(cheapest[sent], s.price)
		}
	}
	charges := make([]int, tb.q)
	for class, sent := range tb.systematic[t] {
		charges[class] = cheapest[sent]
	}
	return charges
}

// own returns the parity and the penalty of a shape.
func (tb *Table) own(s shape) lanes {
	return lanes(s.parity)*scale*laneOnes + lanes(s.ones-2)*tb.penalty
}

func (tb *Table) setShares(t int, shapes []shape) {
	tb.anchors[t] = make([]anchor, tb.q)
	for class := range tb.anchors[t] {
		tb.anchors[t][class].share = never
	}
	for _, s := range shapes {
		share := divide(tb.own(s), s.ones)
		for _, offset := range s.offsets[:s.ones] {
			a := &tb.anchors[t][(s.class+int(offset))%tb.q]
			a.share = least(a.share, share)
		}
	}
}

// inOther returns, by class of trellis t, the least cost that a bound of the other
// trellis gives to a 1 with the same systematic weight.
func (tb *Table) inOther(t int, bound func(*anchor) lanes) []lanes {
	cheapest := [2]lanes{never, never}
	for class, sent := range tb.systematic[1-t] {
		cheapest[sent] = least(cheapest[sent], bound(&tb.anchors[1-t][class]))
	}
	costs := make([]lanes, tb.q)
	for class, sent := range tb.systematic[t] {
		costs[class] = cheapest[sent]
	}
	return costs
}

// index files each shape under each of its ones, and derives the bounds.
func (tb *Table) index(t int, shapes []shape) {
	share := tb.inOther(t, func(a *anchor) lanes { return a.share })
	tb.again[t] = share
	sent := func(class uint8) lanes { return lanes(tb.systematic[t][class]) * scale * laneOnes }
	for class := range tb.anchors[t] {
		a := &tb.anchors[t][class]
		a.lone, a.each = never&full[t]|a.share&^full[t], slices.Repeat([]lanes{never}, int(2*tb.reach+1))
	}
	for _, s := range shapes {
		for _, from := range s.offsets[:s.ones] {
			class := (s.class + int(from)) % tb.q
			e := event{cost: tb.own(s), classes: 1 << class, weight: int16(s.parity)}
			for _, to := range s.offsets[:s.ones] {
				if to == from {
					continue
				}
				other := uint8(arith.Mod(s.class+int(to), tb.q))
				e.offset[e.others], e.class[e.others] = to-from, other
				e.others++
				e.classes |= 1 << other
				e.weight += int16(tb.systematic[t][other])
				e.cost += sent(other)
				e.floor += share[other]
			}
			e.floor += e.cost
			a := &tb.anchors[t][class]
			a.events[s.ones-2] = append(a.events[s.ones-2], e)
			a.lone = least(a.lone, e.floor&full[t]|never&^full[t])
			for j, offset := range e.offset[:e.others] {
				each := &a.each[int32(offset)+tb.reach]
				*each = least(*each, divide(e.floor-sent(e.class[j])-share[e.class[j]], 2)&full[t]|a.share&^full[t])
			}
		}
	}
}

// arrange sorts the events of each anchor, and indexes them by offset.
func (tb *Table) arrange(t int) {
	lone := tb.inOther(t, func(a *anchor) lanes { return a.lone })
	for class := range tb.anchors[t] {
		a := &tb.anchors[t][class]
		a.pairs = make([]pair, len(a.each))
		cheapest := slices.Repeat([]lanes{never}, len(a.each))
		for inner, list := range a.events {
			for i := range list {
				e := &list[i]
				e.apart = e.cost
				for _, other := range e.class[:e.others] {
					e.apart += lone[other]
				}
			}
			slices.SortStableFunc(list, func(x, y event) int { return cmp.Compare(rank(x.apart), rank(y.apart)) })
			for i := range list {
				e := &list[i]
				for _, offset := range e.offset[:e.others] {
					at := int32(offset) + tb.reach
					a.pairs[at][inner], cheapest[at] = append(a.pairs[at][inner], e), least(cheapest[at], e.floor)
				}
			}
			for i := len(list) - 2; i >= 0; i-- {
				list[i].floor, list[i].apart = least(list[i].floor, list[i+1].floor), least(list[i].apart, list[i+1].apart)
			}
			a.partners[inner] = tb.partners(class, cheapest)
		}
	}
}

// rank orders costs that differ from lane to lane.
func rank(w lanes) lanes { return w>>48 + w>>32&0xffff }

// partners lists the offsets from a class that have an event, cheapest first.
func (tb *Table) partners(class int, cheapest []lanes) (list []partner) {
	for at, cost := range cheapest {
		if offset := at - int(tb.reach); cost != never {
			list = append(list, partner{cost, cost, int16(offset), uint8(arith.Mod(class+offset, tb.q))})
		}
	}
	slices.SortStableFunc(list, func(x, y partner) int { return cmp.Compare(rank(x.own), rank(y.own)) })
	for i := len(list) - 2; i >= 0; i-- {
		list[i].floor = least(list[i].floor, list[i+1].floor)
	}
	return list
}

// ClassMap returns the natural class of each of the q interleaved classes of an
// ARP of length k whose period divides q.
func ClassMap(il design.Interleaver, k, q int) []int {
	classMap := il.Permutation(k)[:q]
	for layer := range classMap {
		classMap[layer] %= q
	}
	return classMap
}
