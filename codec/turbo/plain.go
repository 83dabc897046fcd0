// Package turbo encodes and decodes the turbo codes of package design.
package turbo

import (
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/trellis"
)

// Encoder encodes one block at a time, a bit a byte, straight from the
// definition. It is not safe for concurrent use.
type Encoder struct {
	layout      design.Layout
	trellis     *trellis.Trellis
	circulation [trellis.MaxStates]uint8
	pi, sent    []int
	interleaved []byte
	mother      []byte
}

// NewEncoder returns an encoder for d, or the error of d.Validate.
func NewEncoder(d design.Turbo) (*Encoder, error) {
	if err := d.Validate(); err != nil {
		return nil, err
	}
	e := &Encoder{
		layout:      d.Layout(),
		trellis:     trellis.New(d.Component.Feedback, d.Component.Feedforward),
		pi:          d.Permutation(),
		sent:        d.Sent(),
		interleaved: make([]byte, d.K),
		mother:      make([]byte, d.Layout().Len()),
	}
	if d.Termination == design.TailBiting {
		e.circulation, _ = e.trellis.Circulation(d.K)
	}
	return e, nil
}

// Encode writes the N sent bits of the K input bits to dst. Bits are the
// values 0 and 1. It panics if a length is wrong, and allocates nothing.
func (e *Encoder) Encode(dst, input []byte) {
	if len(dst) != len(e.sent) || len(input) != e.layout.K {
		panic("turbo: wrong buffer length")
	}
	copy(e.mother, input)
	for i, from := range e.pi {
		e.interleaved[i] = input[from]
	}
	e.component(0, input)
	e.component(1, e.interleaved)
	for i, bit := range e.sent {
		dst[i] = e.mother[bit]
	}
}

func (e *Encoder) component(encoder int, input []byte) {
	l, tr := e.layout, e.trellis
	var state uint8
	if l.Tail == 0 {
		for _, u := range input {
			state = tr.Next[state][u]
		}
		state = e.circulation[state]
	}
	for i := range l.K + l.Tail {
		u := tr.Tail[state]
		if i < l.K {
			u = input[i]
		} else {
			e.mother[l.TailInput(encoder, i-l.K)] = u
		}
		for stream := range l.Parities {
			e.mother[l.Parity(encoder, stream, i)] = byte(tr.Parity[state][u] >> stream & 1)
		}
		state = tr.Next[state][u]
	}
}
