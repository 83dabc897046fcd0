package precoded

import (
	"cmp"
	"hash/fnv"
	"math/bits"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/codec/turbo"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/crc"
	"github.com/arpsearch/arpsearch/internal/kernel"
	"github.com/arpsearch/arpsearch/internal/precode"
	"github.com/arpsearch/arpsearch/internal/rng"
)

// Defaults returns o with the choices filled in that NewCodec would make for
// d, or an error if either is invalid.
//
// There are 16 iterations, as in the paper. The decoder is codec.Fixed, whose
// extrinsics are scaled as those of package turbo are, or the paper's
// codec.LogMAP, which does not scale. codec.StopAgreement stops when both
// components decide, firmly, on the precoded form of the data that SISO 0 decides on.
func Defaults(d design.Precoded, o codec.Options) (codec.Options, error) {
	if err := cmp.Or(d.Validate(), o.Validate()); err != nil {
		return o, err
	}
	o.Algorithm, o.Iterations, o.Stop = cmp.Or(o.Algorithm, codec.Fixed), cmp.Or(o.Iterations, 16), cmp.Or(o.Stop, codec.StopNone)
	if o.Algorithm == codec.LogMAP {
		o.Scale = cmp.Or(o.Scale, 1)
	}
	if o.Stop == codec.StopCRC {
		o.CRC = cmp.Or(o.CRC, "24a")
	}
	o.CRC = crc.Canonical(o.CRC)
	switch check, _ := crc.Named(o.CRC); {
	case check != nil && check.Width >= d.Turbo.K:
		return o, bad.Inputf("CRC %s takes %d of the K=%d bits and leaves none for data; use a shorter one, such as 8", o.CRC, check.Width, d.Turbo.K)
	case o.Algorithm == codec.MaxLog:
		return o, bad.Inputf("precoded codes and uniform interleaving have the decoders %s (Max-Log-MAP) and %s, not %s", codec.Fixed, codec.LogMAP, o.Algorithm)
	case o.OSD != 0 || o.List != 0 || o.LLRBits != 0 || o.ExtrinsicBits != 0 || o.LLRStep != 0 || o.Scales != "":
		return o, bad.Inputf("precoded codes and uniform interleaving have no OSD, list decoding, list of scales or choice of word widths")
	}
	return o, nil
}

// Codec encodes and decodes batches of frames. It implements codec.Streamer.
//
// With Options.Uniform, Encode draws new interleavers, which depend only on its
// input, and the decoder uses those of the last Encode.
type Codec struct {
	options  codec.Options
	check    *crc.CRC
	roles    []design.Role
	pi1, pi2 []int
	sent     []int
	inner    *turbo.Codec
	receiver *precode.Receiver

	w, u, second []codec.Bits
	// What SISO 0 decides of the data, and SISO 1 and 2 of w.
	data       []codec.Bits
	components [2][]codec.Bits
	layout     design.Layout
}

// NewCodec returns a codec for d, or the error of Defaults.
func NewCodec(d design.Precoded, o codec.Options) (*Codec, error) {
	o, err := Defaults(d, o)
	if err != nil {
		return nil, err
	}
	k, n := d.Size()
	block := func() []codec.Bits { return make([]codec.Bits, k) }
	c := &Codec{
		options: o, roles: d.Precoder.Roles(k), pi1: d.Precoder.Interleaver.Permutation(k), pi2: d.Turbo.Permutation(),
		sent: d.Turbo.Sent(), layout: d.Turbo.Layout(), receiver: precode.NewReceiver(d, o.Algorithm == codec.LogMAP),
		w: block(), u: block(), data: block(), second: make([]codec.Bits, n),
	}
	if o.Stop == codec.StopAgreement {
		c.components = [2][]codec.Bits{block(), block()}
	}
	c.check, _ = crc.Named(o.CRC)
	c.inner, err = turbo.NewCodec(d.Turbo, codec.Options{})
	return c, err
}

// Size implements codec.Codec.
func (c *Codec) Size() (k, n int) { return c.inner.Size() }

// Encode implements codec.Codec. A CRC is part of the input.
func (c *Codec) Encode(dst, input []codec.Bits) {
	if len(dst) != len(c.sent) || len(input) != len(c.w) {
		panic("precoded: wrong buffer length")
	}
	precode.Apply(c.w, input, c.roles)
	if c.options.Uniform {
		c.encodeUniform(dst, input)
	} else {
		c.encodeInner(dst, c.pi1)
	}
	for i, bit := range c.sent {
		if bit < len(input) {
			dst[i] = input[bit]
		}
	}
}

