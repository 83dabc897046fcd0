package turbo

import (
	"crypto/subtle"
	"math/bits"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/kernel"
	"github.com/arpsearch/arpsearch/internal/trellis"
)

// slicedEncoder encodes a batch with one word operation for all its frames.
// Only the feedback is serial: it gives the sequence that enters the register,
// and each output is a sum of delayed copies of that.
type slicedEncoder struct {
	layout      design.Layout
	component   design.Component
	memory      int
	taps        register // all ones where the feedback reads the register
	circulation [trellis.MaxStates]uint8
	pi, sent    []int32

	interleaved, mother []codec.Bits
	shifted             []codec.Bits // the first state, oldest bit first, and then what enters
}

// register holds d1 to d4 of each frame.
type register [design.MaxMemory]codec.Bits

func newSlicedEncoder(d design.Turbo) *slicedEncoder {
	l, m := d.Layout(), d.Component.Memory()
	e := &slicedEncoder{
		layout: l, component: d.Component, memory: m, pi: narrow(d.Permutation()), sent: narrow(d.Sent()),
		interleaved: make([]codec.Bits, d.K), mother: make([]codec.Bits, l.Len()), shifted: make([]codec.Bits, d.K+2*m),
	}
	for j := range m {
		e.taps[j] = -codec.Bits(d.Component.Feedback >> (m - 1 - j) & 1)
	}
	e.circulation, _ = trellis.New(d.Component.Feedback, nil).Circulation(d.K)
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
	dst = dst[:len(from)]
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
	l := e.layout
	end := e.feed(input, register{})
	if l.Tail == 0 {
		e.feed(input, e.circulate(end))
	}
	for stream, g := range e.component.Feedforward {
		e.filter(e.mother[l.Parity(encoder, stream, 0):][:l.K], g, 0)
		for i := l.K; i < l.K+l.Tail; i++ {
			e.filter(e.mother[l.Parity(encoder, stream, i):][:1], g, i)
		}
	}
	for step := range l.Tail {
		e.filter(e.mother[l.TailInput(encoder, step):][:1], e.component.Feedback, l.K+step)
	}
}

// feed fills shifted from a first state, and returns the last.
func (e *slicedEncoder) feed(input []codec.Bits, r register) register {
	for j := range e.memory {
		e.shifted[e.memory-1-j] = r[j]
	}
	d1, d2, d3, d4 := r[0], r[1], r[2], r[3]
	t1, t2, t3, t4 := e.taps[0], e.taps[1], e.taps[2], e.taps[3]
	entering := e.shifted[e.memory:][:len(input)]
	for i, u := range input {
		d1, d2, d3, d4 = u^d4&t4^d3&t3^d2&t2^d1&t1, d1, d2, d3
		entering[i] = d1
	}
	return register{d1, d2, d3, d4}
}

// circulate applies the circulation table, which is linear in the state.
func (e *slicedEncoder) circulate(end register) (start register) {
	top := e.memory - 1
	for i := range e.memory {
		for j := range e.memory {
			start[j] ^= end[i] & -codec.Bits(e.circulation[1<<(top-i)]>>(top-j)&1)
		}
	}
	return start
}

// filter writes the outputs of a polynomial from a time on.
func (e *slicedEncoder) filter(dst []codec.Bits, g design.Polynomial, time int) {
	clear(dst)
	sum := kernel.Bytes(dst)
	for taps := uint8(g); taps != 0; taps &= taps - 1 {
		subtle.XORBytes(sum, sum, kernel.Bytes(e.shifted[time+bits.TrailingZeros8(taps):][:len(dst)]))
	}
}
