package sieve

import (
	"context"
	"slices"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/arith"
)

// MaxQ is the longest period that a Table can have: a class is a bit of a word.
const MaxQ = 64

// lanes is four costs of 16 bits in units of 1/scale. Lanes 0 and 2 charge a
// new 1 in full to the first trellis, lanes 1 and 3 to the second. Lanes 0 and 1
// add a small penalty for each inner 1 of an event, lanes 2 and 3 a large one.
type lanes = uint64

const (
	// scale lets the cost of an event be shared evenly among 2, 3, 4 or 6 ones.
	scale          = 12
	laneOnes lanes = 0x0001000100010001
	laneTops lanes = 0x8000800080008000
	// never is a cost that no limit allows, and that a few of can be added.
	never = 0x0fff * laneOnes
	// MaxLimit is the largest weight that a Table can serve: scaled, it is below never.
	MaxLimit = 300
)

// The limit is worth so many small or large penalties. Any values are sound.
const smallPenalties, largePenalties = 20, 7

func over(w lanes) bool { return w&laneTops != 0 }

// least and most are min and max, lane by lane.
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

// paysInFull selects the lanes in which a trellis pays for its new ones in full.
var paysInFull = [2]lanes{0x0000ffff0000ffff, 0xffff0000ffff0000}

// event is an error event seen from one of its ones.
type event struct {
	// cost is its parity and penalty, and the systematic bits of its other ones.
	cost lanes
	// atLeast bounds, for this event and all after it in a list, the cost with the
	// least that the other trellis adds for those ones. apart is the same if
	// each lands far from any other.
	atLeast, apart lanes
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
	// pairs has an entry for each offset from -reach to reach, and paired has
	// the bound on this 1 when one other is near, at that offset.
	pairs  []pair
	paired []lanes
	// through backs the pairs with indexes into events.
	through []int32
	// partners lists the offsets in events of up to so many inner ones.
	partners [maxEventOnes - 1][]partner
}

// partner is a place where an event through an anchor can have another 1.
type partner struct {
	// atLeast bounds the events through this partner and all later ones.
	atLeast lanes
	offset  int16
	class   uint8
}

// pair has where in anchor.through the events through two ones begin, by their number
// of inner ones, and then where the last end. Pointers would keep the collector busy.
type pair [maxEventOnes]int32

// both returns the indexes of the events with so many inner ones and a 1 at an offset,
// which counts from -reach.
func (a *anchor) both(offset int32, inner int) []int32 {
	p := &a.pairs[offset]
	return a.through[p[inner]:p[inner+1]]
}

// Table lists the light error events of both components of a code whose masks
// repeat after Q steps. It does not depend on the interleaver, except for the
// interleaved classes that carry systematic bits. It is read-only.
type Table struct {
	q       int
	limit   int
	reach   int32 // the longest offset in any event
	penalty lanes
	// systematic is the weight of an input 1, by trellis and class.
	systematic [2][]int
	anchors    [2][]anchor
	// otherShare is the share in the other trellis that bounds charge a new 1.
	otherShare [2][]lanes
}

// NewTable lists the events for codewords up to weight limit, with at most
// inner inner ones. The interleaver of d is ignored; classMap gives the natural
// class of each interleaved one, and its length Q is a multiple of the period of
// the masks.
func NewTable(d design.Turbo, classMap []int, limit, inner int) *Table {
	tb, _ := NewTableContext(context.Background(), d, classMap, limit, inner)
	return tb
}