func (c *Codec) encodeInner(dst []codec.Bits, order []int) {
	for i, from := range order {
		c.u[i] = c.w[from]
	}
	c.inner.Encode(dst, c.u)
}

// encodeUniform runs the turbo encoder on two random orders of w, and takes the
// bits of one encoder from each. A random order followed by Pi2 is as random.
func (c *Codec) encodeUniform(dst, input []codec.Bits) {
	digest := fnv.New64a()
	for _, word := range input[:min(len(input), 64)] {
		digest.Write([]byte{byte(word), byte(word >> 8)})
	}
	random, l := rng.New(digest.Sum64()), c.layout
	pi1, other := random.Perm(l.K), random.Perm(l.K)
	c.encodeInner(dst, pi1)
	c.encodeInner(c.second, other)
	for i, bit := range c.sent {
		if bit >= l.Parity(1, 0, 0) && bit < l.TailInput(0, 0) || bit >= l.TailInput(1, 0) {
			dst[i] = c.second[i]
		}
	}
	pi12 := make([]int, l.K)
	for i, from := range c.pi2 {
		pi12[i] = other[from]
	}
	c.receiver.Reorder(pi1, pi12)
}

// Decode implements codec.Codec. It does not know the sent bits, so
// codec.StopGenie never stops it.
func (c *Codec) Decode(dst []codec.Bits, llr []codec.Soft) {
	if len(dst) != len(c.w) || len(llr) != len(c.sent) {
		panic("precoded: wrong buffer length")
	}
	c.decode(llr, func(int) bool { return false }, func(lanes uint16, _ int) { kernel.CopyLanes(dst, c.data, lanes) })
}

// Stream implements codec.Streamer. It finishes a batch before it takes the next.
func (c *Codec) Stream(feed codec.Feed) {
	for first := 0; ; first += codec.Lanes {
		llr := feed.Next()
		if llr == nil {
			return
		}
		c.decode(llr, func(lane int) bool { return feed.Correct(first+lane, c.data, lane) }, func(lanes uint16, iterations int) {
			for ; lanes != 0; lanes &= lanes - 1 {
				lane := bits.TrailingZeros16(lanes)
				feed.Done(first+lane, c.data, lane, iterations)
			}
		})
	}
}

// decode iterates on a batch, and calls done for lanes whose decisions in
// c.data are final.
func (c *Codec) decode(llr []codec.Soft, correct func(lane int) bool, done func(lanes uint16, iterations int)) {
	r, o := c.receiver, c.options
	r.Load(llr)
	r.Accumulate(c.data)
	for iteration, busy := 0, uint16(kernel.AllLanes); busy != 0; iteration++ {
		for encoder, decided := range c.components {
			r.Component(encoder, cmp.Or(o.Scale, precode.Schedule(iteration, o.Iterations)), busy, decided)
		}
		r.Accumulate(c.data)
		finished := busy
		if iteration+1 < o.Iterations {
			finished &= c.stopped(busy, iteration, correct)
		}
		if busy &^= finished; finished != 0 {
			done(finished, iteration+1)
		}
	}
}

// stopped returns the lanes that meet the stopping rule.
func (c *Codec) stopped(busy uint16, iteration int, correct func(lane int) bool) (lanes uint16) {
	switch c.options.Stop {
	case codec.StopAgreement:
		precode.Apply(c.w, c.data, c.roles)
		lanes = ^(kernel.Differing(c.w, c.components[0]) | kernel.Differing(c.w, c.components[1]))
		// Decoders that agree early and weakly are often on a wrong codeword,
		// which they would have left.
		for lane := range codec.Lanes {
			if c.receiver.Weakest(lane) < float64(int(24)>>min(iteration, 3)) {
				lanes &^= 1 << lane
			}
		}
	case codec.StopCRC:
		return ^c.check.Failed(c.data)
	case codec.StopGenie:
		for lane := range codec.Lanes {
			if busy>>lane&1 == 1 && correct(lane) {
				lanes |= 1 << lane
			}
		}
	}
	return lanes
}
