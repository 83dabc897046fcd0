package precoded

import (
	"cmp"
	"context"
	"hash/fnv"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/codec/turbo"
	"github.com/arpsearch/arpsearch/design"
	"github.com/arpsearch/arpsearch/internal/bad"
	"github.com/arpsearch/arpsearch/internal/iterative"
	"github.com/arpsearch/arpsearch/internal/kernel"
	"github.com/arpsearch/arpsearch/internal/precoded"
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
	const who, iterations = "precoded codes and uniform interleaving", 16
	foreign := iterative.Takes(o, who, "decoder", "iterations", "scale", "stop", "crc", "uniform")
	if err := cmp.Or(d.Validate(), o.Validate(), foreign); err != nil {
		return o, err
	}
	if o.Algorithm == codec.MaxLog {
		return o, bad.Inputf("%s have the decoders %s (Max-Log-MAP) and %s, not %s",
			who, codec.Fixed, codec.LogMAP, o.Algorithm)
	}
	return iterative.Defaults(d.Turbo, o, iterations)
}

// Codec encodes and decodes batches of frames. It implements codec.Streamer.
//
// With Options.Uniform, Encode draws new interleavers, which depend only on its
// input, and the decoder uses those of the last Encode.
type Codec struct {
	options  codec.Options
	scales   iterative.Schedule
	lanes    iterative.Lanes
	single   iterative.Batch
	roles    []design.Role
	pi1, pi2 []int
	sent     []int
	inner    *turbo.Codec
	receiver *precoded.Receiver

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
		sent: d.Turbo.Sent(), layout: d.Turbo.Layout(), receiver: precoded.NewReceiver(d, o.Algorithm == codec.LogMAP),
		w: block(), u: block(), data: block(), second: make([]codec.Bits, n),
	}
	c.scales, c.components = iterative.ScheduleOf(o, iterative.MaxLogScale), [2][]codec.Bits{block(), block()}
	c.lanes = iterative.Lanes{
		Stop: o.Stop, CRC: iterative.CRCOf(o), Decided: c.data, Weakest: c.receiver.Weakest, Disagreeing: c.disagreeing,
	}
	if c.inner, err = turbo.NewCodec(d.Turbo, codec.Options{}); err != nil {
		return nil, err
	}
	return c, nil
}

// Size implements codec.Codec.
func (c *Codec) Size() (k, n int) { return c.inner.Size() }

// Encode implements codec.Codec. A CRC is part of the input.
func (c *Codec) Encode(dst, input []codec.Bits) {
	if len(dst) != len(c.sent) || len(input) != len(c.w) {
		panic("precoded: wrong buffer length")
	}
	precoded.Apply(c.w, input, c.roles)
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
	c.single.Decode(context.Background(), c, dst, llr, kernel.AllLanes)
}

// Stream implements codec.Streamer. It finishes a batch before it takes the next.
func (c *Codec) Stream(source codec.Feed) {
	feed, frame := iterative.FeedOf(source), 0
	c.lanes.Watch(feed)
	for llr := feed.Next(); llr != nil; llr = feed.Next() {
		for lane := range codec.Lanes {
			c.lanes.Frame[lane] = frame
			frame++
		}
		c.decode(feed, llr)
	}
}

// decode iterates on a batch until each of its frames has ended.
func (c *Codec) decode(feed iterative.Feed, llr []codec.Soft) {
	r, o := c.receiver, c.options
	r.Load(llr)
	r.Accumulate(c.data)
	busy := codec.Bits(kernel.AllLanes)
	for iteration := 0; busy != 0 && !feed.Ended(); iteration++ {
		last := iteration+1 == o.Iterations
		var wanted [2][]codec.Bits
		if c.lanes.Compares() {
			wanted = c.components
		} else if last || o.Stop != codec.StopNone {
			wanted[1] = c.components[1] // for its weakest posterior
		}
		for encoder, decided := range wanted {
			r.Component(encoder, c.scales[2*iteration+encoder], busy, decided)
		}
		r.Accumulate(c.data)
		for lane := range iterative.EachLane(busy) {
			c.lanes.Iterations[lane] = iteration + 1
		}
		finished := busy
		if !last {
			finished = c.lanes.Stopped(feed, busy)
		}
		c.lanes.Finish(feed, c.data, finished)
		busy &^= finished
	}
}

// disagreeing returns the lanes in which a component does not decide on the
// precoded form of the data that SISO 0 decides on.
func (c *Codec) disagreeing() codec.Bits {
	precoded.Apply(c.w, c.data, c.roles)
	return kernel.Differing(c.w, c.components[0]) | kernel.Differing(c.w, c.components[1])
}
