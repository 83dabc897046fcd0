// Package doublebinary encodes and decodes the double-binary turbo codes of
// DVB-RCS, DVB-RCS2 and IEEE 802.16.
//
// The decoder is Max-Log-MAP on symbols (Douillard and Berrou, IEEE Trans.
// Commun. 53(10), 2005). The component decoders hand each other three values for
// each couple, one for each symbol but 00. The metrics at the ends of a trellis
// start equal, and each later iteration takes those that the one before ended with.
package doublebinary

import (
	"cmp"
	"context"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/iterative"
	"github.com/arpsearch/arpsearch/internal/kernel"
	"github.com/arpsearch/arpsearch/internal/kernel/couples"
)

// defaultIterations is that of the binary codes, so that the two compare.
const defaultIterations = 8

// The widest words with which nothing overflows; see couples.Limit.
const (
	maxLLRBits       = 10
	maxExtrinsicBits = 11
)

// Defaults returns o with the choices filled in that NewCodec would make for d,
// or an error if either is invalid. A Scale of 0 stands for the schedule of the
// binary codes: 0.6 in the first iteration, 1 in the last and 0.7 between.
func Defaults(d design.DoubleBinary, o codec.Options) (codec.Options, error) {
	foreign := iterative.Takes(o, "a double-binary code",
		"decoder", "iterations", "scale", "scales", "stop", "crc", "llr_bits", "extrinsic_bits", "llr_step")
	if err := cmp.Or(d.Validate(), o.Validate(), foreign); err != nil {
		return o, err
	}
	o, err := iterative.DefaultsOfSize(d.K, o, defaultIterations)
	if err != nil {
		return o, err
	}
	if o.Algorithm != codec.Fixed {
		return o, bad.Inputf("a double-binary code has only decoder %s, not %s", codec.Fixed, o.Algorithm)
	}
	o.LLRStep = cmp.Or(o.LLRStep, iterative.LLRStep(d, o.LLRBits))
	o.LLRBits = cmp.Or(o.LLRBits, maxLLRBits)
	o.ExtrinsicBits = cmp.Or(o.ExtrinsicBits, min(o.LLRBits+2, maxExtrinsicBits))
	if 4*int(largest(o.LLRBits))+2*int(largest(o.ExtrinsicBits)) > couples.Limit {
		return o, bad.Inputf("%d-bit LLRs and %d-bit extrinsics could overflow the 16-bit metrics; use at most %d and %d",
			o.LLRBits, o.ExtrinsicBits, maxLLRBits, maxExtrinsicBits)
	}
	return o, nil
}

// largest returns the greatest magnitude of a symmetric signed word.
func largest(width int) int16 { return 1<<(width-1) - 1 }

// Codec encodes and decodes batches of frames. It implements codec.Streamer.
type Codec struct {
	k, n    int
	encoder *encoder
	decoder *iterative.Streamer[*decoder]
	single  iterative.Batch
}

// NewCodec returns a codec for d, or the error of Defaults.
func NewCodec(d design.DoubleBinary, o codec.Options) (*Codec, error) {
	o, err := Defaults(d, o)
	if err != nil {
		return nil, err
	}
	k, n := d.Size()
	return &Codec{k: k, n: n, encoder: newEncoder(d), decoder: newStreamer(d, o)}, nil
}

// Size implements codec.Codec.
func (c *Codec) Size() (k, n int) { return c.k, c.n }

// Encode implements codec.Codec. A CRC is part of the input.
func (c *Codec) Encode(dst, input []codec.Bits) {
	if len(dst) != c.n || len(input) != c.k {
		panic("doublebinary: wrong buffer length")
	}
	c.encoder.encode(dst, input)
}

// Decode implements codec.Codec. It does not know the sent bits, so
// codec.StopGenie never stops it.
func (c *Codec) Decode(dst []codec.Bits, llr []codec.Soft) {
	c.single.Decode(context.Background(), c, dst, llr, kernel.AllLanes)
}

// Stream implements codec.Streamer.
func (c *Codec) Stream(feed codec.Feed) {
	c.decoder.Stream(iterative.FeedOf(feed))
}
