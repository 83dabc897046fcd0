package turbo

import (
	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/kernel"
	"github.com/arpsearch/arpsearch/internal/trellis"
)

// slicedEncoder encodes a batch with one word operation for all its frames.
// The input divided by the feedback polynomial is the sequence that enters the
// register, and each output is that sequence times a polynomial.
type slicedEncoder struct {
	layout      design.Layout
	feedback    design.Polynomial
	memory      int
	divider     *kernel.Divider
	tailTaps    []int32   // of the feedback, which give the inputs that empty the register
	parityTaps  [][]int32 // of each feedforward polynomial
	circulation [trellis.MaxStates]uint8
	pi, sent    []int32

	interleaved, mother []codec.Bits
	shifted             []codec.Bits // the first state, oldest bit first; what enters; and zeros for a tail
}

// register holds the state of each frame, oldest bit first.
type register [design.MaxMemory]codec.Bits

func newSlicedEncoder(d design.Turbo) *slicedEncoder {
	l, m, feedback := d.Layout(), d.Component.Memory(), d.Component.Feedback
	e := &slicedEncoder{
		layout: l, feedback: feedback, memory: m, pi: narrow(d.Permutation()), sent: narrow(d.Sent()),
		divider: kernel.NewDivider(uint64(feedback), m), tailTaps: kernel.Taps(uint64(feedback), 1),
		interleaved: make([]codec.Bits, d.K), mother: make([]codec.Bits, l.Len()), shifted: make([]codec.Bits, d.K+2*m),
	}
	for _, g := range d.Component.Feedforward {
		e.parityTaps = append(e.parityTaps, kernel.Taps(uint64(g), 1))
	}
	e.circulation, _ = trellis.New(feedback, nil).Circulation(d.K)
	return e
}

func narrow(table []int) []int32 {
	small := make([]int32, len(table))
	for i, v := range table {
		small[i] = int32(v)
	}
	return small
}

func gather(dst, src []codec.Bits, from []int32) {
	// Four a turn take half the time of one a turn.
	for len(from) >= 4 && len(dst) >= 4 {
		dst[0], dst[1], dst[2], dst[3] = src[from[0]], src[from[1]], src[from[2]], src[from[3]]
		dst, from = dst[4:], from[4:]
	}
	for i, at := range from {
		dst[i] = src[at]
	}
}

func (e *slicedEncoder) encode(dst, input []codec.Bits) {
	copy(e.mother, input)
	gather(e.interleaved, input, e.pi)
	e.run(0, input)
	e.run(1, e.interleaved)
	gather(dst, e.mother, e.sent)
}

func (e *slicedEncoder) run(encoder int, input []codec.Bits) {
	l, m := e.layout, e.memory
	var lead register // the inputs that would lead from state 0 to the first state
	if l.Tail == 0 {
		first := e.circulate(e.divider.Divide(nil, input, m))
		for i := range m {
			for delay := range i + 1 {
				lead[i] ^= first[i-delay] & -codec.Bits(e.feedback>>(m-delay)&1)
			}
		}
	}
	copy(e.shifted, e.divider.Divide(lead[:m], input, m+l.K))
	for stream, taps := range e.parityTaps {
		kernel.Filter(e.mother[l.Parity(encoder, stream, 0):][:l.K], e.shifted, taps)
		for i := l.K; i < l.K+l.Tail; i++ {
			kernel.Filter(e.mother[l.Parity(encoder, stream, i):][:1], e.shifted[i:], taps)
		}
	}
	for step := range l.Tail {
		kernel.Filter(e.mother[l.TailInput(encoder, step):][:1], e.shifted[l.K+step:], e.tailTaps)
	}
}

// circulate applies the circulation table, which is linear in the state.
func (e *slicedEncoder) circulate(end []codec.Bits) (start register) {
	for i, bit := range end {
		for j := range e.memory {
			start[j] ^= bit & -codec.Bits(e.circulation[1<<i]>>j&1)
		}
	}
	return start
}
