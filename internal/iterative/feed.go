package iterative

import (
	"context"
	"iter"
	"math/bits"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/internal/kernel"
)

// Feed is a codec.Feed that can call the decoder off, and hears of its doubts.
type Feed interface {
	codec.Feed
	// Wanted reports whether a frame matters. A decoder may skip the others.
	Wanted(frame int) bool
	// Ended tells the decoder, which asks in each iteration, to drop the frames in hand.
	Ended() bool
	// Doubt comes before the Done of a frame that must not pass.
	Doubt(frame int, why Doubt)
}

// FeedOf returns a feed as a Feed.
func FeedOf(feed codec.Feed) Feed {
	if f, ok := feed.(Feed); ok {
		return f
	}
	return plainFeed{feed}
}

type plainFeed struct{ codec.Feed }

func (plainFeed) Wanted(int) bool  { return true }
func (plainFeed) Ended() bool      { return false }
func (plainFeed) Doubt(int, Doubt) {}

// EachLane yields the lanes of a mask.
func EachLane(mask codec.Bits) iter.Seq[int] {
	return func(yield func(int) bool) {
		for mask != 0 && yield(bits.TrailingZeros16(mask)) {
			mask &= mask - 1
		}
	}
}

// Batch is the Feed of a single batch.
type Batch struct {
	// Finished holds the lanes that were decoded, and Doubted those with each Doubt.
	Finished codec.Bits
	Doubted  [doubts]codec.Bits

	ctx    context.Context
	dst    []codec.Bits
	llr    []codec.Soft
	wanted codec.Bits
}

// Decode writes the decisions of at least the wanted lanes to dst, unless ctx
// ends first. It panics on a slice of the wrong length.
func (b *Batch) Decode(ctx context.Context, c codec.Streamer, dst []codec.Bits, llr []codec.Soft, wanted codec.Bits) {
	if k, n := c.Size(); len(dst) != k || len(llr) != n {
		panic("codec: wrong buffer length")
	}
	*b = Batch{ctx: ctx, dst: dst, llr: llr, wanted: wanted}
	c.Stream(b)
}

// Next implements Feed.
func (b *Batch) Next() (llr []codec.Soft) {
	llr, b.llr = b.llr, nil
	return llr
}

// Wanted implements Feed.
func (b *Batch) Wanted(frame int) bool { return b.wanted>>frame&1 == 1 }

// Ended implements Feed.
func (b *Batch) Ended() bool { return b.ctx.Err() != nil }

// Correct implements Feed. A batch does not know the sent bits.
func (*Batch) Correct(int, []codec.Bits, int) bool { return false }

// Doubt implements Feed.
func (b *Batch) Doubt(frame int, why Doubt) { b.Doubted[why] |= 1 << frame }

// Done implements Feed.
func (b *Batch) Done(frame int, decided []codec.Bits, lane, _ int) {
	b.Finished |= 1 << frame
	if frame == lane {
		kernel.CopyLanes(b.dst, decided, 1<<lane)
		return
	}
	for i, word := range decided {
		b.dst[i] = b.dst[i]&^(1<<frame) | word>>lane&1<<frame
	}
}
