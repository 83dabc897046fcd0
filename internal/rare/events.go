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
	k, n := t.Size()
	w := eventWalker{
		trellis: trellis.New(t.Component.Feedback, t.Component.Feedforward),
		layout:  t.Layout(), pi: t.Permutation(), dataOf: dataOf,
		// Each input one must also get past the first decoder, which takes
		// more noise the more parity there is.
		oneCost: max(2, n/k),
	}
	w.places = make([][]int32, w.layout.Len())
	for place, bit := range t.Sent() {
		w.places[bit] = append(w.places[bit], int32(place))
	}
	for w.limit = 1; len(w.found) < max(eventsPerBit*k, minEvents) && w.limit <= n+w.oneCost*k; w.limit++ {
		for w.start = 0; w.start < k; w.start++ {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			w.step(w.start, 0, 1, 0)
		}
	}
	return w.found, nil
}

// eventWalker finds, depth first, the events of cost limit that begin at start.
type eventWalker struct {
	trellis *trellis.Trellis
	layout  design.Layout
	pi      []int
	places  [][]int32 // where each bit of the mother code is sent
	dataOf  func([]int32) []int32
	oneCost int

	limit, start int
	ones, parity []int32 // of the path so far: input bits, and places of sent parity bits
	found        []Pattern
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
		w.keep()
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

func (w *eventWalker) keep() {
	p := Pattern{Ones: slices.Sorted(slices.Values(w.ones)), Sent: slices.Clone(w.parity), Cost: w.limit}
	if w.dataOf != nil {
		p.Ones = w.dataOf(p.Ones)
	}
	for _, one := range p.Ones {
		p.Sent = append(p.Sent, w.places[one]...)
	}
	// An event that sends nothing cannot be pushed. The other decoder alone
	// opposes it, and the waterfall route meets it early.
	if len(p.Sent) > 0 {
		w.found = append(w.found, p)
	}
}
