// Package precoded encodes and decodes precoded turbo codes (design.Precoded).
//
// The receiver has three soft decoders: SISO 0 for the precoder's accumulator,
// and SISO 1 and 2 for the two encoders. An iteration runs SISO 1, 2 and 0,
// after a first pass of SISO 0, which also makes the decisions.
package precoded

import (
	"github.com/arpsearch/arpsearch/codec/turbo"
	"github.com/arpsearch/arpsearch/design"
)

// Encoder encodes one block at a time, a bit a byte, straight from the
// definition. It is not safe for concurrent use.
type Encoder struct {
	turbo     *turbo.Encoder
	roles     []design.Role
	pi1, sent []int
	w, u      []byte
}

// NewEncoder returns an encoder for d, or the error of d.Validate.
func NewEncoder(d design.Precoded) (*Encoder, error) {
	if err := d.Validate(); err != nil {
		return nil, err
	}
	k := d.Turbo.K
	inner, err := turbo.NewEncoder(d.Turbo)
	return &Encoder{
		turbo: inner, roles: d.Precoder.Roles(k), pi1: d.Precoder.Interleaver.Permutation(k), sent: d.Turbo.Sent(),
		w: make([]byte, k), u: make([]byte, k),
	}, err
}

// Encode writes the N sent bits of the K data bits to dst. Bits are the values
// 0 and 1. It panics if a length is wrong, and allocates nothing.
func (e *Encoder) Encode(dst, data []byte) {
	if len(data) != len(e.w) {
		panic("precoded: wrong buffer length")
	}
	var sum byte
	for i, bit := range data {
		switch e.w[i] = bit; e.roles[i] {
		case design.Added:
			sum ^= bit
		case design.Replaced:
			sum ^= bit
			e.w[i] = sum
		}
	}
	for i, from := range e.pi1 {
		e.u[i] = e.w[from]
	}
	e.turbo.Encode(dst, e.u)
	for i, bit := range e.sent {
		if bit < len(data) {
			dst[i] = data[bit]
		}
	}
}
