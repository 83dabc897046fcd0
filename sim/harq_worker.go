package sim

import (
	"math/bits"

	"github.com/arpsearch/arpsearch/codec"
	"github.com/arpsearch/arpsearch/codec/qctc"
	"github.com/arpsearch/arpsearch/internal/channel"
	"github.com/arpsearch/arpsearch/internal/crc"
	"github.com/arpsearch/arpsearch/internal/kernel"
	"github.com/arpsearch/arpsearch/internal/rng"
)

// missStream follows the streams of a Simulator's batch.
const missStream = noiseStream + 1

// harqWorker runs the whole exchange on one thread.
type harqWorker struct {
	*HARQ
	codec    codec.Codec
	receiver *qctc.Receiver
	channels map[int]*channel.Channel // by the length of a sub-packet
	crc      *crc.CRC
	source   rng.Vector

	input, block, sent, decided []codec.Bits
	llr                         []codec.Soft
}

func (h *HARQ) newWorker() (*harqWorker, error) {
	c, err := NewCodec(h.plan.Mother, h.settings.Options)
	if err != nil {
		return nil, err
	}
	k, n := c.Size()
	w := &harqWorker{HARQ: h, codec: c, receiver: qctc.NewReceiver(h.plan), channels: map[int]*channel.Channel{},
		input: make([]codec.Bits, k), block: make([]codec.Bits, n), decided: make([]codec.Bits, k)}
	longest := 0
	for _, s := range h.plan.SubPackets {
		if longest = max(longest, s.Length); w.channels[s.Length] == nil {
			w.channels[s.Length] = channel.New(channel.Modulation(h.settings.Modulation), channel.Kind(h.settings.Channel), s.Length)
		}
	}
	w.sent, w.llr = make([]codec.Bits, longest), kernel.Vectors(longest)
	w.crc, err = crc.Named(h.check)
	return w, err
}

// batch adds the first packets of a numbered batch to c.
func (w *harqWorker) batch(c *harqCount, number uint64, packets int, esn0 float64, transmissions int) {
	ones := func(lanes codec.Bits) int64 { return int64(bits.OnesCount16(lanes)) }
	w.source.Seed(rng.Key(w.Seed, number, sourceStream))
	w.source.Bits(w.input)
	w.crc.Attach(w.input)
	w.codec.Encode(w.block, w.input)
	w.receiver.Reset()
	misses := rng.New(w.Seed, number, missStream)
	waiting := codec.Bits(1<<packets - 1)
	for i := 0; i < transmissions && waiting != 0; i++ {
		c.sent[i] += ones(waiting)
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
		w.channels[length].Transmit(w.llr[:length], w.sent[:length], esn0, rng.Key(w.Seed, number, noiseStream, uint64(i)))
		c.placed[i] += ones(w.receiver.Add(i, w.llr[:length], heard))
		w.codec.Decode(w.decided, w.receiver.LLRs())

		accepted, wrong := heard&^w.crc.Failed(w.decided), codec.Bits(0)
		for j, bit := range w.decided {
			wrong |= bit ^ w.input[j]
		}
		c.delivered[i] += ones(accepted &^ wrong)
		c.undetected += ones(accepted & wrong)
		waiting &^= accepted
	}
}
