package turbo

import (
	"slices"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/trellis"
)

// arena says where a decoder keeps each LLR, in one array of slots. First come
// the cells, a systematic LLR and an extrinsic each: K information bits, then
// the tail inputs of each encoder. Then come each encoder's parities, step by
// step. A stream that is never sent has no slots, and two streams of one
// polynomial share theirs.
type arena struct {
	k, tail, parities int
	trellis           *trellis.Trellis
	slots             []int // of each sent bit
}

// streamsOf returns the distinct feedforward polynomials that d sends, or the
// first if it sends none.
func streamsOf(d design.Turbo) []design.Polynomial {
	var streams []design.Polynomial
	for j, g := range d.Component.Feedforward {
		sent := d.Masks.Of(0)[j].Ones()+d.Masks.Of(1)[j].Ones() > 0 || j == 0 && d.RateMatching != nil
		if sent && !slices.Contains(streams, g) {
			streams = append(streams, g)
		}
	}
	if streams == nil {
		return d.Component.Feedforward[:1]
	}
	return streams
}

func newArena(d design.Turbo) arena {
	l, streams := d.Layout(), streamsOf(d)
	a := arena{k: d.K, tail: l.Tail, parities: len(streams), trellis: trellis.New(d.Component.Feedback, streams),
		slots: d.Sent()}
	slotOf := make([]int32, l.Len())
	for i := range a.k {
		slotOf[i] = int32(2 * i)
	}
	for encoder := range 2 {
		for step := range a.tail {
			slotOf[l.TailInput(encoder, step)] = int32(2 * (a.tailCell(encoder) + step))
		}
		for j, g := range d.Component.Feedforward {
			stream := slices.Index(streams, g)
			for i := range a.k + a.tail {
				slotOf[l.Parity(encoder, j, i)] = int32(a.parity(encoder, i) + stream)
			}
		}
	}
	for i, bit := range a.slots {
		a.slots[i] = int(slotOf[bit])
	}
	return a
}

// tailCell returns the cell of an encoder's first tail step.
func (a *arena) tailCell(encoder int) int { return a.k + encoder*a.tail }

// parity returns the slot of an encoder's first parity at step i.
func (a *arena) parity(encoder, i int) int {
	return 2*a.tailCell(2) + (encoder*(a.k+a.tail)+i)*a.parities
}

func (a *arena) size() int { return a.parity(2, 0) }

// distinct returns the given slots without repetitions, and the index in that
// list of each.
func (a *arena) distinct(slots []int) (once, index []int) {
	seen := make([]int32, a.size())
	for _, slot := range slots {
		if seen[slot] == 0 {
			once = append(once, slot)
			seen[slot] = int32(len(once))
		}
		index = append(index, int(seen[slot]-1))
	}
	return once, index
}

// usedPairs returns the even slots that begin a cell, or a pair of parities of which one is sent.
func (a *arena) usedPairs() (pairs []int) {
	sent := make([]bool, a.size()/2)
	for _, slot := range a.slots {
		sent[slot/2] = true
	}
	for pair := range sent {
		if sent[pair] || pair < a.tailCell(2) {
			pairs = append(pairs, 2*pair)
		}
	}
	return pairs
}
