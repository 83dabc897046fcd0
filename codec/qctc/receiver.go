package qctc

import "github.com/arpsearch/arpsearch/codec"

// Select writes sub-packet i of the mother code's block to dst. It panics
// unless dst has that sub-packet's length.
func (p Plan) Select(dst, block []codec.Bits, i int) {
	s := p.SubPackets[i]
	if len(dst) != s.Length {
		panic("qctc: wrong buffer length")
	}
	for len(dst) > 0 {
		run := p.Buffer[s.Start:min(s.Start+len(dst), len(p.Buffer))]
		for j, at := range run {
			dst[j] = block[at]
		}
		dst, s.Start = dst[len(run):], 0
	}
}

// Receiver gathers the sub-packets of a batch of packets.
type Receiver struct {
	plan Plan
	sums []codec.Soft
	next [codec.Lanes]int // where each lane expects SSPM to go on
}

// NewReceiver returns an empty receiver.
func NewReceiver(p Plan) *Receiver {
	_, n := p.Mother.Size()
	r := &Receiver{plan: p, sums: make([]codec.Soft, n)}
	r.Reset()
	return r
}

// Reset empties the receiver for new packets.
func (r *Receiver) Reset() {
	clear(r.sums)
	for lane := range r.next {
		r.next[lane] = r.plan.SubPackets[0].Start
	}
}

// Add combines the LLRs of sub-packet i in the given lanes; the others have
// missed it, or are done. It returns the lanes in which the sub-packet went to
// its right place, which under SSPM a lane that missed one cannot know.
func (r *Receiver) Add(i int, llr []codec.Soft, lanes codec.Bits) (placed codec.Bits) {
	buffer, sent := r.plan.Buffer, r.plan.SubPackets[i]
	for lane := range codec.Lanes {
		if lanes>>lane&1 == 0 {
			continue
		}
		at := sent.Start
		if r.plan.Mode == SSPM {
			at = r.next[lane]
		}
		if at == sent.Start {
			placed |= 1 << lane
		}
		for j := range llr {
			sum := &r.sums[buffer[at]][lane]
			*sum = codec.LLR(min(max(int(*sum)+int(llr[j][lane]), -codec.MaxLLR), codec.MaxLLR))
			if at++; at == len(buffer) {
				at = 0
			}
		}
		r.next[lane] = at
	}
	return placed
}

// LLRs returns what has been gathered, as the input of the mother code's
// decoder. The slice is the receiver's own.
func (r *Receiver) LLRs() []codec.Soft { return r.sums }