// NewTableContext is NewTable, which can take a second, unless ctx ends first.
func NewTableContext(ctx context.Context, d design.Turbo, classMap []int, limit, inner int) (*Table, error) {
	q := len(classMap)
	tb := &Table{q: q, limit: limit, systematic: [2][]int{make([]int, q), make([]int, q)}}
	small, large := lanes(scale*limit/smallPenalties), lanes(scale*limit/largePenalties)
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
		shapes[t] = c.shapes(ctx, 2, limit, length, c.systematic)
		shapes[t] = append(shapes[t], c.shapes(ctx, 3, limit/2, length, c.systematic)...)
	}
	charges := [2][]int{tb.charges(0, shapes[1]), tb.charges(1, shapes[0])}
	for t, c := range components {
		shapes[t] = nil
		for ones := 2; ones <= min(maxEventOnes, inner+2); ones++ {
			shapes[t] = append(shapes[t], c.shapes(ctx, ones, limit, length, charges[t])...)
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
		tb.arrange(ctx, t)
	}
	return tb, ctx.Err()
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

// parityCost returns the parity and the penalty of a shape.
func (tb *Table) parityCost(s shape) lanes {
	return lanes(s.parity)*scale*laneOnes + lanes(s.ones-2)*tb.penalty
}

// setShares gives each class the least part that a 1 there has of an event's cost.
func (tb *Table) setShares(t int, shapes []shape) {
	tb.anchors[t] = make([]anchor, tb.q)
	for class := range tb.anchors[t] {
		tb.anchors[t][class].share = never
	}
	for _, s := range shapes {
		share := divide(tb.parityCost(s), s.ones)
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
	tb.otherShare[t] = share
	sent := func(class uint8) lanes { return lanes(tb.systematic[t][class]) * scale * laneOnes }
	for class := range tb.anchors[t] {
		a := &tb.anchors[t][class]
		a.lone, a.paired = never&paysInFull[t]|a.share&^paysInFull[t], slices.Repeat([]lanes{never}, int(2*tb.reach+1))
	}
	tb.reserve(t, shapes)
	for _, s := range shapes {
		classes := s.classes(tb.q)
		for i, from := range s.offsets[:s.ones] {
			class := classes[i]
			e := event{cost: tb.parityCost(s), classes: 1 << class, weight: int16(s.parity)}
			for j, to := range s.offsets[:s.ones] {
				if to == from {
					continue
				}
				other := classes[j]
				e.offset[e.others], e.class[e.others] = to-from, other
				e.others++
				e.classes |= 1 << other
				e.weight += int16(tb.systematic[t][other])
				e.cost += sent(other)
				e.atLeast += share[other]
			}
			e.atLeast += e.cost
			a := &tb.anchors[t][class]
			a.events[s.ones-2] = append(a.events[s.ones-2], e)
			a.lone = least(a.lone, e.atLeast&paysInFull[t]|never&^paysInFull[t])
			for j, offset := range e.offset[:e.others] {
				paired := &a.paired[int32(offset)+tb.reach]
				half := (e.atLeast - sent(e.class[j]) - share[e.class[j]]) >> 1 &^ laneTops
				*paired = least(*paired, half&paysInFull[t]|a.share&^paysInFull[t])
			}
		}
	}
}

// reserve makes room for the events that the shapes give each anchor.
func (tb *Table) reserve(t int, shapes []shape) {
	counts := make([][maxEventOnes - 1]int, tb.q)
	for _, s := range shapes {
		classes := s.classes(tb.q)
		for _, class := range classes[:s.ones] {
			counts[class][s.ones-2]++
		}
	}
	for class := range counts {
		for inner, count := range counts[class] {
			tb.anchors[t][class].events[inner] = make([]event, 0, count)
		}
	}
}

// sizePairs makes room for the events of each pair, and returns where each list begins.
func (tb *Table) sizePairs(a *anchor) []pair {
	a.pairs = make([]pair, len(a.paired))
	for inner, list := range a.events {
		for i := range list {
			for _, offset := range list[i].offset[:list[i].others] {
				a.pairs[int32(offset)+tb.reach][inner]++
			}
		}
	}
	var total int32
	for at := range a.pairs {
		for inner, count := range a.pairs[at] {
			a.pairs[at][inner] = total
			total += count
		}
	}
	a.through = make([]int32, total)
	return slices.Clone(a.pairs)
}

// arrange sorts the events of each anchor, and indexes them by offset.
func (tb *Table) arrange(ctx context.Context, t int) {
	lone := tb.inOther(t, func(a *anchor) lanes { return a.lone })
	for class := 0; class < tb.q && ctx.Err() == nil; class++ {
		a := &tb.anchors[t][class]
		next := tb.sizePairs(a)
		cheapest := slices.Repeat([]lanes{never}, len(a.paired))
		for inner, list := range a.events {
			for i := range list {
				e := &list[i]
				e.apart = e.cost
				for _, other := range e.class[:e.others] {
					e.apart += lone[other]
				}
			}
			list = sorted(list, func(e *event) int { return sortKey(e.apart) })
			a.events[inner] = list
			for i := range list {
				e := &list[i]
				for _, offset := range e.offset[:e.others] {
					at := int32(offset) + tb.reach
					a.through[next[at][inner]] = int32(i)
					next[at][inner]++
					cheapest[at] = least(cheapest[at], e.atLeast)
				}
			}
			for i := len(list) - 2; i >= 0; i-- {
				list[i].atLeast = least(list[i].atLeast, list[i+1].atLeast)
				list[i].apart = least(list[i].apart, list[i+1].apart)
			}
			a.partners[inner] = tb.partners(class, cheapest)
		}
	}
}

// sortKey orders costs that differ from lane to lane.
func sortKey(w lanes) int { return int(w>>48 + w>>32&0xffff) }

// partners lists the offsets from a class that have an event, cheapest first.
func (tb *Table) partners(class int, cheapest []lanes) (list []partner) {
	for at, cost := range cheapest {
		if cost != never {
			offset := at - int(tb.reach)
			list = append(list, partner{cost, int16(offset), uint8(arith.Mod(class+offset, tb.q))})
		}
	}
	list = sorted(list, func(p *partner) int { return sortKey(p.atLeast) })
	for i := len(list) - 2; i >= 0; i-- {
		list[i].atLeast = least(list[i].atLeast, list[i+1].atLeast)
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
