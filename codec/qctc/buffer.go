package qctc

import (
	"maps"
	"slices"

	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/arith"
)

// buffer is the circular buffer of a design.
type buffer struct {
	mother   design.Design
	bits     []int // positions in the mother's block
	first    int   // the design's own start
	versions []int // the starts of LTE's redundancy versions, in sending order
	family   []design.Rate
}

func bufferOf(d design.Design, relatives []design.Turbo) buffer {
	// The table of systems imports this package, so it cannot be asked here.
	if q, ok := d.(design.QCTC); ok {
		d = q.Turbo()
	}
	if s, ok := d.(design.Shortened); ok && s.Filler {
		return bufferOf(s.Turbo, nil).withoutFiller(s.Known)
	}
	t, ok := d.(design.Turbo)
	if !ok {
		_, n := d.Size()
		b := buffer{mother: d, bits: make([]int, n)}
		for i := range b.bits {
			b.bits[i] = i
		}
		return b
	}
	if t.RateMatching == nil || t.RateMatching.Type == design.MatchSpread {
		return familyBuffer(t, relatives)
	}
	own, mother := *t.RateMatching, unpunctured(t)
	l, position := t.Layout(), design.Inverse(mother.Sent())
	read := func(r design.RateMatching) []int {
		t.RateMatching = &r
		bits := t.Sent()
		for i, bit := range bits {
			bits[i] = position[bit]
		}
		return bits
	}
	if own.Type == design.MatchQCTC {
		whole := design.RateMatching{Type: own.Type, N: 5 * (l.K + 2*l.Tail)}
		return buffer{mother: mother, bits: read(whole), first: own.Start}
	}
	b := buffer{mother: mother, bits: read(design.RateMatching{Type: own.Type, N: l.Len()})}
	startOf := func(rv int) int {
		return slices.Index(b.bits, read(design.RateMatching{Type: own.Type, N: 1, RV: rv})[0])
	}
	b.first, b.versions = startOf(own.RV), []int{startOf(0), startOf(2), startOf(3), startOf(1)}
	return b
}

// withoutFiller returns the buffer of a turbo code whose first inputs are filler bits.
// Reading skips the bits that they leave unsent, so a start on one moves to the next.
func (b buffer) withoutFiller(filler int) buffer {
	mother := design.Shortened{Turbo: b.mother.(design.Turbo), Known: filler, Filler: true}
	short, unsent := buffer{mother: mother}, mother.Unsent()
	sentBefore := make([]int, len(b.bits))
	for i, at := range b.bits {
		sentBefore[i] = len(short.bits)
		if skipped, isUnsent := slices.BinarySearch(unsent, at); !isUnsent {
			short.bits = append(short.bits, at-skipped)
		}
	}
	short.first = sentBefore[b.first] % len(short.bits)
	for _, start := range b.versions {
		short.versions = append(short.versions, sentBefore[start]%len(short.bits))
	}
	return short
}

// unpunctured returns t with every bit sent once.
func unpunctured(t design.Turbo) design.Turbo {
	t.Masks = design.Masks{X: "1", Parity: slices.Repeat([]design.Mask{"1"}, len(t.Component.Feedforward))}
	t.RateMatching = nil
	return t
}

// bit names a bit of a turbo code however many parity streams it has. Stream
// -1 is an encoder's input, and times from K on are the tail.
type bit struct{ encoder, stream, time int }

// sentBits is t.Sent in those terms.
func sentBits(t design.Turbo) []bit {
	l := t.Layout()
	names := make([]bit, l.Len())
	for time := range l.K + l.Tail {
		for encoder := range 2 {
			if time < l.K {
				names[time] = bit{0, -1, time}
			} else {
				names[l.TailInput(encoder, time-l.K)] = bit{encoder, -1, time}
			}
			for stream := range l.Parities {
				names[l.Parity(encoder, stream, time)] = bit{encoder, stream, time}
			}
		}
	}
	var sent []bit
	for _, number := range t.Sent() {
		sent = append(sent, names[number])
	}
	return sent
}

// familyBuffer orders the bits of t's family by the rate that first sends them.
func familyBuffer(t design.Turbo, relatives []design.Turbo) buffer {
	relatives = slices.Clone(relatives)
	slices.SortStableFunc(relatives, func(a, b design.Turbo) int {
		_, na := a.Size()
		_, nb := b.Size()
		return na - nb
	})
	b, order, lowest := buffer{family: []design.Rate{design.RateOf(t)}}, sentBits(t), t
	for _, r := range relatives {
		if !extends(r, lowest) {
			continue
		}
		if added, nested := increment(order, sentBits(r)); nested && len(added) > 0 {
			b.family, order, lowest = append(b.family, design.RateOf(r)), append(order, added...), r
		}
	}
	mother := unpunctured(lowest)
	all := sentBits(mother)
	rest, _ := increment(order, all)
	position := make(map[bit]int, len(all))
	for i, name := range all {
		position[name] = i
	}
	b.mother = mother
	for _, name := range append(order, rest...) {
		b.bits = append(b.bits, position[name])
	}
	return b
}

// extends reports whether a has the encoders of b, perhaps with more streams.
func extends(a, b design.Turbo) bool {
	streams := len(b.Component.Feedforward)
	return a.K == b.K && a.Termination == b.Termination && a.Component.Feedback == b.Component.Feedback &&
		(a.RateMatching == nil || a.RateMatching.Type == design.MatchSpread) &&
		len(a.Component.Feedforward) >= streams &&
		slices.Equal(a.Component.Feedforward[:streams], b.Component.Feedforward) &&
		slices.Equal(a.Permutation(), b.Permutation())
}

// increment returns the bits of wider that held lacks, so ordered that any run
// of them is spread over the block, and whether wider has all of held.
func increment(held, wider []bit) (added []bit, nested bool) {
	have := make(map[bit]bool, len(held))
	for _, name := range held {
		have[name] = true
	}
	byTime := map[int][]bit{}
	for _, name := range wider {
		if !have[name] {
			byTime[name.time] = append(byTime[name.time], name)
		}
	}
	times := slices.Sorted(maps.Keys(byTime))
	for _, i := range arith.SubblockOrder(len(times)) {
		added = append(added, byTime[times[i]]...)
	}
	return added, len(held)+len(added) == len(wider)
}
