package sim

import (
	"context"
	"math/bits"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/codec/qctc"
	"github.com/arpsearch/arpsearch/internal/channel"
	"github.com/arpsearch/arpsearch/internal/crc"
	"github.com/arpsearch/arpsearch/internal/iterative"
	"github.com/arpsearch/arpsearch/internal/kernel"
	"github.com/arpsearch/arpsearch/internal/rng"
)

// missStream follows the streams of a Simulator's batch.
const missStream = noiseStream + 1

// harqWorker runs the whole exchange on one thread.
type harqWorker struct {
	*HARQ
	codec    codec.Streamer
	decoding iterative.Batch
	receiver *qctc.Receiver
	channels map[int]*channel.Channel // by the length of a sub-packet
	crc      *crc.CRC
	source   rng.Vector

	input, block, sent, decided []codec.Bits
	llr                         []codec.Soft
}

func (h *HARQ) newWorker() (*harqWorker, error) {
	c, err := newStreamer(h.plan.Mother, h.settings.Options)
	if err != nil {
		return nil, err
	}
	k, n := c.Size()
	w := &harqWorker{
		HARQ: h, codec: c, receiver: qctc.NewReceiver(h.plan), channels: map[int]*channel.Channel{},
		crc:   iterative.CRCOf(h.Settings().Options),
		input: make([]codec.Bits, k), block: make([]codec.Bits, n), decided: make([]codec.Bits, k),
	}
	longest := 0
	for _, s := range h.plan.SubPackets {
		longest = max(longest, s.Length)
		if w.channels[s.Length] == nil {
			w.channels[s.Length] = h.settings.channel(s.Length)
		}
	}
	w.sent, w.llr = make([]codec.Bits, longest), kernel.Vectors(longest)
	return w, nil
}

// run counts some packets, or the first few batches of them if ctx ends.
func (w *harqWorker) run(ctx context.Context, start harqStart, packets frames) *harqCount {
	total := newHARQCount(start)
	for at := packets.first; at < packets.end; at += codec.Lanes {
		c := newHARQCount(start)
		w.batch(ctx, c, uint64(at/codec.Lanes), int(min(packets.end-at, codec.Lanes)))
		if ctx.Err() != nil {
			break
		}
		total.add(c)
	}
	return total
}

// batch adds the first packets of a numbered batch to c.
func (w *harqWorker) batch(ctx context.Context, c *harqCount, number uint64, packets int) {
	ones := func(lanes codec.Bits) int64 { return int64(bits.OnesCount16(lanes)) }
	w.source.Seed(rng.Key(w.Seed, number, sourceStream))
	w.source.Bits(w.input)
	w.crc.Attach(w.input)
	w.codec.Encode(w.block, w.input)
	w.receiver.Reset()
	misses := rng.New(w.Seed, number, missStream)
	waiting := codec.Bits(1<<packets - 1)
	for i := 0; i < c.Transmissions && waiting != 0; i++ {
		c.Sent[i] += ones(waiting)
		heard := waiting
		for lane := range codec.Lanes {
			if misses.Float64() < w.miss {
				heard &^= 1 << lane
			}
		}
		if heard == 0 {
			continue
		}
		length := w.plan.SubPackets[i].Length
		w.plan.Select(w.sent[:length], w.block, i)
		w.channels[length].Transmit(w.llr[:length], w.sent[:length], c.EsN0,
			rng.Key(w.Seed, number, noiseStream, uint64(i)))
		c.Placed[i] += ones(w.receiver.Add(i, w.llr[:length], heard))
		w.decoding.Decode(ctx, w.codec, w.decided, w.receiver.LLRs(), heard)

		// The CRC decides, even against a code's own check: the data may be right where a parity is not.
		accepted := heard & iterative.Passed(w.crc, w.decided, w.decoding.Doubted[iterative.Unfounded])
		wrong := kernel.Differing(w.decided, w.input)
		c.Delivered[i] += ones(accepted &^ wrong)
		c.Undetected += ones(accepted & wrong)
		waiting &^= accepted
	}
}
