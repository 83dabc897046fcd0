package turbo

import (
	"cmp"
	"context"
	"math/bits"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/iterative"
	"github.com/arpsearch/arpsearch/internal/kernel"
)

// defaultIterations is that of R1-167414.
const defaultIterations = 8

// The block sizes up to which the list-like decoders take a bearable time.
const (
	maxOSDSize       = 1024
	maxOSDSizeOrder3 = 256
	maxListSize      = 8192
)

// Defaults returns o with the choices filled in that NewCodec would make for
// d, or an error if either is invalid.
//
// The decoder is that of R1-167414: 8 iterations of Max-Log-MAP, with the
// extrinsics scaled by 0.6 in the first, 1 in the last and 0.7 between. A Scale
// of 0 stands for that schedule. Log-MAP does not scale.
func Defaults(d design.Turbo, o codec.Options) (codec.Options, error) {
	if o.Uniform {
		return o, bad.Inputf("uniform interleaving needs the codec of package precoded, with design.Unprecoded")
	}
	foreign := iterative.Takes(o, "a turbo code",
		"decoder", "iterations", "scale", "scales", "stop", "crc", "llr_bits", "extrinsic_bits", "llr_step", "osd",
		"list", "window", "parallelism", "training", "equal_start")
	if err := cmp.Or(d.Validate(), o.Validate(), foreign); err != nil {
		return o, err
	}
	// Tails fix the ends, so that decoder has one spelling.
	o.EqualStart = o.EqualStart && d.Termination == design.TailBiting
	listLike := o.OSD > 0 || o.List > 0
	if listLike {
		o.Algorithm = cmp.Or(o.Algorithm, codec.MaxLog)
	}
	o, err := iterative.Defaults(d, o, defaultIterations)
	if err == nil {
		o, err = defaultWindows(d.K, o)
	}
	switch {
	case err != nil:
		return o, err
	case listLike && o.Algorithm == codec.Fixed:
		return o,
			bad.Inputf("OSD and list decoding run in floating point; use decoder %s or %s", codec.MaxLog, codec.LogMAP)
	case o.OSD > 0 && d.K > maxOSDSize, o.OSD > 2 && d.K > maxOSDSizeOrder3:
		return o, bad.Inputf("OSD of order %d is too slow at K=%d; orders 1 and 2 reach K=%d, and order 3 K=%d",
			o.OSD, d.K, maxOSDSize, maxOSDSizeOrder3)
	case o.List > 0 && d.K > maxListSize:
		return o, bad.Inputf("list decoding reaches K=%d, not %d", maxListSize, d.K)
	case o.Algorithm == codec.Fixed:
		return defaultWidths(d, o)
	case o.LLRBits != 0 || o.ExtrinsicBits != 0 || o.LLRStep != 0:
		return o, bad.Inputf("widths and the LLR step belong to decoder %s; %s runs in floating point",
			codec.Fixed, o.Algorithm)
	}
	return o, nil
}

// defaultWidths chooses the widest LLRs with which nothing can overflow.
func defaultWidths(d design.Turbo, o codec.Options) (codec.Options, error) {
	limit, inputs := kernel.Limit(d.Component.Memory()), 1+len(streamsOf(d))
	o.LLRStep = cmp.Or(o.LLRStep, iterative.LLRStep(d, o.LLRBits))
	if o.LLRBits != 0 {
		o.ExtrinsicBits = cmp.Or(o.ExtrinsicBits, min(o.LLRBits+2, 11))
	}
	o.ExtrinsicBits = cmp.Or(o.ExtrinsicBits, 11)
	room := max(limit-largest(o.ExtrinsicBits), 0) / inputs
	o.LLRBits = cmp.Or(o.LLRBits, min(max(bits.Len(uint(room+1)), 2), 10))
	if largest(o.LLRBits) > room {
		return o, bad.Inputf("%d-bit LLRs and %d-bit extrinsics could overflow this code's 16-bit metrics: "+
			"the largest extrinsic and %d of the largest LLRs may add up to %d, which %d and 11 bits keep to",
			o.LLRBits, o.ExtrinsicBits, inputs, limit, bits.Len(uint((limit-largest(11))/inputs+1)))
	}
	return o, nil
}

// largest returns the greatest magnitude of a symmetric signed word.
func largest(width int) int { return 1<<(width-1) - 1 }

// Codec encodes and decodes batches of frames. It implements codec.Streamer.
type Codec struct {
	k, n    int
	encoder *slicedEncoder
	stream  func(iterative.Feed)
	single  iterative.Batch
}

// NewCodec returns a codec for d, or the error of Defaults.
func NewCodec(d design.Turbo, o codec.Options) (*Codec, error) {
	o, err := Defaults(d, o)
	if err != nil {
		return nil, err
	}
	c := &Codec{encoder: newSlicedEncoder(d)}
	c.k, c.n = d.Size()
	if o.OSD == 0 && o.List == 0 {
		c.stream = newLaneDecoder(d, o).Stream
	} else {
		c.stream = newScalarDecoder(d, o).stream
	}
	return c, nil
}

// Size implements codec.Codec.
func (c *Codec) Size() (k, n int) { return c.k, c.n }

// Encode implements codec.Codec. A CRC is part of the input.
func (c *Codec) Encode(dst, input []codec.Bits) {
	if len(dst) != c.n || len(input) != c.k {
		panic("turbo: wrong buffer length")
	}
	c.encoder.encode(dst, input)
}

// Decode implements codec.Codec. It does not know the sent bits, so
// codec.StopGenie never stops it.
func (c *Codec) Decode(dst []codec.Bits, llr []codec.Soft) {
	c.single.Decode(context.Background(), c, dst, llr, kernel.AllLanes)
}

// Stream implements codec.Streamer. Each frame gets the result that Decode
// would give it, whichever frames share the lanes.
func (c *Codec) Stream(feed codec.Feed) { c.stream(iterative.FeedOf(feed)) }
