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
//
// The feedback f(D) has an impulse response h(D)/(1+D^p), where p is its period.
// So the serial part is one addition a step, of the value p steps before.
type slicedEncoder struct {
	layout      design.Layout
	component   design.Component
	memory      int
	period      int
	response    []int // the powers of h
	circulation [trellis.MaxStates]uint8
	pi, sent    []int32

	interleaved, mother []codec.Bits
	periodic            []codec.Bits // shifted, before it is multiplied by h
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
	e.periodic = make([]codec.Bits, d.K+m)
	tr := trellis.New(d.Component.Feedback, nil)
	e.circulation, _ = tr.Circulation(d.K)
	e.period = tr.Period()
	for power, state := 0, tr.Next[0][1]; power < e.period; power, state = power+1, tr.Next[state][0] {
		if state>>(m-1) == 1 && power < len(e.periodic) {
			e.response = append(e.response, power)
		}
	}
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
func (e *slicedEncoder) feed(input []codec.Bits, first register) (last register) {
	m, sequence := e.memory, e.periodic
	// These inputs would lead from state 0 to the first state.
	clear(sequence[:m])
	for i := range m {
		for delay := range i + 1 {
			sequence[i] ^= first[m-1-i+delay] & -codec.Bits(e.component.Feedback>>(m-delay)&1)
		}
	}
	copy(sequence[m:], input)
	later := sequence[min(e.period, len(sequence)):]
	for i, earlier := range sequence[:len(later)] {
		later[i] ^= earlier
	}
	shifted := e.shifted[:len(sequence)]
	clear(shifted)
	for _, power := range e.response {
		sum := kernel.Bytes(shifted[power:])
		subtle.XORBytes(sum, sum, kernel.Bytes(sequence))
	}
	for j := range m {
		last[j] = shifted[len(shifted)-1-j]
	}
	return last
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
