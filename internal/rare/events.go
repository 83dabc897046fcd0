package rare

import (
	"context"
	"slices"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/trellis"
)

const (
	// eventsPerBit is the least number of events listed for each trellis step. At
	// rate 4/5 that reaches events of four input ones, and the heaviest listed
	// ones make under a hundredth of the floor.
	eventsPerBit = 40
	// minEvents lets a short block, whose failures are more varied, have more.
	minEvents = 40_000
)

// Events lists the lightest error events of t's second encoder: the paths that
// leave state 0 and first return there, or reach the end of a terminated block.
//
// With a precoder, dataOf returns the data bits that give those ones at the
// turbo code's input. Without, it is nil.
func Events(ctx context.Context, t design.Turbo, dataOf func(ones []int32) []int32) ([]Pattern, error) {
	w := eventWalker{
		trellis: trellis.New(t.Component.Feedback, t.Component.Feedforward),
		layout:  t.Layout(), pi: t.Permutation(), dataOf: dataOf,
	}
	w.eventList = newEventList(t, w.layout.Len(), t.Sent())
	return w.collect(ctx, t.K, func() { w.step(w.start, 0, 1, 0) })
}

// eventList is what the walkers of all trellises share.
type eventList struct {
	k, n    int
	places  [][]int32 // where each bit of the mother code is sent
	oneCost int

	limit, start int
	ones, parity []int32 // of the path so far: input bits, and places of sent parity bits
	found        []Pattern
}

// newEventList takes the length of d's mother code, and the bits of it that are sent.
func newEventList(d design.Design, mother int, sent []int) eventList {
	k, n := d.Size()
	// Each input one must also get past the first decoder, which takes
	// more noise the more parity there is.
	l := eventList{k: k, n: n, places: make([][]int32, mother), oneCost: max(2, n/k)}
	for place, bit := range sent {
		l.places[bit] = append(l.places[bit], int32(place))
	}
	return l
}

// collect raises the limit until there are enough events. walk finds those of cost
// limit that begin at start, which is one of the trellis' steps.
func (l *eventList) collect(ctx context.Context, steps int, walk func()) ([]Pattern, error) {
	for l.limit = 1; len(l.found) < max(eventsPerBit*l.k, minEvents) && l.limit <= l.n+l.oneCost*l.k; l.limit++ {
		for l.start = 0; l.start < steps; l.start++ {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			walk()
		}
	}
	return l.found, nil
}

// eventWalker follows a binary trellis depth first.
type eventWalker struct {
	eventList
	trellis *trellis.Trellis
	layout  design.Layout
	pi      []int
	dataOf  func([]int32) []int32
}

// step takes the branch of an input from a state, and follows every path on from there.
func (w *eventWalker) step(time int, state, input uint8, cost int) {
	ones, parity := len(w.ones), len(w.parity)
	at := time % w.layout.K
	if input == 1 {
		w.ones = append(w.ones, int32(w.pi[at]))
		cost += w.oneCost + len(w.places[w.pi[at]])
	}
	w.emit(at, state, input)
	state = w.trellis.Next[state][input]
	terminated := w.layout.Tail > 0 && time+1 == w.layout.K
	if terminated {
		w.terminate(state)
	}
	cost += len(w.parity) - parity
	switch ended := state == 0 || terminated; {
	case ended && cost == w.limit:
		w.keep(w.data())
	case !ended && cost <= w.limit && time+1 < w.start+w.layout.K:
		w.step(time+1, state, 0, cost)
		w.step(time+1, state, 1, cost)
	}
	w.ones, w.parity = w.ones[:ones], w.parity[:parity]
}

// emit notes the sent parity ones of a branch.
func (w *eventWalker) emit(time int, state, input uint8) {
	for stream := range w.layout.Parities {
		if w.trellis.Parity[state][input]>>stream&1 == 1 {
			w.parity = append(w.parity, w.places[w.layout.Parity(1, stream, time)]...)
		}
	}
}

// terminate notes the sent ones of the tail from a state.
func (w *eventWalker) terminate(state uint8) {
	for step := range w.layout.Tail {
		input := w.trellis.Tail[state]
		if input == 1 {
			w.parity = append(w.parity, w.places[w.layout.TailInput(1, step)]...)
		}
		w.emit(w.layout.K+step, state, input)
		state = w.trellis.Next[state][input]
	}
}

// data returns the data bits of the path, in rising order.
func (w *eventWalker) data() []int32 {
	ones := slices.Sorted(slices.Values(w.ones))
	if w.dataOf != nil {
		return w.dataOf(ones)
	}
	return ones
}

// keep lists the path so far, which flips the given data bits.
func (l *eventList) keep(data []int32) {
	p := Pattern{Ones: data, Sent: slices.Clone(l.parity), Cost: l.limit}
	for _, one := range p.Ones {
		p.Sent = append(p.Sent, l.places[one]...)
	}
	// An event that sends nothing cannot be pushed. The other decoder alone
	// opposes it, and the waterfall route meets it early.
	if len(p.Sent) > 0 {
		l.found = append(l.found, p)
	}
}
