// Package qctc sends a turbo code as sub-packets of a circular buffer, and
// combines them again: the quasi-complementary turbo codes of Kim, Ha and Kim,
// and the hybrid ARQ that they were made for.
//
// A [Plan] is a buffer and the runs of it that are sent. LTE's redundancy
// versions and a family of nested masks are other orders of the buffer, so one
// [Receiver] serves all three.
package qctc

import (
	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/codec/turbo"
	"github.com/arpsearch/arpsearch/design"
)

// NewCodec returns the codec of one sub-packet, decoded on its own.
func NewCodec(d design.QCTC, o codec.Options) (codec.Codec, error) {
	if err := d.Validate(); err != nil {
		return nil, err
	}
	c, err := turbo.NewCodec(d.Turbo(), o)
	if err != nil {
		return nil, err
	}
	return c, nil
}

// Defaults fills in o as for any turbo code.
func Defaults(d design.QCTC, o codec.Options) (codec.Options, error) {
	if err := d.Validate(); err != nil {
		return o, err
	}
	return turbo.Defaults(d.Turbo(), o)
}
