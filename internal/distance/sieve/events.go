package sieve

import (
	"context"
	"slices"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/arith"
	"github.com/arpsearch/arpsearch/internal/trellis"
)

const (
	// maxEventOnes and maxLength bound the events that are listed.
	maxEventOnes = 6
	maxLength    = 192
	// maxListSteps bounds the work of listing the events of one size and class.
	maxListSteps = 1 << 18
)

// maxShapes bounds the events that start in one class, by their ones. Those
// with many ones need many coincidences, so fewer of them are kept.
var maxShapes = [maxEventOnes + 1]int{2: maxLength, 3: 1024, 4: 768, 5: 384, 6: 128}

// shape is an error event of a component code.
type shape struct {
	class   int // of its first 1
	ones    int
	offsets [maxEventOnes]int16 // from the first 1
	parity  int
	// price ranks shapes: the parity, and what the ones cost elsewhere.
	price int
}

// classes returns the class of each 1, of q.
func (s *shape) classes(q int) (classes [maxEventOnes]uint8) {
	for i, offset := range s.offsets[:s.ones] {
		classes[i] = uint8(uint32(s.class+int(offset)) % uint32(q))
	}
	return classes
}

// component is one trellis with its weights, by class.
type component struct {
	trellis    *trellis.Trellis
	parity     [][trellis.MaxStates][2]int
	systematic []int
}

func newComponent(c design.Component, masks []design.Mask, systematic []int) component {
	comp := component{trellis: trellis.New(c.Feedback, c.Feedforward), systematic: systematic}
	comp.parity = make([][trellis.MaxStates][2]int, len(systematic))
	for class := range comp.parity {
		for s := range comp.trellis.States {
			for u := range 2 {
				for j, mask := range masks {
					if mask.Sends(class) {
						comp.parity[class][s][u] += int(comp.trellis.Parity[s][u] >> j & 1)
					}
				}
			}
		}
	}
	return comp
}

// shapes lists the cheapest events with the given number of ones, up to a price
// and a length. A 1 in a class adds charge[class] to the price.
func (c component) shapes(ctx context.Context, ones, price, length int, charge []int) []shape {
	var all []shape
	cheapest, period := slices.Min(charge), c.period(charge)
	for class := 0; class < period && ctx.Err() == nil; class++ {
		l := lister{component: c, charge: charge, cheapest: cheapest, length: length}
		var kept []shape
		// The price rises until the list is full, since a cut in the middle of a
		// depth-first walk would keep arbitrary events, not cheap ones.
		for l.limit = ones * cheapest; l.limit <= price && len(kept) < maxShapes[ones]; l.limit++ {
			l.found, l.steps = nil, 0
			l.extend(shape{class: class, ones: ones}, 0, 0, 0)
			if l.steps > maxListSteps {
				break
			}
			kept = l.found
			// Events of few ones are quick to list, so their price rises by quarters.
			if ones <= 3 && l.limit < price {
				l.limit = min(price, l.limit+price/4) - min(1, price/4)
			}
		}
		kept = sorted(kept, func(s *shape) int { return s.price*maxLength + int(s.offsets[ones-1]) })
		all = append(all, kept[:min(len(kept), maxShapes[ones])]...)
	}
	listed := len(all)
	all = slices.Repeat(all, len(c.parity)/period)
	for i := range all {
		all[i].class += i / listed * period
	}
	return all
}

// period returns the number of classes after which the weights and charges, and so
// the events, repeat.
func (c component) period(charge []int) int {
	q := len(charge)
	for _, p := range arith.Divisors(q) {
		if slices.Equal(charge[p:], charge[:q-p]) && slices.Equal(c.parity[p:], c.parity[:q-p]) {
			return p
		}
	}
	return q
}

// sorted returns a list in the order of keys below 2^31, and equal ones in their old
// order. Sorting numbers is many times faster than moving the items about.
func sorted[T any](list []T, key func(*T) int) []T {
	keys := make([]uint64, len(list))
	for i := range list {
		keys[i] = uint64(key(&list[i]))<<32 | uint64(i)
	}
	slices.Sort(keys)
	ordered := make([]T, len(list))
	for i, k := range keys {
		ordered[i] = list[uint32(k)]
	}
	return ordered
}

// lister is a depth-first search for the events of one size from one class.
type lister struct {
	component
	charge                  []int
	cheapest, length, limit int
	found                   []shape
	steps                   int
}

// extend continues e, which has placed some ones and is in a state at offset x.
func (l *lister) extend(e shape, placed, x int, state uint8) {
	class := (e.class + x) % len(l.parity)
	for ; x < l.length && l.steps <= maxListSteps && e.price+(e.ones-placed)*l.cheapest <= l.limit; x++ {
		l.steps++
		// The last 1, and no other, must return to state 0.
		if next := l.trellis.Next[state][1]; (next == 0) == (placed == e.ones-1) {
			with := e
			with.offsets[placed] = int16(x)
			with.parity += l.parity[class][state][1]
			with.price += l.parity[class][state][1] + l.charge[class]
			if next != 0 {
				l.extend(with, placed+1, x+1, next)
			} else if with.price <= l.limit {
				l.found = append(l.found, with)
			}
		}
		if state == 0 {
			return
		}
		e.parity += l.parity[class][state][0]
		e.price += l.parity[class][state][0]
		state = l.trellis.Next[state][0]
		class++
		if class == len(l.parity) {
			class = 0
		}
	}
}
