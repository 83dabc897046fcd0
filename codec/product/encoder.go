package product

import (
	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bch"
	"github.com/arpsearch/arpsearch/internal/crc"
)

// Encoder is the half of a Codec that needs no decoding tables.
type Encoder struct {
	cells         design.Cells
	rows, columns *bch.Code
	array         []codec.Bits
	crc           *crc.CRC     // nil without one
	checked       []codec.Bits // the payload and its checksum
}

// NewEncoder returns an encoder for d, or the error of d.Validate.
func NewEncoder(d design.Product) (*Encoder, error) {
	if err := d.Validate(); err != nil {
		return nil, err
	}
	e := &Encoder{
		cells:   d.Cells(),
		rows:    bch.New(d.Rows.N, d.Rows.K, d.Rows.T, d.Rows.Extended),
		columns: bch.New(d.Columns.N, d.Columns.K, d.Columns.T, d.Columns.Extended),
		array:   make([]codec.Bits, d.Rows.N*d.Columns.N),
	}
	width := d.CRC.Width()
	e.checked = make([]codec.Bits, len(e.cells.Payload)+width)
	if width > 0 {
		e.crc = crc.New(width, uint32(d.CRC&^(1<<width)))
	}
	return e, nil
}

// Size implements codec.Codec.
func (e *Encoder) Size() (k, n int) { return len(e.cells.Payload), len(e.cells.Sent) }

// Encode implements codec.Codec.
func (e *Encoder) Encode(dst, input []codec.Bits) {
	if k, n := e.Size(); len(dst) != n || len(input) != k {
		panic("product: wrong buffer length")
	}
	for i, cell := range e.cells.Payload {
		e.array[cell] = input[i]
	}
	if e.crc != nil {
		copy(e.checked, input)
		e.crc.Attach(e.checked)
		for i, cell := range e.cells.Checksum {
			e.array[cell] = e.checked[len(input)+i]
		}
	}
	for row := range e.columns.K {
		e.rows.Encode(e.array[row*e.rows.N:], 1)
	}
	for column := range e.rows.N {
		e.columns.Encode(e.array[column:], e.rows.N)
	}
	for i, cell := range e.cells.Sent {
		dst[i] = e.array[cell]
	}
}
