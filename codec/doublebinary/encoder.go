package doublebinary

import (
	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/design"
)

// register holds the cells s1 to s4 of each frame's encoder. With 8 states s4 stays 0.
type register [4]codec.Bits

// everyState has state l in lane l.
var everyState = register{0xff00, 0xf0f0, 0xcccc, 0xaaaa}

// state returns the cells of one lane as a number, with s1 on top.
func (r register) state(lane int) (s int) {
	for _, cell := range r {
		s = s<<1 | int(cell>>lane&1)
	}
	return s
}

// encoder encodes a batch with one word operation for all its frames. It works
// from the standards' equations, and shares no table with the decoder.
type encoder struct {
	// run encodes from a first state, writes Y and W of each step, and returns the last state.
	run   func(r register, parity, input []codec.Bits, order []int) register
	order [2][]int
	sent  []int
	// circulation gives the state that a block ends in if it starts there, by
	// the state that it ends in from 0.
	circulation [codec.Lanes]int
	mother      []codec.Bits
}

func newEncoder(d design.DoubleBinary) *encoder {
	e := &encoder{run: run16, order: [2][]int{d.Order(0), d.Order(1)}, sent: d.Sent()}
	e.mother = make([]codec.Bits, 3*d.K)
	if d.States == 8 {
		e.run = run8
	}
	idle := e.run(everyState, e.mother[d.K:], e.mother[:d.K], e.order[0])
	for s := 0; s < codec.Lanes; s += codec.Lanes / d.States {
		e.circulation[s^idle.state(s)] = s
	}
	return e
}

func (e *encoder) encode(dst, input []codec.Bits) {
	copy(e.mother, input)
	for which, order := range e.order {
		parity := e.mother[(1+which)*len(input):]
		end := e.run(register{}, parity, input, order)
		var start register
		for lane := range codec.Lanes {
			s := e.circulation[end.state(lane)]
			for cell := range start {
				start[cell] |= codec.Bits(s>>(3-cell)&1) << lane
			}
		}
		e.run(start, parity, input, order)
	}
	for i, place := range e.sent {
		dst[i] = e.mother[place]
	}
}

func run8(r register, parity, input []codec.Bits, order []int) register {
	s1, s2, s3 := r[0], r[1], r[2]
	for i, at := range order {
		a, b := input[at], input[at^1]
		f := a ^ b ^ s1 ^ s3
		parity[2*i], parity[2*i+1] = f^s2^s3, f^s3
		s1, s2, s3 = f, s1^b, s2^b
	}
	return register{s1, s2, s3}
}

func run16(r register, parity, input []codec.Bits, order []int) register {
	s1, s2, s3, s4 := r[0], r[1], r[2], r[3]
	for i, at := range order {
		a, b := input[at], input[at^1]
		f := a ^ b ^ s3 ^ s4
		parity[2*i], parity[2*i+1] = f^s1^s2^s4, f^s2^s3^s4
		s1, s2, s3, s4 = f, s1^b, s2, s3^b
	}
	return register{s1, s2, s3, s4}
}

// Encode returns the sent bits of one frame, a bit a byte. d must be valid, and
// input must have K bits. A [Codec] is far quicker on many frames.
func Encode(d design.DoubleBinary, input []byte) []byte {
	if len(input) != d.K {
		panic("doublebinary: wrong buffer length")
	}
	e := newEncoder(d)
	batch, sent := make([]codec.Bits, d.K), make([]codec.Bits, len(e.sent))
	codec.Pack(batch, 0, input)
	e.encode(sent, batch)
	word := make([]byte, len(sent))
	codec.Unpack(word, sent, 0)
	return word
}
